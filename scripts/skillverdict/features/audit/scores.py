"""Weighted scores over criteria."""

from collections.abc import Iterable, Sequence

from skillverdict.features.audit.result import Criterion


def weighted_score(criteria: Iterable[Criterion]) -> float | None:
    """From 0 to 100, over the criteria that apply."""
    applying = [criterion for criterion in criteria if criterion.passed is not None]
    weight = sum(criterion.weight for criterion in applying)
    earned = sum(criterion.weight for criterion in applying if criterion.passed)
    return round(100 * earned / weight, 1) if weight else None


def by_dimension(criteria: Sequence[Criterion]) -> dict[str, float | None]:
    names = dict.fromkeys(criterion.dimension for criterion in criteria)
    return {
        name: weighted_score(each for each in criteria if each.dimension == name) for name in names
    }
