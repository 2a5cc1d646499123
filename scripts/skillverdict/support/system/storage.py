"""Files that survive a crash: whole-file writes, and logs that only grow. No key gets in."""

import hashlib
import json
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Generic, TypeVar

from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import redact, redacted_json
from skillverdict.support.parsing.codec import decode, encode
from skillverdict.support.system.files import named_in_errors

FORMAT = 1

T = TypeVar("T")


def write_text(path: Path, text: str, *, durable: bool = True) -> None:
    """Readers see the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_native_id()}.partial")
    try:
        with named_in_errors(path), partial.open("wb") as file:
            file.write(redact(text).encode(errors="replace"))
            file.flush()
            if durable:  # what costs nothing to make again need not wait for the disk
                os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def to_json(record: Any, *, indent: int | None = 2) -> str:
    return redacted_json({"format": FORMAT, **encode(record)}, indent) + "\n"


def write_record(path: Path, record: Any) -> None:
    write_text(path, to_json(record))


def read_record(path: Path, kind: type[T]) -> T:
    return parse_record(kind, path.read_bytes(), path)


class RecordLog(Generic[T]):
    """JSON Lines. A last line that a crash has torn does not count."""

    def __init__(self, path: Path, kind: type[T]) -> None:
        self.path, self._kind = path, kind
        self._lock = threading.Lock()
        self._parsed: dict[bytes, T] = {}  # by each line's hash: every stage reads the log again

    def __iter__(self) -> Iterator[T]:
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                if line.strip() and _is_whole(line):
                    yield self._record(line, number)

    def append(self, record: T) -> None:
        line = to_json(record, indent=None).encode(errors="replace")
        with self._lock, named_in_errors(self.path), self.path.open("a+b") as file:
            if file.tell():
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    self._mend_last_line()
            file.write(line)
            file.flush()
            os.fsync(file.fileno())

    def _record(self, line: bytes, number: int) -> T:
        key = hashlib.sha256(line).digest()
        if key not in self._parsed:
            self._parsed[key] = parse_record(self._kind, line, self.path, number)
        return self._parsed[key]

    def _mend_last_line(self) -> None:
        with self.path.open("r+b") as file:
            content = file.read()
            start = content.rfind(b"\n") + 1
            if _is_whole(content[start:]):
                file.write(b"\n")
            else:
                file.truncate(start)


def _is_whole(line: bytes) -> bool:
    try:
        return line.endswith(b"\n") or isinstance(json.loads(line), dict)
    except ValueError:
        return False


def refuse_newer(version: int, path: Path) -> None:
    if version > FORMAT:
        raise InputError(
            f"has format {version}, and this release reads up to {FORMAT}",
            file=path,
            fix="upgrade skillverdict",
        )


def parse_record(kind: type[T], content: bytes | str, path: Path, line: int | None = None) -> T:
    try:
        data = json.loads(content)
        refuse_newer(data.pop("format"), path)
        return decode(kind, data)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        fix = "delete that line; its call is made again" if line else "restore it from a copy"
        raise InputError(f"is damaged ({error})", file=path, line=line, fix=fix) from error
