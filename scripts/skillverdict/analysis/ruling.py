"""The verdict: the decision, the simple winner beside it, and the gate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from skillverdict.analysis.decision import cases_needed, leader, weigh
from skillverdict.analysis.doubts import doubt, fewest_for_equivalence
from skillverdict.analysis.metrics import METRICS, margin_of
from skillverdict.analysis.pairs import Pair
from skillverdict.core import figures
from skillverdict.core.manifest import Manifest
from skillverdict.core.results import Evidence, Gate, Losses, Verdict, Winner
from skillverdict.core.stats import fewest_cases
from skillverdict.core.text import count

_MANY_CASES = 500
_SENTENCES = {
    "better": "{Candidate} {does_better}.",
    "worse": "{Candidate} {does_worse}.",
    "equivalent": "{Candidate} makes no difference as large as {margin}.",
}
_VERBS = {
    "cost": ("makes answers cheaper", "makes answers dearer"),
    "latency": ("makes answers faster", "makes answers slower"),
}


def too_many_lost(lost: int, planned: int) -> bool:
    return lost * 5 > planned


def count_losses(pairs: Sequence[Pair]) -> Losses:
    origins = Counter(str(pair.loss.origin) for pair in pairs if pair.loss)
    return Losses(len(pairs), origins.total(), dict(origins))


def rule(
    manifest: Manifest,
    pairs: Sequence[Pair],
    leads: dict[str, list[float]],
    quality_delta: float | None,
) -> Verdict:
    settings, margin = manifest.settings, margin_of(manifest)
    lost = count_losses(pairs).lost_pairs
    measured = not too_many_lost(lost, len(pairs))

    def test(sample: Sequence[float]) -> tuple[Evidence, str | None]:
        evidence = weigh(sample, margin, settings.alpha)
        unmeasured = f"Could not measure: {lost} of {count(len(pairs), 'pair')} had no result."
        obstacle = doubt(manifest, pairs, evidence) if measured else unmeasured
        return replace(evidence, decision="inconclusive") if obstacle else evidence, obstacle

    per_case = [fmean(runs) for runs in leads.values()]
    pooled = test([lead for runs in leads.values() for lead in runs]) if settings.runs > 1 else None
    evidence, obstacle = pooled if pooled and settings.unit == "run" else test(per_case)
    needed = None
    if evidence.decision == "inconclusive" and not obstacle:
        needed = cases_needed(per_case, margin, settings.alpha)
        if needed and abs(evidence.lead or 0) < margin:
            needed = max(needed, fewest_for_equivalence(manifest))
    return Verdict(
        **vars(evidence),
        winner=_winner(manifest, pairs, evidence, quality_delta) if measured else None,
        message=obstacle or _message(manifest, evidence, needed),
        measured=measured,
        candidate=manifest.candidate.label,
        metric=manifest.metric,
        margin=margin,
        confidence_level=settings.confidence_level,
        unit=settings.unit,
        cases_needed=needed,
        on_these_cases=pooled[0] if pooled else None,
        gate=_gate(manifest, evidence, measured),
    )


def subject(manifest: Manifest) -> str:
    return "the skill" if manifest.mode == "baseline" else "the new version"


def _winner(
    manifest: Manifest, pairs: Sequence[Pair], evidence: Evidence, quality_delta: float | None
) -> Winner | None:
    if not too_many_lost(sum(not pair.judgments for pair in pairs), len(pairs)):
        return leader(quality_delta, METRICS["quality"].margin)
    towards_a = 1 if manifest.candidate.label == "A" else -1
    return leader(evidence.lead and evidence.lead * towards_a, margin_of(manifest))


def _gate(manifest: Manifest, evidence: Evidence, measured: bool) -> Gate | None:
    fail_on = manifest.settings.fail_on
    if fail_on == "never":
        return None
    passed = evidence.decision != "worse" if fail_on == "worse" else evidence.decision == "better"
    enough = evidence.sample_size >= fewest_cases(manifest.settings.alpha)
    return Gate(fail_on, passed if measured else None, enough)


def _message(manifest: Manifest, evidence: Evidence, needed: int | None) -> str:
    if evidence.decision == "inconclusive":
        return _undecided(manifest, evidence.lead or 0, needed)
    better, worse = _VERBS.get(manifest.metric, ("improves the answers", "makes the answers worse"))
    sentence = _SENTENCES[evidence.decision].format(
        Candidate=subject(manifest).capitalize(),
        does_better=better,
        does_worse=worse,
        margin=figures.lead_with_unit(manifest.metric, margin_of(manifest), signed=False),
    )
    pooled = manifest.settings.unit == "run" and manifest.settings.runs > 1
    return sentence.removesuffix(".") + ", on these cases only." if pooled else sentence


def _undecided(manifest: Manifest, lead: float, needed: int | None) -> str:
    name = subject(manifest).capitalize()
    if not lead:
        standing = "Neither side leads, but a real difference is not ruled out."
    elif abs(lead) < margin_of(manifest):
        side = "leads" if lead > 0 else "trails"
        standing = f"{name} {side} by less than the margin, but a larger gap is not ruled out."
    else:
        standing = f"{name} {'leads' if lead > 0 else 'trails'}, but that could be chance."
    if needed is None or needed > _MANY_CASES:
        return f"{standing} Over {_MANY_CASES} cases might not settle it."
    return f"{standing} About {needed} cases in all would settle it."
