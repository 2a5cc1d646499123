"""From any result to its measurements, one per skill."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from skillverdict.features.batch.result import Batch
from skillverdict.features.bench.result import BenchResult, SkillReport
from skillverdict.features.pipeline.result import PipelineResult
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.records.measurement import CaseLevel, Measurement
from skillverdict.records.rubric import as_share
from skillverdict.run.run_folder import folder_around
from skillverdict.support.basics.stats import mean
from skillverdict.support.parsing.codec import digest, encode
from skillverdict.support.system.paths import names_below
from skillverdict.verdict.result import Result, Variant

SHARE_MARGIN = 0.1


def measurements(record: object) -> Iterator[Measurement]:
    match record:
        case Result():
            yield _of_verdict(record)
        case TriggerResult():
            yield _of_triggers(record)
        case SkillReport():
            yield _of_bench(record)
        case BenchResult():
            yield from map(_of_bench, record.reports)
        case Batch():
            yield from (_of_verdict(member.result) for member in record.skills if member.result)
        case PipelineResult():
            yield from (_of_triggers(skill.dynamic) for skill in record.ranking if skill.dynamic)


def _of_verdict(result: Result) -> Measurement:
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


def _of_triggers(result: TriggerResult) -> Measurement:
    metadata = result.metadata
    return Measurement(
        skill=metadata.skill_name,
        path=metadata.skill,
        mode=metadata.mode,
        timestamp=metadata.timestamp,
        run_dir=metadata.run_dir,
        metric=metadata.mode,
        margin=SHARE_MARGIN,
        skill_version=metadata.fingerprints["skill"],
        suite=metadata.fingerprints["suite"],
        model=f"{metadata.response_model} on {metadata.backend}",
        judge="",
        setup=digest([metadata.fingerprints["setup"], metadata.alongside]),
        usable=result.measured and not metadata.synthetic,
        figures={
            "level": result.pass_rate.value,
            "precision": result.precision.value,
            "recall": result.recall.value,
            "costUsd": result.cost_usd,
        },
        cases={
            digest([case.prompt, case.should_trigger]): CaseLevel(
                case.id, float(case.status == "pass")
            )
            for case in result.cases
            if case.status != "error"
        },
        batch=str(folder_around(Path(metadata.run_dir)) or ""),
        limits=metadata.fingerprints.get("limits", ""),
        backend_version=metadata.fingerprints.get("backend", ""),
    )


def _of_bench(report: SkillReport) -> Measurement:
    runs: dict[tuple[str, str], list[float]] = {}
    for task in report.tasks:
        if task.score is not None:
            runs.setdefault((task.fingerprint, task.label), []).append(task.score)
    return Measurement(
        skill=report.id,
        path=report.path,
        mode="bench",
        timestamp=report.timestamp,
        run_dir=report.run_dir,
        metric="bench",
        margin=SHARE_MARGIN,
        skill_version=report.digest,
        suite=report.benchmark_digest,
        model=report.adapter,
        judge="",
        setup=report.benchmark,
        usable=report.measured and not report.synthetic,
        figures={"level": report.metrics.partial_score} | encode(report.metrics),
        cases={key: CaseLevel(label, fmean(scores)) for (key, label), scores in runs.items()},
        withheld=report.withheld,
    )
