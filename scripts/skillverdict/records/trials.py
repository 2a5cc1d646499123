"""One response as it is stored: how it ended, what it used, and its checks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Origin = Literal["provider", "judge", "harness", "contamination", "not run"]

# How an agent's attempt ended. None of these is an error: each says something about the arm.
Outcome = Literal["completed", "truncated", "timeout", "max_turns", "stopped", "failed"]
NOT_FOUND = re.compile(r": [\w.+-]+: (command )?not found")
# The setting behind each way of not finishing.
LIMITS = {"truncated": "max_tokens", "timeout": "timeout", "max_turns": "max_turns"}


@dataclass(frozen=True)
class Failure:
    """Why there is nothing to grade. It never becomes a score."""

    origin: Origin
    message: str
    stops: Literal["nothing", "run", "everything"] = "nothing"
    is_outage: bool = True  # False where this one request was at fault
    is_overload: bool = False  # the provider asks everyone to wait


@dataclass(frozen=True)
class Usage:
    """The tokens of one request. `input_tokens` includes those read from or written to a cache."""

    model: str
    input_tokens: int | None
    output_tokens: int
    cache_read_tokens: int = 0
    cache_write_tokens: int = 0
    cache_write_1h_tokens: int = 0  # the dearer part of `cache_write_tokens`
    source: Literal["api", "approximation"] = "api"
    free: bool = False
    asked_for: str = ""  # the model's name in the request, if the reply has another
    host: str = ""  # of the server, where that bears on the price


def token_totals(requests: Sequence[Usage]) -> dict[str, int | None] | None:
    """As a trace gives them. Word counts are no measurement, and so give none."""
    if not requests or any(request.source != "api" for request in requests):
        return None
    return {
        "input_tokens": sum(request.input_tokens or 0 for request in requests),
        "output_tokens": sum(request.output_tokens for request in requests),
    }


@dataclass(frozen=True)
class CheckResult:
    label: str
    passed: bool | None  # None if it could not be run, which is neither a pass nor a fail
    detail: str = ""
    quote: str = ""  # a judge's evidence
    quote_found: bool = True
    score: float | None = None  # from 0 to 1, where there is partial credit

    @property
    def not_found(self) -> bool:
        """It could not be run, since the shell did not find its program."""
        return self.passed is None and bool(NOT_FOUND.search(self.detail))

    @property
    def evidence(self) -> str:
        doubt = "" if self.quote_found else " (not found in the response)"
        return f'{self.detail} "{self.quote}"{doubt}' if self.quote else self.detail


class TrialKey(NamedTuple):
    case: str
    arm: str
    run: int


@dataclass(frozen=True)
class Trial:
    """One response, summed up. Its text is in the trace, which is stored apart."""

    case: str
    arm: str
    run: int
    started: str
    seconds: float
    usage: tuple[Usage, ...]
    outcome: Outcome | None = None
    reason: str = ""  # why an executable skill failed
    limit: float | None = None  # that setting's value at the time
    error: Failure | None = None
    checks: tuple[CheckResult, ...] = ()
    answer_length: int = 0
    answer_preview: str = ""
    skill_loaded: bool | None = None  # None without a skill, or where the agent cannot show it
    seconds_to_load: float | None = None
    skills_loaded: tuple[str, ...] = ()
    tools_used: tuple[str, ...] = ()
    turns: int | None = None
    tool_calls: int = 0
    tool_errors: int = 0
    denied_tools: tuple[str, ...] = ()
    reused: bool = False  # paid for by an earlier run
    queued: bool = False  # it shared a server that may have made it wait, so its time is unsure

    @property
    def key(self) -> TrialKey:
        return TrialKey(self.case, self.arm, self.run)

    @property
    def gave_up(self) -> bool:
        """It ran into a limit or crashed before it had an answer, and so failed the task."""
        return self.outcome in (*LIMITS, "failed") and not self.answer_length

    @property
    def tokens(self) -> int | None:
        if self.tokens_guessed:
            return None
        return sum((request.input_tokens or 0) + request.output_tokens for request in self.usage)

    @property
    def served_model(self) -> str | None:
        """As the provider names it, which an alias hides."""
        return self.usage[0].model if self.usage and self.usage[0].source == "api" else None

    @property
    def tokens_guessed(self) -> bool:
        return any(request.source == "approximation" for request in self.usage)
