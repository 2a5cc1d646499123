"""Markdown cut at its code fences."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# Starts with the line break, since `re` finds plain text far faster than `^`.
_FENCE_LINE = re.compile(r"\n[^\S\n]*+(?P<marker>`{3,}+(?![^`\n]*+`)|~{3,}+)(?P<label>.*)")


class Stretch(NamedTuple):
    text: str  # whole lines, a fence's own included
    first_line: int
    is_fenced: bool


def split_at_fences(markdown: str, first_line: int = 1) -> Iterator[Stretch]:
    """Each fence, and each stretch of prose between them."""
    text = f"\n{markdown}"
    start = 0
    for end, is_fenced in _block_ends(text):
        if end > start:
            yield Stretch(text[start + 1 : end], first_line, is_fenced)
            first_line += text.count("\n", start, end)
            start = end


def _block_ends(text: str) -> Iterator[tuple[int, bool]]:
    marker = ""
    for line in _FENCE_LINE.finditer(text):
        if not marker:
            marker = line["marker"]
            yield line.start(), False
        elif line["marker"].startswith(marker) and not line["label"].strip():
            marker = ""
            yield line.end(), True
    yield len(text), bool(marker)


def fenced_lines(text: str) -> Iterator[tuple[str, int | None]]:
    """Each Markdown line, with the line number on which its code fence opened, if it is in one."""
    for block in split_at_fences(text):
        for line in block.text.split("\n"):
            yield line, block.first_line if block.is_fenced else None
