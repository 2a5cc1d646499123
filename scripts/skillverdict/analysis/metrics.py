"""What a decision can rest on. Each metric gives the candidate's lead on every scored pair."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from skillverdict.analysis.pairs import ARMS, Pair, mean_over_cases
from skillverdict.core.manifest import Manifest

Reading = Callable[[Pair, str], float | None]


@dataclass(frozen=True)
class Metric:
    margin: float
    read: Reading
    is_coarse: bool = False  # most cases tie, and the rest differ by the whole scale
    is_expense: bool = False  # less is better, and the lead is a share of the larger mean


METRICS = {
    "quality": Metric(0.5, Pair.quality),
    "checks": Metric(0.1, Pair.checks_passed, is_coarse=True),
    "cost": Metric(0.05, lambda pair, arm: pair.costs[arm], is_expense=True),
    "latency": Metric(0.05, lambda pair, arm: pair.trials[arm].seconds, is_expense=True),
}


def margin_of(manifest: Manifest) -> float:
    chosen = manifest.settings.margin
    return METRICS[manifest.metric].margin if chosen is None else chosen


def leads_by_case(manifest: Manifest, pairs: Sequence[Pair]) -> dict[str, list[float]]:
    """One lead per run that was not lost; positive favours the candidate."""
    metric = METRICS[manifest.metric]
    scored = [pair for pair in pairs if not pair.loss]
    read = _as_saving(metric.read, scored) if metric.is_expense else metric.read
    leads: dict[str, list[float]] = {}
    for pair in scored:
        candidate, control = (
            read(pair, manifest.candidate.label),
            read(pair, manifest.control.label),
        )
        if candidate is not None and control is not None:
            leads.setdefault(pair.case.id, []).append(candidate - control)
    return leads


def _as_saving(read: Reading, pairs: Sequence[Pair]) -> Reading:
    def expense(pair: Pair, arm: str) -> float:
        # Giving up must never look cheaper or faster than finishing.
        charged = ARMS if pair.trials[arm].gave_up else (arm,)
        return max(read(pair, label) or 0 for label in charged)

    def mean_expense(arm: str) -> float:
        return mean_over_cases(pairs, lambda pair: expense(pair, arm)) or 0

    larger = max(map(mean_expense, ARMS))
    return lambda pair, arm: -expense(pair, arm) / larger if larger else 0.0
