"""Puts a run's whole result together."""

from collections.abc import Sequence
from dataclasses import replace

from skillverdict.analysis.advice import recommend
from skillverdict.analysis.caveats import caveats
from skillverdict.analysis.conduct import judge_health, performance
from skillverdict.analysis.metrics import leads_by_case
from skillverdict.analysis.pairs import ARMS, Pair, by_case, line_up
from skillverdict.analysis.ruling import count_losses, rule
from skillverdict.analysis.tally import Tally
from skillverdict.analysis.variants import averages, variant
from skillverdict.core.manifest import Manifest
from skillverdict.core.records import Judgment
from skillverdict.core.results import CaseResult, CheckSummary, Metadata, Result, Variant
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.stats import mean


def summarise(run: RunFolder, tally: Tally, stopped: str | None = None) -> Result:
    manifest, trials, judgments = run.manifest, run.trials(), run.judgments()
    pairs = line_up(manifest, trials, judgments, tally)
    leads = leads_by_case(manifest, pairs)
    reviews = {
        arm.label: judgments.get(key)
        for arm in manifest.arms
        if (key := manifest.practices_key(arm))
    }
    practices = {arm: review for arm, review in reviews.items() if review and not review.error}
    planned = [
        trials.get(key) for pair in pairs for key in manifest.trial_keys(pair.case, pair.run)
    ]
    overall = averages(*_variants(manifest, pairs, practices), tally)
    result = Result(
        metadata=_metadata(run, evaluated=len(leads)),
        verdict=rule(manifest, pairs, leads, overall.quality_delta),
        warnings=(),
        recommendations=(),
        averages=overall,
        performance={arm: performance([t for t in planned if t and t.arm == arm]) for arm in ARMS},
        judge=judge_health(pairs),
        losses=count_losses(pairs),
        practices_explanations={arm: _reason(review) for arm, review in practices.items()},
        prompts=tuple(
            _case_result(index, manifest, runs, leads.get(case, []), practices)
            for index, (case, runs) in enumerate(by_case(pairs).items(), 1)
        ),
    )
    warnings = list(caveats(manifest, pairs, tally, result))
    if stopped and not any(stopped in warning for warning in warnings):
        warnings.append(f"Stopped early: {stopped}.")
    if result.verdict.measured:
        warnings += [_unreviewed(arm, reviews[arm]) for arm in reviews if arm not in practices]
    advice = tuple(recommend(manifest, pairs, result))
    return replace(result, warnings=tuple(warnings), recommendations=advice)


def _variants(
    manifest: Manifest, pairs: Sequence[Pair], practices: dict[str, Judgment]
) -> tuple[Variant, Variant]:
    a, b = (variant(manifest, arm, pairs, practices.get(arm.label)) for arm in manifest.arms)
    return a, b


def _case_result(
    index: int,
    manifest: Manifest,
    runs: Sequence[Pair],
    leads: Sequence[float],
    practices: dict[str, Judgment],
) -> CaseResult:
    case = runs[0].case
    a, b = _variants(manifest, runs, practices)
    return CaseResult(
        index=index,
        id=case.id,
        label=case.label,
        lead=mean(leads),
        variant_a=a,
        variant_b=b,
        checks=_check_summaries([pair for pair in runs if pair.trials]),
        explanation=next((pair.judgments[0].explanation for pair in runs if pair.judgments), None),
        claude_practices_explanation=_reason(practices["A"]) if "A" in practices else None,
        errors=tuple(f"{pair.loss.origin}: {pair.loss.message}" for pair in runs if pair.loss),
    )


def _check_summaries(runs: Sequence[Pair]) -> tuple[CheckSummary, ...]:
    return tuple(
        CheckSummary(
            check.label,
            {
                arm: sum(p.trials[arm].checks[position].passed for p in runs) / len(runs)
                for arm in ARMS
            },
        )
        for position, check in enumerate(runs[0].trials["A"].checks if runs else ())
    )


def _metadata(run: RunFolder, evaluated: int) -> Metadata:
    manifest, settings = run.manifest, run.manifest.settings
    source_a, source_b = (arm.skill.source if arm.skill else None for arm in manifest.arms)
    return Metadata(
        mode=manifest.mode,
        perspective=settings.perspective,
        timestamp=manifest.created,
        backend=settings.backend,
        response_model=settings.model,
        judge_backend=settings.judge_backend if manifest.judges else None,
        judge_model=settings.judge_model if manifest.judges else None,
        skill_name=manifest.skill.name,
        skill_a=source_a,
        skill_b=source_b,
        arm_titles={arm.label: arm.title for arm in manifest.arms},
        prompts_file=manifest.suite.source,
        total_prompts=len(manifest.cases),
        evaluated=evaluated,
        failed=len(manifest.cases) - evaluated,
        runs=settings.runs,
        load=settings.load,
        synthetic=manifest.synthetic,
        quality_dimensions=tuple(manifest.rubrics["quality"].names),
        practices_dimensions=tuple(manifest.rubrics["practices"].names),
        run_dir=str(run.path),
        versions=manifest.versions,
    )


def _reason(review: Judgment) -> str:
    return review.reasons[review.arms[0]]


def _unreviewed(arm: str, review: Judgment | None) -> str:
    why = review.error.message.rstrip(".") if review and review.error else "it has not been run"
    return f"The practices judge gave no scores for {arm}: {why}."
