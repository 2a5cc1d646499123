"""The list of installed skills."""

from collections.abc import Iterator, Sequence

from skillverdict.core.results.inventory import Installed
from skillverdict.reports.page import Page, Paragraph, Table, Title, Warnings
from skillverdict.support.basics.text import count


def inventory_page(skills: Sequence[Installed]) -> Page:
    title = Title(f"{count(len(skills), 'installed skill')}")
    if not skills:
        return [title, Paragraph("--verbose shows where they were looked for.")]
    rows = [
        [skill.full_name, skill.scope, ", ".join(skill.platforms), skill.path] for skill in skills
    ]
    return [
        title,
        Table(["Skill", "Scope", "Agents", "Path"], rows, 4, sortable=True),
        Warnings(list(dict.fromkeys(_flags(skills)))),
    ]


def _flags(skills: Sequence[Installed]) -> Iterator[str]:
    for skill in skills:
        if skill.duplicates:
            yield (
                f"Duplicate name `{skill.name}`: "
                f"{', '.join(sorted([skill.path, *skill.duplicates]))}"
            )
        for platform, winner in skill.shadowed_by.items():
            yield f"Shadowed in {platform}: {skill.path}, by {winner}"
        if skill.problem:
            yield f"Agents may skip this one. {skill.problem}"
