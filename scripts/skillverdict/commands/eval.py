"""`skillverdict eval`, also known as scripts/eval-skill-quality."""

import logging
from pathlib import Path
from typing import Any

import click

from skillverdict.commands import options
from skillverdict.commands.destination import Destination
from skillverdict.commands.output import Output
from skillverdict.commands.runs import (
    choices_for,
    inputs_from,
    make_ready,
    pool_for,
    resumable,
    run_one,
    saved_run,
)
from skillverdict.core.config import gather_for_saved_run
from skillverdict.core.errors import ExitCode
from skillverdict.core.run_folder import BATCH_FILE
from skillverdict.stages.batch import PlannedBatch, plan_batch, saved_batch
from skillverdict.stages.driver import evaluate
from skillverdict.stages.prepare import plan
from skillverdict.stages.reporting import full_page

log = logging.getLogger(__name__)


@click.command("eval")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=options.SKILL)
@options.comparison_options
@click.option("--require-evals", is_flag=True, help="With PATH: a skill without a suite fails.")
@click.option(
    "--strict", is_flag=True, help="With PATH: so does one with a case or check that cannot run."
)
@options.folder_options
@options.setting_options("response", "sample", "judge", "price", "verdict", "pace")
@options.output_options("junit", piped="markdown")
@options.terminal_options
def command(
    paths: tuple[Path, ...],
    baseline: Path | None,
    compare: tuple[Path, Path] | None,
    prompts: Path | None,
    require_evals: bool,
    strict: bool,
    destination: Destination,
    output: Output,
    **flags: Any,
) -> ExitCode:
    """Measure a skill against no skill, or against its old version.

    A SKILL is a folder, its SKILL.md, or a loose Markdown file. With PATH, every skill below it
    runs on its own suite.

    \b
    skillverdict eval --baseline my-skill --prompts prompts.txt
    skillverdict eval --compare old/my-skill my-skill --prompts prompts.txt
    skillverdict eval skills/
    skillverdict eval --run-dir results/an-earlier-run
    """
    if paths and (baseline or compare or prompts):
        raise click.UsageError("PATH finds its own suites; for other prompts, use --baseline SKILL")
    if paths:
        path, choices = destination.folder("run"), choices_for(flags, destination)
        planned = plan_batch(
            paths, path, choices, require_evals=require_evals, strict=strict, reports=output.files
        )
        return _many(planned, destination, output)
    if inputs := inputs_from(baseline, compare, prompts, output.files):
        run = plan(
            destination.folder("run", inputs.skills[-1].name),
            inputs,
            choices_for(flags, destination),
        )
        return run_one(run, inputs, destination, output)
    if not (saved := destination.run_dir):
        raise click.UsageError("pass PATH, or --baseline SKILL or --compare OLD NEW with --prompts")
    if (saved / BATCH_FILE).exists():
        return _many(
            saved_batch(saved, gather_for_saved_run(flags), strict=strict), destination, output
        )
    return run_one(saved_run(saved, flags), None, destination, output)


def _many(planned: PlannedBatch, destination: Destination, output: Output) -> ExitCode:
    runs = [run for run, _ in planned.runs]
    for member in planned.batch.skills:
        if member.looked_in:
            log.debug("%s has no suite. Looked for: %s", member.path, ", ".join(member.looked_in))
    make_ready(runs, destination)
    if destination.dry_run or not runs:
        batch = planned.estimated()
        output.write(batch, full_page(batch, planned.path))
        return batch.exit_code
    with resumable(planned.path, planned.runs):
        planned.save()
        batch = planned.concluded(evaluate(runs, pool_for(runs[0])))
        output.write(batch, full_page(batch, planned.path))
    return destination.finish(planned.path, batch)
