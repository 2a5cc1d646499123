"""How much work a trace shows, and how much of it went wrong."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby

from skillverdict.behaviour.result import Thrashing, Tokens, TraceMetrics
from skillverdict.behaviour.security_checks import masked_preview
from skillverdict.records.trace import Event, Trace, events_of, shell_line

THRASHING_REPEATS = 4
POINTS_PER_ERROR = 10


def trace_metrics(trace: Trace) -> TraceMetrics:
    calls = events_of(trace, "tool_call")
    errors = _errors(trace)
    skills = (event.skill for event in events_of(trace, "skill.loaded") if event.skill)
    return TraceMetrics(
        events=len(trace),
        tool_calls=len(calls),
        tools=dict(Counter(call.tool or "unknown" for call in calls).most_common()),
        errors=errors,
        denied_calls=sum(event.status == "denied" for event in trace),
        tokens=_tokens(trace),
        duration_seconds=_duration(trace),
        skills_loaded=tuple(dict.fromkeys(skills)),
        thrashing=_thrashing(calls),
        efficiency=efficiency(errors),
    )


def efficiency(errors: int) -> int:
    return max(0, 100 - POINTS_PER_ERROR * errors)


def _errors(trace: Trace) -> int:
    failed_calls = sum(event.status == "error" for event in events_of(trace, "tool_result"))
    # A failed turn mostly repeats the error that ended it.
    others = max(len(events_of(trace, "error")), len(events_of(trace, "turn.failed")))
    return failed_calls + others


def _tokens(trace: Trace) -> Tokens:
    turns = [
        event.usage or {}
        for event in trace
        if event.usage or event.type in ("turn.completed", "turn.failed")
    ]
    read = _sum([usage.get("input_tokens") for usage in turns])
    written = _sum([usage.get("output_tokens") for usage in turns])
    return Tokens(read, written, _sum([read, written]))


def _sum(counts: Sequence[int | None]) -> int | None:
    """Unknown if any part is."""
    return sum(filter(None, counts)) if counts and None not in counts else None


def _duration(trace: Trace) -> float | None:
    try:
        times = [datetime.fromisoformat(event.timestamp) for event in trace if event.timestamp]
        return round((max(times) - min(times)).total_seconds(), 3) if len(times) > 1 else None
    except (ValueError, TypeError):  # not times, or only some with a zone
        return None


def _thrashing(calls: Trace) -> Thrashing | None:
    streaks = ((command, len(list(same))) for command, same in groupby(map(_command, calls)))
    command, times = max(streaks, key=lambda streak: streak[1], default=("", 0))
    return (
        Thrashing(masked_preview(command), times)
        if command and times >= THRASHING_REPEATS
        else None
    )


def _command(call: Event) -> str:
    """Empty where the input was not recorded, as such calls cannot be told apart."""
    if not call.input:
        return ""
    return shell_line(call) or f"{call.tool} {json.dumps(call.input, sort_keys=True)}"
