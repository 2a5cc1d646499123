"""A benchmark as measurements."""

from statistics import fmean

from skillverdict.features.bench.page import bench_page, skill_report_page
from skillverdict.features.bench.result import BenchResult, SkillReport
from skillverdict.features.bench.summary import summarise_bench
from skillverdict.records.measurement import SHARE_MARGIN, CaseLevel, Measurement
from skillverdict.reports.kind import Kind
from skillverdict.support.parsing.codec import encode


def bench_measurement(report: SkillReport) -> Measurement:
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


BENCH = Kind(
    BenchResult,
    lambda result, _: bench_page(result),
    lambda result: map(bench_measurement, result.reports),
)
BENCH_SKILL = Kind(
    SkillReport,
    lambda report, _: skill_report_page(report),
    lambda report: [bench_measurement(report)],
    summarise=summarise_bench,
)
