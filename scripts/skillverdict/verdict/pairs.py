"""Lines a run's records up into pairs: the two arms on one case, in one run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from skillverdict.records.cases import Case, Check
from skillverdict.records.judgments import OVERALL, Judgment, JudgmentKey
from skillverdict.records.manifest import Manifest
from skillverdict.records.rubric import SCALE
from skillverdict.records.trials import CheckResult, Failure, Trial, TrialKey
from skillverdict.run.tally import Tally
from skillverdict.support.basics.grouping import grouped
from skillverdict.support.basics.stats import mean

ARMS = ("A", "B")


@dataclass(frozen=True)
class Pair:
    case: Case
    run: int
    trials: dict[str, Trial]  # by arm; empty unless both arms answered
    costs: dict[str, float | None]
    judgments: tuple[Judgment, ...]  # empty unless all of them succeeded
    loss: Failure | None  # why the metric cannot score this pair

    def judged(self, kind: str) -> list[Judgment]:
        return [judgment for judgment in self.judgments if judgment.kind == kind]

    def score(self, arm: str, dimension: str, kind: str = "quality") -> float | None:
        """The mean over both orders. An agent that gave up scores the least, whatever is said."""
        judged = mean(each.scores[arm][dimension] for each in self.judged(kind) if arm in each.arms)
        return min(SCALE) if judged and self.trials[arm].gave_up else judged

    def quality(self, arm: str) -> float | None:
        if not (judgments := self.judged("quality")):
            return None
        return sum(self.score(arm, name) or 0 for name in judgments[0].scores[arm])

    def overall(self, arm: str) -> float | None:
        return self.score(arm, OVERALL, "independent") or self.score(arm, OVERALL, "pairwise")

    def assertions(self, arm: str) -> list[CheckResult]:
        results = (
            r for each in self.judged("assertions") if arm in each.arms for r in each.assertions
        )
        return [replace(r, passed=False) if self.trials[arm].gave_up else r for r in results]

    def checks_passed(self, arm: str) -> float | None:
        counted = self._counted_checks(arm)
        weight = sum(check.weight for check, _ in counted)
        return sum(check.weight for check, passed in counted if passed) / weight if weight else None

    def completed(self, arm: str) -> bool:
        return not self.trials[arm].gave_up and all(
            passed for _, passed in self._counted_checks(arm)
        )

    def _counted_checks(self, arm: str) -> list[tuple[Check, bool | None]]:
        """A check that could not be run in one arm counts in neither."""
        return [
            (check, self.trials[arm].checks[position].passed)
            for position, check in enumerate(self.case.checks if self.trials else ())
            if check.scored
            and all(t.checks[position].passed is not None for t in self.trials.values())
        ]


def pair_up(
    manifest: Manifest,
    trials: Mapping[TrialKey, Trial],
    judgments: Mapping[JudgmentKey, Judgment],
    tally: Tally,
) -> list[Pair]:
    """Every planned pair. One that cannot be scored says why in its `loss`."""
    costs = {TrialKey(cost.case, cost.arm, cost.run): cost.usd for cost in tally.trials}
    pairs = []
    for case, run in manifest.pairs():
        keys = manifest.trial_keys(case, run)
        if loss := _first_failure([trials.get(key) for key in keys], "a response is missing"):
            pairs.append(Pair(case, run, {}, {}, (), loss))
            continue
        judged = [judgments.get(key) for key in manifest.judgment_keys(case, run)]
        unjudged = _first_failure(judged, "the responses are not judged yet")
        pair = Pair(
            case,
            run,
            trials={key.arm: trials[key] for key in keys},
            costs={key.arm: costs[key] for key in keys},
            judgments=() if unjudged else tuple(filter(None, judged)),
            loss=unjudged if manifest.metric in ("quality", "improvement") else None,
        )
        if manifest.metric == "cost" and None in pair.costs.values():
            pair = replace(pair, loss=Failure("harness", "a price is unknown"))
        if manifest.metric == "checks" and pair.checks_passed("A") is None:
            pair = replace(pair, loss=Failure("harness", "none of the case's checks could be run"))
        pairs.append(pair)
    return pairs


def by_case(pairs: Iterable[Pair]) -> dict[str, list[Pair]]:
    return grouped(pairs, lambda pair: pair.case.id)


def mean_over_cases(pairs: Iterable[Pair], value: Callable[[Pair], float | None]) -> float | None:
    """Each case weighs the same, however many of its runs survived."""
    return mean(mean(map(value, runs)) for runs in by_case(pairs).values())


def _first_failure(records: Sequence[Trial | Judgment | None], if_missing: str) -> Failure | None:
    missing = Failure("not run", if_missing) if None in records else None
    return next((record.error for record in records if record and record.error), missing)
