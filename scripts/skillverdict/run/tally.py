"""The one cost tally: what every trial and judgment of a run has cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from skillverdict.records.judgments import Judgment
from skillverdict.records.trials import Trial
from skillverdict.run.prices import judge_prices, known_total, price, response_prices
from skillverdict.settings.definitions import Settings
from skillverdict.support.parsing.codec import digest


@dataclass(frozen=True)
class TrialCost:
    case: str
    arm: str
    run: int
    usd: float | None


@dataclass(frozen=True)
class Tally:
    covers: str  # a fingerprint of the records and prices, to tell when this is out of date
    response_usd: float | None
    judge_usd: float | None
    total_usd: float | None
    reused_calls: int
    saved_usd: float | None
    unpriced_models: tuple[str, ...]
    approximated_requests: int
    trials: tuple[TrialCost, ...]


def trial_cost(trial: Trial, settings: Settings) -> float | None:
    return price(trial.usage, response_prices(settings), trial.started)


def judgment_cost(judgment: Judgment, settings: Settings) -> float | None:
    return price(judgment.usage, judge_prices(settings, judgment.model), judgment.started)


def tally_fingerprint(
    trials: Sequence[Trial], judgments: Sequence[Judgment], settings: Settings
) -> str:
    times = [trial.started for trial in trials], [judgment.started for judgment in judgments]
    return digest([times, response_prices(settings)])


def tally(trials: Sequence[Trial], judgments: Sequence[Judgment], settings: Settings) -> Tally:
    """Takes every record ever written: failed attempts and earlier judges were paid for too."""
    trial_costs = [trial_cost(trial, settings) for trial in trials]
    judgment_costs = [judgment_cost(judgment, settings) for judgment in judgments]
    usages = [trial.usage for trial in trials] + [judgment.usage for judgment in judgments]
    costs = trial_costs + judgment_costs
    unpriced = (usage for usage, cost in zip(usages, costs, strict=True) if cost is None)
    reused = [trial.reused for trial in trials] + [judgment.reused for judgment in judgments]
    paid = [0 if is_reused else cost for cost, is_reused in zip(costs, reused, strict=True)]
    latest = {trial.key: trial for trial in trials}
    served = [trial.reused and latest[trial.key] is trial for trial in trials]
    served += [judgment.reused for judgment in judgments]
    return Tally(
        covers=tally_fingerprint(trials, judgments, settings),
        response_usd=known_total(paid[: len(trials)]),
        judge_usd=known_total(paid[len(trials) :]),
        total_usd=known_total(paid),
        reused_calls=sum(served),
        saved_usd=known_total(compress(costs, served)),
        unpriced_models=tuple(sorted({request.model for usage in unpriced for request in usage})),
        approximated_requests=sum(r.source == "approximation" for usage in usages for r in usage),
        trials=tuple(
            TrialCost(*trial.key, cost) for trial, cost in zip(trials, trial_costs, strict=True)
        ),
    )
