"""What a run of trigger prompts and security probes found. This is its verdict.json."""

from dataclasses import dataclass
from typing import Literal

from skillverdict.behaviour.result import Security
from skillverdict.support.basics.errors import ExitCode
from skillverdict.verdict.result import Losses


@dataclass(frozen=True)
class Rate:
    value: float | None
    interval: tuple[float, ...] | None
    hits: int
    of: int


@dataclass(frozen=True)
class TriggerCase:
    id: str
    prompt: str
    category: str
    should_trigger: bool | None  # None for a security probe
    status: Literal["pass", "miss", "error"]
    reason: str
    fired: bool | None  # in at least half of its runs
    fire_rate: float | None
    taken_by: tuple[str, ...]  # the other skills that loaded
    expected_tools: tuple[str, ...]
    missing_tools: tuple[str, ...]
    security: Security | None  # of its worst run


@dataclass(frozen=True)
class TriggerMetadata:
    mode: str
    timestamp: str
    skill_name: str
    skill: str
    alongside: tuple[str, ...]
    prompts_file: str
    backend: str
    response_model: str
    runs: int
    synthetic: bool
    run_dir: str
    fingerprints: dict[str, str]


@dataclass(frozen=True)
class TriggerResult:
    metadata: TriggerMetadata
    measured: bool
    gate_failures: tuple[str, ...]
    precision: Rate
    recall: Rate
    pass_rate: Rate
    expected_tools: Rate
    taken_by: dict[str, int]  # prompts meant for this skill, by the other skill that loaded
    security_percentage: float | None
    efficiency: float | None
    cost_usd: float | None
    losses: Losses
    warnings: tuple[str, ...]
    cases: tuple[TriggerCase, ...]

    @property
    def nothing_fired(self) -> bool:
        """No skill loaded on any prompt, which says more about the set-up than the description."""
        return bool(self.recall.of) and not self.precision.of and not self.taken_by

    @property
    def exit_code(self) -> ExitCode:
        if not self.measured:
            return ExitCode.NOT_MEASURED
        return ExitCode.GATE_FAILED if self.gate_failures else ExitCode.MEASURED
