"""A report before it has a format. All its text is plain, and may come from anyone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Tone = Literal["good", "bad", "neutral"]

# Control characters, and those that reorder or hide text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Title:
    text: str
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Warnings:
    items: Sequence[str]


@dataclass(frozen=True)
class Steps:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1  # the leading columns; the rest hold figures


Block = Title | Heading | Paragraph | Verbatim | Facts | Warnings | Steps | Table
Page = Sequence[Block]


def one_line(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", " ".join(text.split()))


def printable(text: str) -> str:
    return "\n".join(_UNPRINTABLE.sub("\ufffd", line.expandtabs()) for line in text.splitlines())


def lay_out(
    header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int, style: str
) -> str:
    from tabulate import tabulate

    alignment = ["left" if column < text_columns else "right" for column in range(len(header))]
    return tabulate(
        rows, header, style, disable_numparse=True, colalign=alignment if rows else None
    )
