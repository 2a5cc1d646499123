"""The ranking of a collection, with each skill's findings and trials behind it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from skillverdict.features.audit.page import skill_blocks
from skillverdict.features.audit.result import by_severity
from skillverdict.features.pipeline.result import COMPOSITE_WEIGHTS, PipelineResult, RankedSkill
from skillverdict.features.triggers.kind import trigger_measurement
from skillverdict.features.triggers.page import trigger_page
from skillverdict.reports import blocks
from skillverdict.reports.blocks import Page
from skillverdict.reports.kind import Kind
from skillverdict.run.prices import known_total
from skillverdict.stages.dry_run_page import ASSUMPTIONS, Plan
from skillverdict.support.basics.figures import dollars, number
from skillverdict.support.basics.text import count


def pipeline_page(result: PipelineResult, folder: Path | None) -> Page:
    rows = [
        [
            str(skill.rank),
            skill.name,
            number(skill.composite),
            *(number(part, 0) for part in skill.parts.values()),
            str(_grave(skill)),
        ]
        for skill in result.ranking
    ]
    header = [
        "#",
        "Skill",
        "Composite",
        *(name.capitalize() for name in COMPOSITE_WEIGHTS),
        "Alerts",
    ]
    shares = ", ".join(f"{weight:.0%} {name}" for name, weight in COMPOSITE_WEIGHTS.items())
    facts = [
        ("Backend", result.backend or "none"),
        ("Cost", dollars(result.cost_usd)),
        ("Folder", result.run_dir),
    ]
    return [
        blocks.Title(
            blocks.mark_synthetic(f"{count(len(rows), 'skill')} audited", result.synthetic)
        ),
        blocks.Paragraph(
            f"The composite is {shares}. It does not say whether a skill "
            "improves answers; the eval command does."
        ),
        blocks.Warnings(result.warnings),
        blocks.Table(header, rows, text_columns=2, sortable=True),
        blocks.Paragraph("Alerts are high and critical findings."),
        blocks.Facts(facts),
        *(
            blocks.Details(
                f"{skill.rank}. {skill.name}",
                partial(_details, skill, folder),
                number(skill.composite),
                "bad" if _grave(skill) else "neutral",
            )
            for skill in result.ranking
        ),
    ]


def pipeline_plan_page(skills: int, to_draft: int, plans: Sequence[Plan]) -> Page:
    calls = sum(call.count for plan in plans for call in plan.calls)
    cost = dollars(known_total(plan.estimated_cost_usd for plan in plans))
    steps = [
        f"Lint and scan {count(skills, 'skill')}.",
        f"Draft prompts for {to_draft} of them.",
        f"Run {count(calls, 'trial')} on {len(plans)} of them, for about {cost}.",
        "Analyse the traces, rank the skills and write the report.",
    ]
    return [
        blocks.Title("Pipeline: dry run, nothing was spent"),
        blocks.Steps(steps),
        blocks.Paragraph(ASSUMPTIONS),
    ]


def _grave(skill: RankedSkill) -> int:
    return sum(
        each.severity in ("critical", "high")
        for each in {*skill.lint.findings, *skill.security_findings}
    )


def _details(skill: RankedSkill, folder: Path | None) -> Page:
    findings = by_severity([*skill.security_findings, *skill.lint.findings])
    page = skill_blocks(replace(skill.lint, findings=findings), verbose=True)
    page.append(blocks.Heading("Triggers and probes"))
    if not skill.dynamic:
        return [*page, blocks.Paragraph(f"Not run: {skill.note}")]
    own = folder / skill.folder if folder and skill.folder else None
    return [*page, *trigger_page(skill.dynamic, own)]


PIPELINE = Kind(
    PipelineResult,
    pipeline_page,
    lambda result: [trigger_measurement(s.dynamic) for s in result.ranking if s.dynamic],
)
