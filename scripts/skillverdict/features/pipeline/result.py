"""What the audit of a whole collection found. This is pipeline.json."""

from dataclasses import dataclass

from skillverdict.features.audit.result import Finding, SkillAudit
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.support.basics.errors import ExitCode

COMPOSITE_WEIGHTS = {"static": 0.35, "dynamic": 0.35, "efficiency": 0.15, "security": 0.15}


@dataclass(frozen=True)
class RankedSkill:
    rank: int
    name: str
    path: str
    composite: float | None  # from 0 to 100, over the parts that were measured
    parts: dict[str, float | None]
    unmeasured: tuple[str, ...]
    note: str  # why its prompts were not run
    lint: SkillAudit
    security_findings: tuple[Finding, ...]
    dynamic: TriggerResult | None
    folder: str | None


@dataclass(frozen=True)
class PipelineResult:
    timestamp: str
    run_dir: str
    backend: str | None
    synthetic: bool
    cost_usd: float | None
    warnings: tuple[str, ...]
    ranking: tuple[RankedSkill, ...]

    @property
    def exit_code(self) -> ExitCode:
        lost = any(skill.dynamic and not skill.dynamic.measured for skill in self.ranking)
        return ExitCode.NOT_MEASURED if lost else ExitCode.MEASURED
