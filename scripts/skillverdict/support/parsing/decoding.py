"""Text files as people save them."""

import codecs
import logging
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from skillverdict.support.basics.errors import InputError

MAX_TEXT_BYTES = 20 * 2**20

_SMALL_FILE_BYTES = 2**16
# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_NEVER_IN_TEXT = ("Cc", "Cn", "Co")  # control, unassigned and private characters
# In Windows-1252, a letter before a closing quote, a dash or a no-break space looks like UTF-8.
_LETTER_AND_PUNCTUATION = re.compile(rb"[\xc6-\xe1\xe3-\xfc][\x85\x91-\x94\x96\x97\xa0\xbb]+")

log = logging.getLogger(__name__)


def read_text(path: Path) -> str:
    """Read a user's text file, whatever its encoding and line ends."""
    return decode_text(read_bytes(path), path)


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


def decode_text(data: bytes, source: Path | str) -> str:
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
    if b"\0" in data:
        even, odd = data[0::2].count(0), data[1::2].count(0)
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        if max(even, odd) > len(data) / 4 or _is_prose(data, encoding):
            return encoding
    return "cp1252" if _is_western_code_page(data) else "utf-8"


def _is_prose(data: bytes, encoding: str) -> bool:
    """Beyond the Latin alphabet, UTF-16 has its zeros in spaces and line ends alone."""
    if re.search(rb"[^\0]\n[^\0]", data) and as_text(data.replace(b"\0", b"")):
        return False  # UTF-8 with a stray zero
    with suppress(UnicodeDecodeError):
        words = data.decode(encoding).split()
        kinds = set(map(unicodedata.category, set("".join(words))))
        return len(words) > 1 and kinds.isdisjoint(_NEVER_IN_TEXT)
    return False


def _is_western_code_page(data: bytes) -> bool:
    # Whole words beyond ASCII mean another alphabet, whose code page we cannot guess.
    if as_text(data) is not None or re.search(rb"[\xc0-\xff]{4}", data):
        return False
    # Valid multi-byte characters beside broken ones mean damaged UTF-8, unless they are chance.
    return _LETTER_AND_PUNCTUATION.sub(b" ", data).decode("utf-8", "ignore").isascii()


def as_text(data: bytes) -> str | None:
    """The content of a UTF-8 file, or None for anything else."""
    try:
        return None if b"\0" in data else data.decode()
    except UnicodeDecodeError:
        return None
