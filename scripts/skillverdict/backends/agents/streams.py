"""Reads the raw stream of any agent program, recorded elsewhere, into the canonical trace."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from skillverdict.backends.agents.agent_stream import StreamReader, parse_event
from skillverdict.backends.agents.claude_stream import ClaudeStream
from skillverdict.backends.agents.codex_stream import CodexStream
from skillverdict.backends.agents.copilot_stream import CopilotStream
from skillverdict.backends.agents.opencode_stream import OpenCodeStream
from skillverdict.backends.recorder import Recorder
from skillverdict.workers.retry import CallError

_READERS = (ClaudeStream, CodexStream, OpenCodeStream, CopilotStream)
# What an event of an unexpected shape raises. It must not cost the rest of the stream.
_MISSHAPEN = (AttributeError, KeyError, TypeError, ValueError)


def read_stream(lines: Iterable[str]) -> Recorder | None:
    """None if no agent printed these lines. A stream that was cut off gets no closing event.

    Events carry the stream's own timestamps, or none where it has none.
    """
    events = [event for event in map(parse_event, lines) if event]
    kind = next((kind for event in events for kind in _READERS if kind.recognises(event)), None)
    if kind is None:
        return None
    recorder = Recorder(installed=None)
    reader = kind(recorder)
    _stamp(recorder, 0, events[0])
    for event in events:
        seen = len(recorder.events)
        _replay(reader, event)
        _stamp(recorder, seen, event)
    seen = len(recorder.events)
    _close(reader)
    _stamp(recorder, seen, events[-1])
    return recorder


def _replay(reader: StreamReader, event: dict[str, Any]) -> None:
    with suppress(*_MISSHAPEN):
        try:
            reader.take(event)
        except CallError as error:  # a trial would stop here, but this agent went on
            reader.recorder.add("error", content=error.failure.message)


def _close(reader: StreamReader) -> None:
    with suppress(*_MISSHAPEN):
        try:
            if ending := reader.ending():
                reader.recorder.add("turn.completed", content=ending.answer)
        except CallError as error:
            reader.recorder.add("turn.failed", content=error.failure.message)


def _stamp(recorder: Recorder, start: int, source: dict[str, Any]) -> None:
    timestamp = _timestamp(source.get("timestamp"))
    recorder.events[start:] = [replace(e, timestamp=timestamp) for e in recorder.events[start:]]


def _timestamp(value: Any) -> str | None:
    if isinstance(value, str):
        return value
    with suppress(TypeError, ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(value / 1000, UTC).isoformat(timespec="milliseconds")
    return None
