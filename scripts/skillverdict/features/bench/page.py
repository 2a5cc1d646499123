"""The reports on executable skills: benchmarks, selections and searches."""

from collections.abc import Iterator, Sequence

from skillverdict.features.bench.result import (
    BenchPlan,
    BenchResult,
    Metrics,
    Selection,
    SkillReport,
    TaskResult,
)
from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block, Page
from skillverdict.support.basics.figures import number, percent
from skillverdict.support.basics.text import count, preview

MAX_FAILURES_SHOWN = 10

_HEADER = ("Completion", "Score", "Errors", "Consistency", "P95 ms", "Composite")


def bench_page(result: BenchResult) -> Page:
    synthetic = any(report.synthetic for report in result.reports)
    ordered = sorted(result.reports, key=lambda report: -(report.metrics.composite or 0))
    page: list[Block] = [
        blocks.Title(
            blocks.mark_synthetic(
                f"{count(len(ordered), 'skill')} on {result.benchmark}", synthetic
            ),
            "bad" if result.exit_code else "neutral",
        ),
        blocks.Table(
            ["Skill", *_HEADER],
            [[report.id, *_row(report.metrics, report.measured)] for report in ordered],
            sortable=True,
        ),
        blocks.Warnings(list(result.broken.values())),
    ]
    selection = result.selection
    is_choosy = len(selection.selected) < sum(
        report.measured and not report.synthetic for report in ordered
    )
    page += (
        selection_page(selection) if is_choosy else [blocks.Paragraph(" ".join(selection.notes))]
    )
    for report in ordered:
        page += [blocks.Heading(report.id), *_details(report)]
    return [*page, blocks.Facts([("Folder", result.run_dir)])]


def skill_report_page(report: SkillReport) -> Page:
    table = blocks.Table(["Skill", *_HEADER], [[report.id, *_row(report.metrics, report.measured)]])
    return [blocks.Title(f"{report.id} on {report.benchmark}"), table, *_details(report)]


def selection_page(selection: Selection) -> Page:
    rows = [
        [
            str(choice.rank),
            choice.id,
            choice.path,
            percent(choice.figures["completionRate"]),
            number(choice.figures["latencyP95Ms"], 0),
            number(choice.figures["compositeScore"], 3),
        ]
        for choice in selection.selected
    ]
    table = blocks.Table(
        ["#", "Skill", "Path", "Completion", "P95 ms", "Composite"], rows, 3, sortable=True
    )
    return [
        blocks.Heading(f"Selected by {selection.sort_by}: {count(len(rows), 'skill')}"),
        *([table] if rows else []),
        blocks.Warnings(selection.notes),
        blocks.Facts([("Left out", reason) for reason in selection.rejected.values()]),
    ]


def _row(metrics: Metrics, measured: bool = True) -> Sequence[str]:
    if not measured:
        return ["n/a"] * len(_HEADER)
    return (
        percent(metrics.completion_rate),
        number(metrics.score, 2),
        percent(metrics.error_rate),
        number(metrics.consistency, 2),
        number(metrics.p95_ms, 0),
        number(metrics.composite, 3),
    )


def _details(report: SkillReport) -> Iterator[Block]:
    if report.passed is not None:
        gate = "passed" if report.passed else "FAILED: completion is below --min-completion"
        yield blocks.Facts([("Gate", gate)])
    yield blocks.Warnings(report.warnings)
    if report.by_tag and report.measured:
        yield blocks.Table(
            ["Tag", *_HEADER], [[tag, *_row(metrics)] for tag, metrics in report.by_tag.items()]
        )
    failed = {task.id: task for task in report.tasks if task.status != "pass"}
    shown = list(failed.values())[:MAX_FAILURES_SHOWN]
    yield blocks.Facts(
        [(f"{task.id} ({task.status})", preview(task.detail, 200)) for task in shown]
    )
    yield blocks.Paragraph(
        f"And {len(failed) - len(shown)} more." if len(failed) > len(shown) else ""
    )
    rows = list(map(_task_row, report.tasks))
    yield blocks.Details.of(
        "Every task",
        [blocks.Table(["Task", "Run", "Status", "Detail", "Score", "ms"], rows, 4, sortable=True)],
    )


def bench_plan_page(plan: BenchPlan) -> Page:
    summary = (
        f"{count(plan.tasks, 'task')} of {plan.benchmark}, {count(plan.runs, 'run')} each, on "
        f"{', '.join(plan.skills)}; {count(plan.judge_calls, 'judge call')}."
    )
    broken = blocks.Warnings(list(plan.broken.values()))
    return [blocks.Title("Dry run: nothing was run"), blocks.Paragraph(summary), broken]


def _task_row(task: TaskResult) -> list[str]:
    said = [task.id, str(task.run), task.status, preview(task.detail, 200)]
    return [*said, number(task.score, 2), number(task.latency_ms, 0)]
