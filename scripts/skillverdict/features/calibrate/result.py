"""How far a suite and its judge can be trusted. This is calibration.json."""

from dataclasses import dataclass

from skillverdict.support.basics.errors import ExitCode
from skillverdict.verdict.result import Preference


@dataclass(frozen=True)
class JudgeTest:
    name: str
    judgments: int
    fooled_rate: float | None  # how often the judge went the way that it should not


@dataclass(frozen=True)
class Calibration:
    skill_name: str
    run_dir: str
    metric: str
    margin: float
    cases: int
    runs: int
    synthetic: bool
    measured: bool
    noise: float | None  # the standard deviation of a case's lead
    false_winner_rates: dict[str, float]
    smallest_gain: float | None
    gain: float
    cases_needed: int | None
    cost_needed_usd: float | None
    judge_tests: tuple[JudgeTest, ...]
    cost_usd: float | None
    warnings: tuple[str, ...]

    @property
    def exit_code(self) -> ExitCode:
        return ExitCode.MEASURED if self.measured else ExitCode.NOT_MEASURED


@dataclass(frozen=True)
class KnownOutcome:
    name: str
    kind: str
    about: str
    right: tuple[str, ...]
    decision: str | None  # None where the judge's calls failed
    is_right: bool | None
    is_confidently_wrong: bool
    preference: Preference
    reason: str  # the judge's, or why its calls failed


@dataclass(frozen=True)
class JudgeCalibration:
    judge: str
    run_dir: str
    synthetic: bool
    calls: int
    cost_usd: float | None
    kinds_wrong: tuple[str, ...]
    skills: tuple[KnownOutcome, ...]

    @property
    def exit_code(self) -> ExitCode:
        is_whole = all(skill.decision for skill in self.skills)
        return ExitCode.MEASURED if is_whole else ExitCode.NOT_MEASURED
