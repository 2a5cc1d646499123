"""From what `eval` and `weekly` are given to their result."""

import logging
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared.destination import Destination
from skillverdict.commands.shared.output import Output
from skillverdict.commands.shared.runs import (
    choices_for,
    inputs_from,
    make_ready,
    pool_for,
    resumable,
    run_one,
    saved_run,
    written_by,
)
from skillverdict.features.batch.plan import Request, plan_batch
from skillverdict.features.batch.run import PlannedBatch, saved_batch
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.page import Page
from skillverdict.run.run_folder import BATCH_FILE
from skillverdict.settings.config import gather_for_saved_run
from skillverdict.stages.driver import evaluate
from skillverdict.stages.kinds import full_page
from skillverdict.stages.prepare import plan
from skillverdict.support.basics.errors import ExitCode
from skillverdict.support.basics.secrets import redact

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Subjects:
    request: Request
    baseline: Path | None
    compare: tuple[Path, Path] | None
    prompts: Path | None


def run_evaluation(
    subjects: Subjects, destination: Destination, output: Output, flags: Mapping[str, Any]
) -> ExitCode:
    request = subjects.request
    if request.paths and (
        subjects.baseline or subjects.compare or (subjects.prompts and not request.against)
    ):
        raise click.UsageError("PATH finds its own suites; for other prompts, use --baseline SKILL")
    if request.against and not request.paths:
        raise click.UsageError("--against needs a PATH, such as `.`")
    choices = choices_for(flags, destination)
    withheld = written_by(choices, output)
    if request.paths:
        planned = plan_batch(
            request, destination.folder("run"), choices, subjects.prompts, withheld
        )
        return _run_many(planned, destination, output)
    if inputs := inputs_from(subjects.baseline, subjects.compare, subjects.prompts, withheld):
        path = destination.folder("run", inputs.skills[-1].name)
        return run_one(plan(path, inputs, choices), inputs, destination, output)
    if not (saved := destination.run_dir):
        raise click.UsageError("pass PATH, or --baseline SKILL or --compare OLD NEW with --prompts")
    if (saved / BATCH_FILE).exists():
        return _run_many(
            saved_batch(saved, gather_for_saved_run(flags), strict=request.strict),
            destination,
            output,
        )
    return run_one(saved_run(saved, flags), None, destination, output)


def add_to_step_summary(page: Page) -> None:
    """Where GitHub Actions shows it on the run's page."""
    if file := os.environ.get("GITHUB_STEP_SUMMARY"):
        try:
            with Path(file).open("a", encoding="utf-8") as summary:
                summary.write(redact(to_markdown(page)))
        except OSError as error:
            log.warning("GITHUB_STEP_SUMMARY cannot be written: %s", error.strerror)


def _run_many(planned: PlannedBatch, destination: Destination, output: Output) -> ExitCode:
    runs = [run for run, _ in planned.runs]
    for member in planned.batch.skills:
        if member.looked_in:
            log.debug("%s has no suite. Looked for: %s", member.path, ", ".join(member.looked_in))
    make_ready(runs, destination)
    if destination.dry_run or not runs:
        batch = planned.estimated()
    else:
        with resumable(planned.path, planned.runs):
            planned.save()
            batch = planned.concluded(evaluate(runs, pool_for(runs[0])))
    page = full_page(batch, planned.path)
    output.write(batch, page)
    if batch.against:
        add_to_step_summary(page)
    return batch.exit_code if destination.dry_run else destination.finish(planned.path, batch)
