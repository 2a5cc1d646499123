"""What a dry run found."""

from dataclasses import dataclass

# The sizes that an estimate assumes.
ANSWER_TOKENS = 1_200
JUDGE_REPLY_TOKENS = 600


@dataclass(frozen=True)
class PlannedCalls:
    purpose: str
    count: int
    backend: str
    model: str
    estimated_cost_usd: float | None


@dataclass(frozen=True)
class Plan:
    skill_name: str
    mode: str
    prompts_file: str
    total_prompts: int
    cases_left_out: int
    hard_checks: int
    judged_points: int  # rubric criteria and prose assertions
    fixtures: int
    profile: str
    suite_diagnosis: tuple[str, ...]
    runs: int
    metric: str
    calls: tuple[PlannedCalls, ...]
    estimated_cost_usd: float | None
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class BenchPlan:
    benchmark: str
    skills: tuple[str, ...]
    tasks: int
    runs: int
    judge_calls: int
    broken: dict[str, str]  # why a skill could not be run, by its path
