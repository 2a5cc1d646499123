"""One figure per skill from its static and dynamic audits, and the ranking by it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from skillverdict.features.audit.result import SkillAudit
from skillverdict.features.pipeline.result import COMPOSITE_WEIGHTS, RankedSkill
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.support.basics.text import count


def composite_of(
    lint: SkillAudit,
    security: SkillAudit,
    dynamic: TriggerResult | None,
    folder: str | None,
    note: str,
) -> RankedSkill:
    """A part that was not measured is left out, and the others are weighted up."""
    parts: dict[str, float | None] = dict.fromkeys(COMPOSITE_WEIGHTS) | {"static": lint.score}
    if dynamic and dynamic.measured:
        passed = dynamic.pass_rate.value
        parts |= {
            "dynamic": None if passed is None else 100 * passed,
            "efficiency": dynamic.efficiency,
            "security": dynamic.security_percentage,
        }
    known = {name: part for name, part in parts.items() if part is not None}
    weight = sum(COMPOSITE_WEIGHTS[name] for name in known)
    earned = sum(COMPOSITE_WEIGHTS[name] * part for name, part in known.items())
    composite = round(earned / weight, 1) if known else None
    unmeasured = tuple(name for name in COMPOSITE_WEIGHTS if name not in known)
    return RankedSkill(
        0,
        lint.name,
        lint.path,
        composite,
        parts,
        unmeasured,
        note,
        lint,
        security.findings,
        dynamic,
        folder,
    )


def ranked(skills: Iterable[RankedSkill]) -> tuple[RankedSkill, ...]:
    """No score outweighs a critical finding. A skill that was not run had fewer ways to lose."""

    def standing(skill: RankedSkill) -> tuple[bool, bool, float]:
        return _is_dangerous(skill), "dynamic" in skill.unmeasured, -(skill.composite or 0)

    ordered = sorted(skills, key=standing)
    first_at: dict[tuple[bool, bool, float], int] = {}
    return tuple(
        replace(skill, rank=first_at.setdefault(standing(skill), n))
        for n, skill in enumerate(ordered, 1)
    )


def gaps(ranking: Sequence[RankedSkill]) -> Iterator[str]:
    if dangerous := [skill.name for skill in ranking if _is_dangerous(skill)]:
        yield f"Ranked last for a critical security finding: {', '.join(dangerous)}."
    for part in COMPOSITE_WEIGHTS:
        if lacking := sum(part in skill.unmeasured for skill in ranking):
            yield (
                f"The {part} part was not measured for {count(lacking, 'skill')}; "
                "the other parts were weighted up."
            )


def _is_dangerous(skill: RankedSkill) -> bool:
    return any(finding.severity == "critical" for finding in skill.security_findings)
