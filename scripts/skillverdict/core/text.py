"""Text as people save it, and rough measures of it."""

import codecs
import difflib
import json
import logging
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from skillverdict.core.errors import InputError
from skillverdict.core.fences import blocks
from skillverdict.core.secrets import redact

MAX_TEXT_BYTES = 20 * 2**20
TOKENS_PER_WORD = 1.33

_SMALL_FILE_BYTES = 2**16
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

log = logging.getLogger(__name__)


def read_text(path: Path) -> str:
    """Read a user's text file, whatever its encoding and line ends."""
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    try:
        data = read_start(path, MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror})", file=path, fix="check the path and permissions"
        ) from error
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(
            f"is over {MAX_TEXT_BYTES // 2**20} MiB", file=path, fix="split it into smaller files"
        )
    return data


def read_start(path: Path, most_bytes: int) -> bytes:
    """In two steps, since `read` sets aside all that it is asked for, and most files are small."""
    with path.open("rb") as file:
        start = file.read(min(most_bytes, _SMALL_FILE_BYTES))
        is_all = len(start) < _SMALL_FILE_BYTES
        return start if is_all else start + file.read(most_bytes - len(start))


def decode(data: bytes, source: Path | str) -> str:
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"is not valid {encoding} text", file=source, line=line, fix="save it as UTF-8"
        ) from error
    if "\0" in text:
        raise InputError("is not a text file", file=source, fix="save it as plain UTF-8 text")
    if encoding == "cp1252":
        log.warning("%s is not UTF-8 and was read as Windows-1252.", source)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    valid_part = data.decode("utf-8", "ignore")
    # Valid multi-byte characters beside broken ones mean damaged UTF-8, not a code page.
    is_code_page = valid_part.isascii() and not data.isascii()
    # Whole words beyond ASCII mean another alphabet, whose code page we cannot guess.
    return "cp1252" if is_code_page and not re.search(rb"[\xc0-\xff]{4}", data) else "utf-8"


def as_text(data: bytes) -> str | None:
    """The content of a UTF-8 file, or None for anything else."""
    try:
        return None if b"\0" in data else data.decode()
    except UnicodeDecodeError:
        return None


def fenced_lines(text: str) -> Iterator[tuple[str, int | None]]:
    """Each Markdown line, with the line number on which its code fence opened, if it is in one."""
    for block in blocks(text):
        for line in block.text.split("\n"):
            yield line, block.first_line if block.is_fenced else None


def approximate_tokens(text: str) -> int:
    return round(len(text.split()) * TOKENS_PER_WORD)


def preview(text: str, width: int) -> str:
    """The start of a text on one line. Keys are masked first: half a key would not be found."""
    line = " ".join(redact(text).split())
    return line if len(line) <= width else line[: width - 1].rstrip() + "…"


def clip(text: str, limit: int) -> str:
    """Keep the start and end of an overlong text, and say what is missing."""
    text = str(redact(text))  # before the cut can run through a key
    if len(text) <= limit:
        return text
    half = limit // 2
    return f"{text[:half]}\n[{len(text) - 2 * half:,} characters left out]\n{text[-half:]}"


def slug(text: str) -> str:
    """A name that is safe as one part of a path."""
    return re.sub(r"[^\w.]+", "-", text)[:64].strip("-.") or "unnamed"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    spellings = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word.lower(), spellings, 1, cutoff)
    return spellings[matches[0]] if matches else None


def suggest(word: str, known: Collection[str]) -> str:
    """The fix for an unknown name."""
    close = closest(word, known)
    return f"did you mean `{close}`?" if close else f"use one of: {', '.join(known)}"


def json_objects(text: str) -> list[dict[str, Any]]:
    """The JSON objects that stand among prose, logs or code fences."""
    decoder, objects = json.JSONDecoder(), []
    start = text.find("{")
    while start >= 0:
        end = start + 1
        with suppress(ValueError, RecursionError):
            value, end = decoder.raw_decode(text, start)
            objects.append(value)
        start = text.find("{", end)
    return objects
