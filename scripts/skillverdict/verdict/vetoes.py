"""Reasons to withhold a decision that the figures alone would give."""

from collections.abc import Callable, Sequence

from skillverdict.records.manifest import Manifest
from skillverdict.support.basics.stats import cases_to_meet
from skillverdict.verdict.improvement import SUBSTANCE
from skillverdict.verdict.judge_health import judge_health
from skillverdict.verdict.metrics import METRICS, margin_of
from skillverdict.verdict.pairs import ARMS, Pair
from skillverdict.verdict.result import Decision, Evidence

BLIND_JUDGE_RATE = 0.8

# Which way these parts of the improvement score lean by themselves, at this margin.
PartsDecision = Callable[[dict[str, float], float], Decision]


def veto(
    manifest: Manifest, pairs: Sequence[Pair], evidence: Evidence, lean: PartsDecision
) -> str | None:
    """Why the decision is withheld, or None if it stands."""
    trials = [trial for pair in pairs for trial in pair.trials.values()]
    if manifest.metric == "cost" and any(trial.tokens_guessed for trial in trials):
        return "Word counts cannot decide on cost: they miss the input, where a skill costs most."
    a, b = ({t.served_model for t in trials if t.arm == arm} - {None} for arm in ARMS)
    if a and b and a.isdisjoint(b) and any(trial.reused for trial in trials):
        return "The reused responses are another model's. Resume the run to make them afresh."
    if evidence.decision == "inconclusive":
        return None
    if manifest.metric == "improvement" and (
        reason := _about_the_score(manifest, pairs, evidence, lean)
    ):
        return reason
    return _about_a_tie(manifest, pairs, evidence) if evidence.decision == "equivalent" else None


def _about_the_score(
    manifest: Manifest, pairs: Sequence[Pair], evidence: Evidence, lean: PartsDecision
) -> str | None:
    substance, completion = lean(SUBSTANCE, margin_of(manifest)), lean({"completion": 1}, 0)
    if evidence.decision == "equivalent":
        if substance in ("better", "worse"):
            return "The answers differ, but tokens, tool calls and time even out the score."
        reason = "The hard checks differ, but the judge and the overhead even out the score."
        return reason if completion in ("better", "worse") else None
    if substance != evidence.decision:
        return (
            "The answers are not shown to differ by the margin: "
            "the gap rests on tokens, tool calls and time."
        )
    if {completion, evidence.decision} == {"better", "worse"}:
        return "The judge and the hard checks point in opposite directions."
    passes = [r for pair in pairs for arm in pair.trials for r in pair.assertions(arm) if r.passed]
    if sum(not result.quote_found for result in passes) * 2 > len(passes):
        return "Most of the judge's quotes are not in the responses. Try another --judge-model."
    return None


def _about_a_tie(manifest: Manifest, pairs: Sequence[Pair], evidence: Evidence) -> str | None:
    trials = [trial for pair in pairs for trial in pair.trials.values()]
    # Finding no difference proves little if none could have shown.
    if sum(trial.gave_up for trial in trials) * 2 > len(trials):
        return "Most responses ran into a limit, so the arms were hardly compared."
    if {trial.skill_loaded for trial in trials} - {None} == {False}:
        return "The skill never loaded, so its content was not put to the test."
    health = judge_health(pairs)
    if health and (health.order_disagreement_rate or 0) > BLIND_JUDGE_RATE:
        return "The judge went by position, not content. Try another --judge-model."
    if evidence.sample_size < (fewest := fewest_for_equivalence(manifest)):
        return (
            "No difference showed, but so few cases can all tie by luck. "
            f"About {fewest} cases in all would settle it."
        )
    return None


def fewest_for_equivalence(manifest: Manifest) -> int:
    """A skill that mends one case in ten leaves no mark on most suites of five."""
    margins = METRICS[manifest.metric].rules_out
    return cases_to_meet(margins * margin_of(manifest), manifest.alpha) if margins else 0
