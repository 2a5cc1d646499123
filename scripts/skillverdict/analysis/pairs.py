"""Lines a run's records up into pairs: the two arms on one case, in one run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from skillverdict.analysis.tally import Tally
from skillverdict.core.cases import Case
from skillverdict.core.manifest import Manifest
from skillverdict.core.records import Failure, Judgment, JudgmentKey, Trial, TrialKey
from skillverdict.core.rubric import SCALE
from skillverdict.core.stats import mean

ARMS = ("A", "B")


@dataclass(frozen=True)
class Pair:
    case: Case
    run: int
    trials: dict[str, Trial]  # by arm; empty unless both arms answered
    costs: dict[str, float | None]
    judgments: tuple[Judgment, ...]  # empty unless all of them succeeded
    loss: Failure | None  # why the metric cannot score this pair

    def score(self, arm: str, dimension: str) -> float | None:
        """The mean over both orders. An agent that gave up scores the least, whatever is said."""
        judged = mean(judgment.scores[arm][dimension] for judgment in self.judgments)
        return min(SCALE) if judged and self.trials[arm].gave_up else judged

    def quality(self, arm: str) -> float | None:
        if not self.judgments:
            return None
        return sum(self.score(arm, name) or 0 for name in self.judgments[0].scores[arm])

    def checks_passed(self, arm: str) -> float | None:
        return mean(check.passed for check in self.trials[arm].checks) if self.trials else None


def line_up(
    manifest: Manifest,
    trials: Mapping[TrialKey, Trial],
    judgments: Mapping[JudgmentKey, Judgment],
    tally: Tally,
) -> list[Pair]:
    costs = {TrialKey(cost.case, cost.arm, cost.run): cost.usd for cost in tally.trials}
    pairs = []
    for case, run in manifest.pairs():
        keys = manifest.trial_keys(case, run)
        if loss := _first_failure([trials.get(key) for key in keys], "a response is missing"):
            pairs.append(Pair(case, run, {}, {}, (), loss))
            continue
        judged = [judgments.get(key) for key in manifest.quality_keys(case, run)]
        unjudged = _first_failure(judged, "the responses are not judged yet")
        by_arm = {key.arm: costs[key] for key in keys}
        unpriced = Failure("harness", "a price is unknown") if None in by_arm.values() else None
        pairs.append(
            Pair(
                case,
                run,
                trials={key.arm: trials[key] for key in keys},
                costs=by_arm,
                judgments=() if unjudged else tuple(filter(None, judged)),
                loss={"quality": unjudged, "cost": unpriced}.get(manifest.metric),
            )
        )
    return pairs


def by_case(pairs: Iterable[Pair]) -> dict[str, list[Pair]]:
    grouped: dict[str, list[Pair]] = {}
    for pair in pairs:
        grouped.setdefault(pair.case.id, []).append(pair)
    return grouped


def mean_over_cases(pairs: Iterable[Pair], value: Callable[[Pair], float | None]) -> float | None:
    """Each case weighs the same, however many of its runs survived."""
    return mean(mean(map(value, runs)) for runs in by_case(pairs).values())


def _first_failure(records: Sequence[Trial | Judgment | None], if_missing: str) -> Failure | None:
    missing = Failure("not run", if_missing) if None in records else None
    return next((record.error for record in records if record and record.error), missing)
