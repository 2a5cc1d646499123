"""What a benchmark found. The JSON names are those that strategy files use too."""

from dataclasses import dataclass, field
from typing import Literal

from skillverdict.support.basics.errors import ExitCode
from skillverdict.support.parsing.codec import json_key


@dataclass(frozen=True)
class TaskResult:
    id: str = field(metadata=json_key("taskId"))
    run: int
    label: str
    fingerprint: str
    # `unscored` is a failure of ours, of the scorer or of the judge, and counts nowhere.
    status: Literal["pass", "fail", "error", "timeout", "unscored"]
    score: float | None
    latency_ms: float | None = field(metadata=json_key("latencyMs"))
    detail: str


@dataclass(frozen=True)
class Metrics:
    total: int = field(metadata=json_key("totalTasks"))
    completion_rate: float | None = field(metadata=json_key("completionRate"))
    partial_score: float | None = field(metadata=json_key("partialScore"))
    score: float | None  # by the benchmark's scoring method
    error_rate: float | None = field(metadata=json_key("errorRate"))
    consistency: float | None = field(metadata=json_key("consistencyScore"))
    p50_ms: float | None = field(metadata=json_key("latencyP50Ms"))
    p95_ms: float | None = field(metadata=json_key("latencyP95Ms"))
    p99_ms: float | None = field(metadata=json_key("latencyP99Ms"))
    composite: float | None = field(metadata=json_key("compositeScore"))


@dataclass(frozen=True)
class SkillReport:
    id: str = field(metadata=json_key("skillId"))
    path: str
    digest: str
    adapter: str = field(metadata=json_key("adapterType"))
    benchmark: str = field(metadata=json_key("benchmarkId"))
    benchmark_digest: str = field(metadata=json_key("benchmarkDigest"))
    scoring_method: str = field(metadata=json_key("scoringMethod"))
    timestamp: str
    run_dir: str
    synthetic: bool
    measured: bool
    passed: bool | None  # None without a gate
    metrics: Metrics
    by_tag: dict[str, Metrics] = field(metadata=json_key("byTag"))
    judge_cost_usd: float | None = field(metadata=json_key("judgeCostUsd"))
    warnings: tuple[str, ...]
    tasks: tuple[TaskResult, ...]
    withheld: tuple[str, ...] = ()  # files in the skill's folder that `digest` leaves out

    @property
    def exit_code(self) -> ExitCode:
        if not self.measured:
            return ExitCode.NOT_MEASURED
        return ExitCode.GATE_FAILED if self.passed is False else ExitCode.MEASURED


@dataclass(frozen=True)
class SelectedSkill:
    rank: int
    id: str = field(metadata=json_key("skillId"))
    path: str
    figures: dict[str, float | None]


@dataclass(frozen=True)
class Selection:
    sort_by: str = field(metadata=json_key("sortBy"))
    selected: tuple[SelectedSkill, ...]
    rejected: dict[str, str]  # the reason, by skill
    top_two_differ: bool | None = field(metadata=json_key("topTwoDiffer"))
    notes: tuple[str, ...]


@dataclass(frozen=True)
class BenchResult:
    benchmark: str
    run_dir: str
    reports: tuple[SkillReport, ...]
    broken: dict[str, str]  # why a skill could not be run, by its path
    selection: Selection

    @property
    def exit_code(self) -> ExitCode:
        return ExitCode.BAD_INPUT if self.broken else max(each.exit_code for each in self.reports)


@dataclass(frozen=True)
class BenchPlan:
    benchmark: str
    skills: tuple[str, ...]
    tasks: int
    runs: int
    judge_calls: int
    broken: dict[str, str]  # why a skill could not be run, by its path
