"""A skill's runs over time, and two of them side by side."""

from dataclasses import dataclass
from typing import Literal

from skillverdict.verdict.result import Evidence


@dataclass(frozen=True)
class Alarm:
    kind: Literal["drop", "caught-up", "worse"]
    message: str


@dataclass(frozen=True)
class HistoryEntry:
    timestamp: str
    run_dir: str
    model: str
    decision: str | None
    level: float | None  # of the skill itself
    control: float | None
    lead: float | None
    interval: tuple[float, ...] | None
    cost_usd: float | None
    changed: tuple[str, ...]  # since the entry before
    alarms: tuple[Alarm, ...]


@dataclass(frozen=True)
class Series:
    skill: str
    mode: str
    metric: str
    entries: tuple[HistoryEntry, ...]
    note: str  # why the latest run could raise no alarm
    starts_anew: bool = False  # the latest run compares with none of those before it
    new_metric: str = ""  # said at the first run after the skill was decided on another


@dataclass(frozen=True)
class Trends:
    series: tuple[Series, ...]

    @property
    def alarms(self) -> list[str]:
        """Those of each series' latest run."""
        return [
            f"{each.skill}: {alarm.message}"
            for each in self.series
            for alarm in each.entries[-1].alarms
        ]


@dataclass(frozen=True)
class CaseChange:
    label: str
    before: float
    after: float


@dataclass(frozen=True)
class SkillDiff:
    skill: str
    metric: str
    evidence: Evidence  # about the second run
    changed: tuple[str, ...]
    figures: dict[str, tuple[float | None, ...]]
    cases: tuple[CaseChange, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class RunDiff:
    labels: tuple[str, ...]
    skills: tuple[SkillDiff, ...]
    notes: tuple[str, ...]
