"""How far a suite and its judge can be trusted. This is calibration.json."""

from dataclasses import dataclass

from skillverdict.support.basics.errors import ExitCode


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
