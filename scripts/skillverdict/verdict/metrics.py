"""What a decision can rest on. Each metric gives the candidate's lead on every scored pair."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from skillverdict.records.manifest import Manifest
from skillverdict.verdict import improvement
from skillverdict.verdict.pairs import ARMS, Pair, by_case, mean_over_cases

QUALITY_TIE = 0.5
COST_TIE = 0.05

# The lead of the first arm over the second on one pair, or one arm's own figure.
Lead = Callable[[Pair, str, str], float]
ArmFigure = Callable[[Pair, str], float | None]


@dataclass(frozen=True)
class Metric:
    margin: float | None  # None where a setting holds it
    lead: Callable[[Sequence[Pair]], Lead]  # is given all scored pairs, to find its scale
    # Where most cases tie and the rest differ by the whole scale, a tie must rule out a difference
    # of so many margins before it counts as `equivalent`.
    rules_out: int = 0


def _difference(read: ArmFigure, _pairs: Sequence[Pair]) -> Lead:
    return lambda pair, first, second: (read(pair, first) or 0) - (read(pair, second) or 0)


def _saving(read: ArmFigure, pairs: Sequence[Pair]) -> Lead:
    """As a share of the larger of the two arms' means."""

    def expense(pair: Pair, arm: str) -> float:
        # Giving up must never look cheaper or faster than finishing.
        charged = ARMS if pair.trials[arm].gave_up else (arm,)
        return max(read(pair, label) or 0 for label in charged)

    larger = max(mean_over_cases(pairs, partial(expense, arm=arm)) or 0 for arm in ARMS) or 1
    return lambda pair, first, second: (expense(pair, second) - expense(pair, first)) / larger


METRICS = {
    "preference": Metric(0.2, lambda _: lambda pair, first, _: pair.preference(first), rules_out=2),
    "quality": Metric(QUALITY_TIE, partial(_difference, Pair.quality)),
    "improvement": Metric(None, lambda _: improvement.improvement_score),
    "checks": Metric(0.1, partial(_difference, Pair.checks_passed), rules_out=1),
    "cost": Metric(COST_TIE, partial(_saving, lambda pair, arm: pair.costs[arm])),
    "latency": Metric(0.05, partial(_saving, lambda pair, arm: pair.trials[arm].seconds)),
}


def margin_of(manifest: Manifest) -> float:
    settings = manifest.settings
    if settings.margin is not None:
        return settings.margin
    return METRICS[manifest.metric].margin or settings.min_improvement


def leads_by_case(
    manifest: Manifest, pairs: Sequence[Pair], lead: Lead | None = None
) -> dict[str, list[float]]:
    """One lead per run that was not lost; positive favours the candidate."""
    scored = [pair for pair in pairs if pair.is_scored]
    lead = lead or METRICS[manifest.metric].lead(scored)
    arms = manifest.candidate.label, manifest.control.label
    return {case: [lead(pair, *arms) for pair in runs] for case, runs in by_case(scored).items()}
