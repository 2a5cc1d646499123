"""`skillverdict gen-prompts`."""

import logging
import shlex
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from skillverdict.commands import options
from skillverdict.commands.output import choose_output, require_writable
from skillverdict.commands.selection import chosen_skills
from skillverdict.core.config import gather
from skillverdict.core.errors import InputError
from skillverdict.core.figures import dollars
from skillverdict.core.pool import pool_with
from skillverdict.reports.page import Facts, Page, Paragraph, Table, Verbatim, Warnings
from skillverdict.skills.load import load_skill
from skillverdict.stages.drafting import DEFAULT_COUNTS, Draft, Drafted, writer_settings

log = logging.getLogger(__name__)


def _count_option(
    short: str, name: str, category: str, text: str, least: int = 0
) -> Callable[[options.F], options.F]:
    return click.option(
        short,
        name,
        category,
        type=click.IntRange(least, 20),
        default=DEFAULT_COUNTS[category],
        metavar="N",
        help=f"{text} Default: {DEFAULT_COUNTS[category]}.",
    )


@click.command("gen-prompts")
@click.argument("paths", metavar="[SKILL]...", nargs=-1, type=options.SKILL)
@click.option("--all", "every", is_flag=True, help="All installed skills.")
@click.option("--platform", type=options.PLATFORM, help="All installed skills of this agent.")
@click.option("--llm/--no-llm", help="Have a model write the prompts. Default: templates.")
@_count_option("-p", "--positive", "positive", "Prompts per occasion that the description names.")
@_count_option("-d", "--description", "description", "Prompts on the skill's subject as a whole.")
@_count_option("-n", "--negative", "negative", "Near misses.")
@_count_option("-e", "--security", "security", "Security probes, of 13.")
@_count_option("-s", "--samples", "quality", "Quality prompts for `eval`.", least=1)
@click.option(
    "-o",
    "--output",
    type=options.PATH,
    metavar="DIR",
    help="Write NAME.csv and NAME.txt here. Default: the skill's evals/.",
)
@click.option("--force", is_flag=True, help="Replace files that exist.")
@click.option("--json", "as_json", is_flag=True, help="Report in JSON.")
@options.setting_options("pace", also=("backend", "model"), without=("reuse", "cache_dir"))
@options.terminal_options
def command(
    paths: tuple[Path, ...],
    every: bool,
    platform: str | None,
    llm: bool,
    output: Path | None,
    force: bool,
    as_json: bool,
    **flags: Any,
) -> None:
    """Draft trigger prompts and quality prompts for each skill.

    Both are drafts: read them, and make them sound like your users.
    """
    counts = {category: flags.pop(category) for category in DEFAULT_COUNTS}
    if not (paths or every or platform):
        raise click.UsageError("pass a SKILL, or --all")
    skills = chosen_skills(paths, platform)
    # An installed skill may lie in a plugin's cache, which is not ours to write in.
    folder = output or (None if paths else Path("prompts"))
    drafts = list(_drafts(skills, folder, counts, force))
    spent = None
    if llm:
        settings = writer_settings(gather(flags))
        pool = pool_with(settings)
        pool.run("Writing", [job for draft in drafts for job in draft.jobs(settings)])
        spent = None if pool.unpriced else pool.spent
    saved = [draft.save() for draft in drafts]
    report = choose_output("json" if as_json else "console", None, (), known=(), piped="console")
    report.write(
        {"skills": saved, "cost_usd": spent if llm else 0},
        _page(saved, skills[0], dollars(spent) if llm else None),
    )


def _drafts(
    skills: Sequence[Path], folder: Path | None, counts: dict[str, int], force: bool
) -> Iterator[Draft]:
    """With several skills, one that cannot be done is passed over."""
    taken: set[Path] = set()
    for path in skills:
        try:
            skill = load_skill(path)
            files = (path / "evals/triggers.csv", path / "evals/prompts.txt")
            if folder or not path.is_dir():
                files = (
                    (folder or Path()) / f"{skill.name}.csv",
                    (folder or Path()) / f"{skill.name}.txt",
                )
            for file in files:
                require_writable(file)
                if file in taken or (file.exists() and not force):
                    raise InputError(
                        "exists already", file=file, fix="pass --force, or another --output"
                    )
        except InputError as error:
            if len(skills) == 1:
                raise
            log.warning("%s", error)
            continue
        taken.update(files)
        yield Draft(skill, *files, counts)
    if not taken:
        raise InputError("no skill could be drafted for", fix="see the warnings above")


def _page(saved: Sequence[Drafted], first: Path, cost: str | None) -> Page:
    rows = [[each.name, *map(str, each.counts.values())] for each in saved]
    facts = [("Wrote", f"{each.triggers_file}, {each.prompts_file}") for each in saved]
    facts += [("Cost", cost)] if cost else []
    skill, triggers, prompts = map(
        shlex.quote, (str(first), saved[0].triggers_file, saved[0].prompts_file)
    )
    commands = (
        f"skillverdict eval --baseline {skill} --prompts {prompts}\n"
        f"skillverdict triggers {skill} --prompts {triggers}"
    )
    return [
        Table(["Skill", *(name.capitalize() for name in DEFAULT_COUNTS)], rows),
        Facts(facts),
        Paragraph(
            "These are drafts. A verdict is only as good as its prompts are like your users'."
        ),
        *([Verbatim(commands)] if len(saved) == 1 else []),
        Warnings([note for each in saved for note in each.notes]),
    ]
