"""The report of a dry run."""

from collections.abc import Sequence

from skillverdict.reports.page import Page, Paragraph, Steps, Table, Title, Warnings
from skillverdict.run.prices import total
from skillverdict.stages.dry_run_page import ANSWER_TOKENS, JUDGE_REPLY_TOKENS, BenchPlan, Plan
from skillverdict.support.basics.figures import dollars
from skillverdict.support.basics.text import count

ASSUMPTIONS = (
    f"The estimate assumes answers of {ANSWER_TOKENS:,} tokens and judge replies of "
    f"{JUDGE_REPLY_TOKENS}. An agent that opens many files can cost several times that; "
    "--budget sets a limit."
)


def plan_page(plan: Plan) -> Page:
    rows = [
        [
            call.purpose,
            f"{call.model} on {call.backend}",
            f"{call.count:,}",
            dollars(call.estimated_cost_usd),
        ]
        for call in plan.calls
    ]
    calls = sum(call.count for call in plan.calls)
    rows.append(["total", "", f"{calls:,}", dollars(plan.estimated_cost_usd)])
    return [
        Title(f"{plan.skill_name}: dry run, nothing was spent"),
        Paragraph(
            f"{count(plan.total_prompts, 'case')} from {plan.prompts_file}, "
            f"{count(plan.runs, 'run')} each, in {plan.mode} mode, decided on {plan.metric}."
        ),
        Table(["", "Model", "Calls", "Estimated cost"], rows, text_columns=2),
        Paragraph(ASSUMPTIONS),
        Warnings([*plan.warnings, *plan.suite_diagnosis]),
    ]


def pipeline_plan_page(skills: int, to_draft: int, plans: Sequence[Plan]) -> Page:
    calls = sum(call.count for plan in plans for call in plan.calls)
    cost = dollars(total(plan.estimated_cost_usd for plan in plans))
    steps = [
        f"Lint and scan {count(skills, 'skill')}.",
        f"Draft prompts for {to_draft} of them.",
        f"Run {count(calls, 'trial')} on {len(plans)} of them, for about {cost}.",
        "Analyse the traces, rank the skills and write the report.",
    ]
    return [Title("Pipeline: dry run, nothing was spent"), Steps(steps), Paragraph(ASSUMPTIONS)]


def bench_plan_page(plan: BenchPlan) -> Page:
    summary = (
        f"{count(plan.tasks, 'task')} of {plan.benchmark}, {count(plan.runs, 'run')} each, on "
        f"{', '.join(plan.skills)}; {count(plan.judge_calls, 'judge call')}."
    )
    broken = Warnings(list(plan.broken.values()))
    return [Title("Dry run: nothing was run"), Paragraph(summary), broken]
