"""The verdict as a kind of result, and as a measurement for the history."""

from pathlib import Path

from skillverdict.records.measurement import CaseLevel, Measurement
from skillverdict.records.rubric import as_share
from skillverdict.reports.junit import to_junit
from skillverdict.reports.kind import Kind
from skillverdict.run.run_folder import folder_around
from skillverdict.support.basics.stats import mean
from skillverdict.support.system.paths import names_below
from skillverdict.verdict.pages.case_page import case_files
from skillverdict.verdict.pages.junit import junit_cases
from skillverdict.verdict.pages.verdict_page import verdict_page
from skillverdict.verdict.result import Result, Variant
from skillverdict.verdict.summary import summarise


def verdict_measurement(result: Result) -> Measurement:
    metadata, verdict = result.metadata, result.verdict
    candidate, control = verdict.candidate, "B" if verdict.candidate == "A" else "A"
    own = result.averages.variant(candidate)
    cases = {
        case.fingerprint: CaseLevel(
            case.label, level, _level(verdict.metric, case.variant(control)), case.lead
        )
        for case in result.prompts
        if case.lead is not None
        and (level := _level(verdict.metric, case.variant(candidate))) is not None
    }
    served = ", ".join(metadata.served_models) or metadata.response_model
    is_expense = verdict.metric in ("cost", "latency")
    scale = abs(mean(case.level for case in cases.values()) or 0) if is_expense else 1
    path = (metadata.skill_a if candidate == "A" else metadata.skill_b) or ""
    return Measurement(
        skill=metadata.skill_name,
        path=path,
        mode=metadata.mode,
        timestamp=metadata.timestamp,
        run_dir=metadata.run_dir,
        metric=verdict.metric,
        margin=verdict.margin * scale,
        skill_version=metadata.fingerprints["skill"],
        suite=metadata.fingerprints["suite"],
        model=f"{served} on {metadata.backend}",
        judge=metadata.fingerprints["judge"],
        setup=metadata.fingerprints["setup"],
        usable=verdict.measured and not metadata.synthetic,
        figures={
            "lead": verdict.lead,
            "level": mean(case.level for case in cases.values()),
            "controlLevel": mean(case.control for case in cases.values()),
            "completionRate": own.completion_rate if own.checks_passed is not None else None,
            "loadRate": result.performance[candidate].load_rate,
            "costUsd": result.averages.cost.total_spend_usd,
        },
        cases=cases,
        decision=verdict.decision,
        interval=verdict.interval,
        withheld=names_below(Path(path), [Path(metadata.prompts_file)]),
        batch=str(folder_around(Path(metadata.run_dir)) or ""),
        limits=metadata.fingerprints.get("limits", ""),
        backend_version=metadata.fingerprints.get("backend", ""),
    )


def _level(metric: str, variant: Variant) -> float | None:
    """The improvement score is a comparison, so an arm's own level comes from its ratings."""
    if metric == "improvement":
        rating = variant.overall_score and as_share(variant.overall_score)
        return mean([rating, variant.checks_passed, variant.assertions_passed])
    if metric in ("cost", "latency"):
        expense = variant.cost.estimated_cost_usd if metric == "cost" else variant.seconds
        return None if expense is None else -expense
    return variant.quality_total if metric == "quality" else variant.checks_passed


VERDICT = Kind(
    Result,
    verdict_page,
    lambda result: [verdict_measurement(result)],
    {"junit": lambda r: to_junit([(r.metadata.skill_name, junit_cases(r.status, r))])},
    summarise,
    case_files,
)
