"""The ranking of a collection, with each skill's findings and trials behind it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from skillverdict.features.audit.page import skill_blocks
from skillverdict.features.audit.result import by_severity
from skillverdict.features.pipeline.result import WEIGHTS, PipelineResult, RankedSkill
from skillverdict.reports.page import (
    Details,
    Facts,
    Heading,
    Page,
    Paragraph,
    Table,
    Title,
    Warnings,
    marked,
)
from skillverdict.support.basics.figures import dollars, number
from skillverdict.support.basics.text import count


def pipeline_page(result: PipelineResult, trials: Callable[[RankedSkill], Page]) -> Page:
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
    header = ["#", "Skill", "Composite", *(name.capitalize() for name in WEIGHTS), "Alerts"]
    shares = ", ".join(f"{weight:.0%} {name}" for name, weight in WEIGHTS.items())
    facts = [
        ("Backend", result.backend or "none"),
        ("Cost", dollars(result.cost_usd)),
        ("Folder", result.run_dir),
    ]
    return [
        Title(marked(f"{count(len(rows), 'skill')} audited", result.synthetic)),
        Paragraph(
            f"The composite is {shares}. It does not say whether a skill "
            "improves answers; the eval command does."
        ),
        Warnings(result.warnings),
        Table(header, rows, text_columns=2, sortable=True),
        Paragraph("Alerts are high and critical findings."),
        Facts(facts),
        *(
            Details(
                f"{skill.rank}. {skill.name}",
                partial(_details, skill, trials),
                number(skill.composite),
                "bad" if _grave(skill) else "neutral",
            )
            for skill in result.ranking
        ),
    ]


def _grave(skill: RankedSkill) -> int:
    return sum(
        each.severity in ("critical", "high")
        for each in {*skill.lint.findings, *skill.security_findings}
    )


def _details(skill: RankedSkill, trials: Callable[[RankedSkill], Page]) -> Page:
    findings = by_severity([*skill.security_findings, *skill.lint.findings])
    page = skill_blocks(replace(skill.lint, findings=findings), verbose=True)
    page.append(Heading("Triggers and probes"))
    return [*page, *(trials(skill) if skill.dynamic else [Paragraph(f"Not run: {skill.note}")])]
