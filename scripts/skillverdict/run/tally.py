"""The one cost tally: what every trial and judgment of a run has cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from skillverdict.records.judgments import Judgment
from skillverdict.records.trials import Trial
from skillverdict.run.prices import judge_prices, known_total, price, response_prices
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.grouping import grouped
from skillverdict.support.parsing.codec import digest


@dataclass(frozen=True)
class TrialCost:
    case: str
    arm: str
    run: int
    usd: float | None  # as with a warm prompt cache, so that it compares between the arms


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
            TrialCost(*trial.key, cost if warm is trial else trial_cost(warm, settings))
            for trial, warm, cost in zip(
                trials, _with_a_warm_cache(trials), trial_costs, strict=True
            )
        ),
    )


def _with_a_warm_cache(trials: Sequence[Trial]) -> Iterator[Trial]:
    """Whoever comes first pays to cache what the others then read. Here each of them reads it."""
    shared = {}
    for arm, own in grouped((t for t in trials if t.usage), lambda trial: trial.arm).items():
        firsts = [trial.usage[0] for trial in own]
        cached = (first.cache_read_tokens + first.cache_write_tokens for first in firsts)
        shared[arm] = max(min(cached), *(first.cache_read_tokens for first in firsts))
    for trial in trials:
        if not trial.usage or shared[trial.arm] in (0, trial.usage[0].cache_read_tokens):
            yield trial
            continue
        first, *later = trial.usage
        cached_here = first.cache_read_tokens + first.cache_write_tokens
        read = min(shared[trial.arm], cached_here or first.input_tokens or 0)
        written = max(cached_here - read, 0)
        warm = replace(
            first,
            cache_read_tokens=read,
            cache_write_tokens=written,
            cache_write_1h_tokens=min(first.cache_write_1h_tokens, written),
        )
        yield replace(trial, usage=(warm, *later))
