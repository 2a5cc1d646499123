"""A trace file as a user hands it over: from any writer, and perhaps still being written."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from skillverdict.records.trace import Event, EventType, Trace
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import count, preview
from skillverdict.support.parsing import codec
from skillverdict.support.parsing.decoding import decode_text, read_bytes

_TYPES = get_args(EventType)
# Codex's own stream shares the names of its other events with ours.
_ONLY_CANONICAL = ("message", "tool_call", "tool_result")
_LONGEST_CHARACTER = 4  # in bytes


@dataclass(frozen=True)
class TraceFile:
    path: Path
    lines: dict[int, str]  # by number, without blank ones and one that was cut off
    cut_off_line: int | None

    def is_canonical(self) -> bool:
        types = [record.get("type") for record in map(_record, self.lines.values()) if record]
        is_all_known = bool(types) and all(kind in _TYPES for kind in types)
        return is_all_known or any(kind in _ONLY_CANONICAL for kind in types)

    def events(self) -> Trace:
        events = (self._event(number, line) for number, line in self.lines.items())
        return [event for event in events if event]

    def warnings(self) -> list[str]:
        """What of the file was not read."""
        found = []
        if self.cut_off_line:
            found.append(f"Line {self.cut_off_line}, the last, is cut off and was left out.")
        types = [str(record.get("type")) for record in map(_record, self.lines.values()) if record]
        if self.is_canonical() and (unknown := [kind for kind in types if kind not in _TYPES]):
            names = preview(", ".join(dict.fromkeys(unknown)), 80)
            found.append(f"Left out {count(len(unknown), 'event')} of unknown type: {names}.")
        return found

    def _event(self, number: int, line: str) -> Event | None:
        """A damaged line is an error: it may be the one that would have failed a check."""
        try:
            record = _record(line)
            if record is None:
                raise ValueError("not a JSON object")
            if record.get("type") == "tool_call":
                _require_a_readable_call(record)
            return codec.decode(Event, record) if record.get("type") in _TYPES else None
        except ValueError as error:
            raise InputError(
                f"is not a trace event ({error})",
                file=self.path,
                line=number,
                fix="repair or delete this line; docs/traces.md describes the format",
            ) from error


def read_trace_file(path: Path) -> TraceFile:
    numbered = enumerate(_text(path).split("\n"), 1)
    lines = {number: line.strip() for number, line in numbered if line.strip()}
    last = max(lines, default=None)
    if last and lines[last].startswith("{") and _record(lines[last]) is None:
        del lines[last]
        return TraceFile(path, lines, last)
    return TraceFile(path, lines, None)


def _require_a_readable_call(record: dict[str, Any]) -> None:
    """A call whose tool or arguments stand under other keys would pass every check."""
    if not record.get("tool"):
        raise ValueError("a tool_call needs the tool's name as `tool`")
    if not isinstance(record.get("input"), dict):
        raise ValueError("a tool_call needs its arguments as a JSON object in `input`")


def _text(path: Path) -> str:
    """The cut may run through a character."""
    data = read_bytes(path)
    for dropped in range(_LONGEST_CHARACTER):
        with suppress(InputError):
            return decode_text(data[: max(len(data) - dropped, _LONGEST_CHARACTER)], path)
    return decode_text(data, path)


def _record(line: str) -> dict[str, Any] | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None
