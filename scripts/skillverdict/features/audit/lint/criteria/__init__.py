"""The weighted criteria of quality, one module for each dimension."""

from skillverdict.features.audit.lint.criteria import efficiency, outcome, process, style
from skillverdict.features.audit.lint.skill_facts import SkillFacts
from skillverdict.features.audit.result import Criterion

_DIMENSIONS = {
    "outcome": outcome.CRITERIA,
    "process": process.CRITERIA,
    "style": style.CRITERIA,
    "efficiency": efficiency.CRITERIA,
}


def quality_criteria(skill: SkillFacts) -> list[Criterion]:
    return [
        Criterion(name, dimension, weight, *check(skill))
        for dimension, criteria in _DIMENSIONS.items()
        for name, weight, check in criteria
    ]
