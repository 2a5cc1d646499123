"""What a run is about: its cases, its arms, and how they are judged."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from skillverdict.core.cases import Case, Suite
from skillverdict.core.codec import digest
from skillverdict.core.records import JudgmentKey, TrialKey
from skillverdict.core.rubric import Rubric
from skillverdict.core.settings import Settings

Mode = Literal["baseline", "compare"]


@dataclass(frozen=True)
class InstalledSkill:
    """Describes a skill's snapshot in the run folder."""

    name: str
    source: str
    digest: str
    tokens: int
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Arm:
    label: str
    skill: InstalledSkill | None
    title: str  # what a report calls it


@dataclass(frozen=True)
class Manifest:
    mode: Mode
    created: str
    versions: dict[str, str]
    settings: Settings
    arms: tuple[Arm, ...]
    suite: Suite
    rubrics: dict[str, Rubric]
    notes: tuple[str, ...] = ()  # limits of the backend, for the report

    @cached_property
    def cases(self) -> tuple[Case, ...]:
        """Those that the metric can score. The others are not worth a call."""
        return tuple(case for case in self.suite.cases if case.checks or self.metric != "checks")

    def arm(self, label: str) -> Arm:
        return next(arm for arm in self.arms if arm.label == label)

    def case(self, case_id: str) -> Case:
        return self._cases_by_id[case_id]

    @cached_property
    def _cases_by_id(self) -> dict[str, Case]:
        return {case.id: case for case in self.suite.cases}

    @property
    def candidate(self) -> Arm:
        """The arm that the decision is about: the skill, or its new version."""
        return self.arms[0 if self.mode == "baseline" else 1]

    @property
    def control(self) -> Arm:
        return self.arms[1 if self.mode == "baseline" else 0]

    @property
    def skill(self) -> InstalledSkill:
        assert self.candidate.skill, "only the control can lack a skill"
        return self.candidate.skill

    @cached_property
    def metric(self) -> str:
        by_perspective = {"cost": "cost", "performance": "latency"}
        by_cases = "checks" if all(case.checks for case in self.suite.cases) else "quality"
        return self.settings.metric or by_perspective.get(self.settings.perspective, by_cases)

    @cached_property
    def judges(self) -> dict[str, str]:
        """The kinds of judge that this run calls, each with its fingerprint."""
        settings = self.settings
        if settings.perspective in ("cost", "performance") or self.metric == "checks":
            return {}
        return {
            kind: digest([kind, settings.judge_backend, settings.judge_model, rubric.prompt])
            for kind, rubric in self.rubrics.items()
        }

    @property
    def synthetic(self) -> bool:
        judge = self.settings.judge_backend if self.judges else None
        return "mock" in (self.settings.backend, judge)

    def pairs(self) -> Iterator[tuple[Case, int]]:
        """Run by run, so that a run which stops early has covered the most cases."""
        return ((case, run) for run in range(1, self.settings.runs + 1) for case in self.cases)

    def trial_keys(self, case: Case, run: int) -> list[TrialKey]:
        return [TrialKey(case.id, arm.label, run) for arm in self.arms]

    def quality_keys(self, case: Case, run: int) -> list[JudgmentKey]:
        judge = self.judges.get("quality")
        orders = (("A", "B"), ("B", "A"))
        return [JudgmentKey(judge, order, case.id, run) for order in orders] if judge else []

    def practices_key(self, arm: Arm) -> JudgmentKey | None:
        """Arms that hold the very same skill share one judgment."""
        if not arm.skill or "practices" not in self.judges:
            return None
        first = next(a for a in self.arms if a.skill and a.skill.digest == arm.skill.digest)
        return JudgmentKey(self.judges["practices"], (first.label,))
