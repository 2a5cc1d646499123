"""Lines a run's records up into pairs: the two arms on one case, in one run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from skillverdict.records.cases import Case, Check
from skillverdict.records.judgments import OVERALL, Judgment, JudgmentKey, Mistake
from skillverdict.records.manifest import JUDGED_METRICS, Manifest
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
    disputed: bool = False  # set aside, as it turns on a fact that differs between the versions
    is_forced: bool = False  # the skill was put before the model, which had no choice

    @property
    def is_scored(self) -> bool:
        return not (self.loss or self.disputed)

    def preference(self, arm: str) -> float:
        """From -1 to 1, over both orders. An agent that gave up loses, whatever is said."""
        own, other = self.trials[arm], self.trials["B" if arm == "A" else "A"]
        if own.gave_up or other.gave_up:
            return other.gave_up - own.gave_up
        return mean(each.preferred[arm] for each in self.judged("quality")) or 0

    def mistakes(self, arm: str) -> tuple[Mistake, ...]:
        """From the order in which the judge found the gravest, since both find much the same."""
        found = (each.mistakes.get(arm, ()) for each in self.judgments)
        return max(found, key=lambda own: (sum(m.serious for m in own), len(own)), default=())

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
        counted = self.counted_checks(arm)
        weight = sum(check.weight for check, _ in counted)
        return sum(check.weight for check, passed in counted if passed) / weight if weight else None

    def completed(self, arm: str) -> bool:
        return not self.trials[arm].gave_up and all(
            passed for _, passed in self.counted_checks(arm)
        )

    def counted_checks(self, arm: str) -> list[tuple[Check, bool | None]]:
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
    planned: Iterable[tuple[Case, int]] | None = None,
) -> list[Pair]:
    """By default the run's own pairs. One that cannot be scored says why in its `loss`."""
    costs = {TrialKey(cost.case, cost.arm, cost.run): cost.usd for cost in tally.trials}
    pairs, no_note = [], _failed_draft(manifest, judgments)
    for case, run in manifest.pairs() if planned is None else planned:
        keys = manifest.trial_keys(case, run)
        if loss := _first_failure([trials.get(key) for key in keys], "a response is missing"):
            pairs.append(Pair(case, run, {}, {}, (), loss))
            continue
        judged = [judgments.get(key) for key in manifest.judgment_keys(case, run)]
        unjudged = (no_note if judged else None) or _first_failure(
            judged, "the responses are not judged yet"
        )
        pair = Pair(
            case,
            run,
            trials=_with_missing_programs_failed({key.arm: trials[key] for key in keys}),
            costs={key.arm: costs[key] for key in keys},
            judgments=() if unjudged else tuple(filter(None, judged)),
            loss=unjudged if manifest.metric in JUDGED_METRICS else None,
            is_forced=manifest.settings.load == "force",
        )
        if manifest.metric == "cost" and None in pair.costs.values():
            pair = replace(pair, loss=Failure("harness", "a price is unknown"))
        if manifest.metric == "checks" and pair.checks_passed("A") is None:
            pair = replace(pair, loss=Failure("harness", "none of the case's checks could be run"))
        pairs.append(
            replace(pair, disputed=manifest.metric in JUDGED_METRICS and _is_disputed(pair))
        )
    return pairs


def by_case(pairs: Iterable[Pair]) -> dict[str, list[Pair]]:
    return grouped(pairs, lambda pair: pair.case.id)


def mean_over_cases(pairs: Iterable[Pair], value: Callable[[Pair], float | None]) -> float | None:
    """Each case weighs the same, however many of its runs survived."""
    return mean(mean(map(value, runs)) for runs in by_case(pairs).values())


def _first_failure(records: Sequence[Trial | Judgment | None], if_missing: str) -> Failure | None:
    missing = Failure("not run", if_missing) if None in records else None
    return next((record.error for record in records if record and record.error), missing)


def _with_missing_programs_failed(trials: dict[str, Trial]) -> dict[str, Trial]:
    """A check's program that one arm has and the other lacks is no fault of the machine."""
    in_both = [
        all(result.not_found for result in both)
        for both in zip(*(t.checks for t in trials.values()), strict=True)
    ]

    def settled(trial: Trial) -> Trial:
        own = zip(trial.checks, in_both, strict=True)
        return replace(
            trial,
            checks=tuple(
                replace(r, passed=False) if r.not_found and not both else r for r, both in own
            ),
        )

    is_any = any(result.not_found for trial in trials.values() for result in trial.checks)
    return {arm: settled(trial) for arm, trial in trials.items()} if is_any else trials


def _failed_draft(manifest: Manifest, judgments: Mapping[JudgmentKey, Judgment]) -> Failure | None:
    draft = judgments.get(manifest.draft_key) if manifest.draft_key else None
    if not (draft and draft.error):
        return None
    return replace(
        draft.error, message=f"the background note could not be drafted: {draft.error.message}"
    )


def _is_disputed(pair: Pair) -> bool:
    """The suite's own checks and assertions settle a dispute, and so does giving up."""
    if not any(judgment.disputed for judgment in pair.judgments):
        return False
    a, b = ((pair.completed(arm), [each.passed for each in pair.assertions(arm)]) for arm in ARMS)
    return a == b
