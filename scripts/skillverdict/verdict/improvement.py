"""The improvement score: a weighted sum of how the candidate did against the control."""

from collections.abc import Sequence
from statistics import fmean

from skillverdict.records.judgments import OVERALL, PREFERENCE
from skillverdict.records.manifest import Manifest
from skillverdict.records.rubric import SCALE, as_share
from skillverdict.support.basics.stats import bootstrap, mean, round_off, sign
from skillverdict.verdict.pairs import Pair, by_case, mean_over_cases
from skillverdict.verdict.result import Improvement

SUBSTANCE = {"rubric": 0.40, "overall": 0.30, "completion": 0.15}
OVERHEAD = {"tokens": 0.05, "errors": 0.05, "tool_calls": 0.025, "time": 0.025}
WEIGHTS = SUBSTANCE | OVERHEAD

_FULL_GAP = 2.5  # on the scale of 1 to 5


def improvement_score(
    pair: Pair, candidate: str, control: str, weights: dict[str, float] = WEIGHTS
) -> float:
    """A part that was not measured adds nothing."""
    found = score_parts(pair, candidate, control)
    return sum(weight * (found[name] or 0) for name, weight in weights.items())


def score_parts(pair: Pair, candidate: str, control: str) -> dict[str, float | None]:
    """Each from -1 to 1."""
    new, old = pair.trials[candidate], pair.trials[control]
    completion = float(pair.completed(candidate) - pair.completed(control))
    if new.gave_up or old.gave_up:
        # Giving up loses whatever the judge says, and is no way to save tokens.
        finished = float(old.gave_up - new.gave_up)
        substance = {"rubric": finished, "overall": finished, "completion": completion}
        return substance | dict.fromkeys(OVERHEAD)
    criteria = (
        _pairwise(pair, candidate)
        if pair.judged("pairwise")
        else _independent(pair, candidate, control)
    )
    overall = criteria.pop(PREFERENCE)
    asserted = zip(pair.assertions(candidate), pair.assertions(control), strict=True)
    points = [*criteria.values(), *(bool(a.passed) - bool(b.passed) for a, b in asserted)]
    return {
        "rubric": fmean(points) if points else overall,
        "overall": overall,
        "completion": completion,
        "tokens": _reduction(old.tokens, new.tokens),
        "errors": _reduction(old.tool_errors, new.tool_errors),
        "tool_calls": _reduction(old.tool_calls, new.tool_calls),
        # Times of another day, or in a queue, would measure the provider's load.
        "time": None
        if any(t.reused or t.queued for t in (old, new))
        else _reduction(old.seconds, new.seconds),
    }


def order_flipped(pair: Pair) -> bool:
    """The two orders did not name the same winner."""
    if {each.preferred.get("A") for each in pair.judgments} >= {1, -1}:
        return True
    return len({sign(each.scores["A"][PREFERENCE]) for each in pair.judged("pairwise")}) > 1


def failed_only_by_candidate(manifest: Manifest, pairs: Sequence[Pair]) -> list[str]:
    """Completed in most runs by the control, but not by the candidate."""

    def mostly(runs: Sequence[Pair], arm: str) -> bool:
        return fmean(pair.completed(arm) for pair in runs) > 0.5

    return [
        case
        for case, runs in by_case(pair for pair in pairs if pair.is_scored).items()
        if mostly(runs, manifest.control.label) and not mostly(runs, manifest.candidate.label)
    ]


def summarise_improvement(
    manifest: Manifest, pairs: Sequence[Pair], leads: dict[str, list[float]]
) -> Improvement | None:
    scored = [pair for pair in pairs if pair.is_scored]
    if manifest.metric != "improvement" or not scored:
        return None
    candidate, control = manifest.candidate.label, manifest.control.label

    def mean_part(name: str) -> float | None:
        return mean_over_cases(scored, lambda pair: score_parts(pair, candidate, control)[name])

    def mean_overall(arm: str) -> float:
        rating = mean_over_cases(scored, lambda pair: pair.overall(arm)) or min(SCALE)
        return as_share(rating)

    per_case = [fmean(runs) for runs in leads.values()]
    interval = bootstrap(per_case, manifest.settings.confidence_level)
    before, after = mean_overall(control), mean_overall(candidate)
    return Improvement(
        score=round_off(fmean(per_case)),
        bootstrap_interval=interval,
        significant=(interval[0] > 0 or interval[1] < 0) if interval else None,
        normalized_gain=round_off((after - before) / ((1 - before) or 1)),
        breakdown={name: mean_part(name) for name in WEIGHTS},
    )


def _pairwise(pair: Pair, candidate: str) -> dict[str, float]:
    first, second = (judgment.scores[candidate] for judgment in pair.judged("pairwise"))
    names = (name for name in first if name != OVERALL)
    return {
        name: (first[name] + second[name]) / 2
        if sign(first[name]) == sign(second[name]) and not order_flipped(pair)
        else 0.0
        for name in names
    }


def _independent(pair: Pair, candidate: str, control: str) -> dict[str, float]:
    scores = {
        arm: each
        for judgment in pair.judged("independent")
        for arm, each in judgment.scores.items()
    }
    new, old = scores[candidate], scores[control]
    gaps = {PREFERENCE: new[OVERALL] - old[OVERALL]}
    if (criteria := mean(new[name] - old[name] for name in new if name != OVERALL)) is not None:
        gaps |= dict.fromkeys(new.keys() - {OVERALL}, criteria)
    return {name: _clamp(gap / _FULL_GAP) for name, gap in gaps.items()}


def _reduction(base: float | None, value: float | None) -> float | None:
    if base is None or value is None:
        return None
    return _clamp((base - value) / base) if base else -float(value > 0)


def _clamp(value: float) -> float:
    return max(-1.0, min(1.0, value))
