"""What the commands that work on a run folder share."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from skillverdict.analysis.ruling import too_many_lost
from skillverdict.core.config import gather_for_saved_run
from skillverdict.core.errors import ExitCode
from skillverdict.core.figures import dollars
from skillverdict.core.pool import Pool
from skillverdict.core.run_folder import RunFolder, resume_hint
from skillverdict.stages.driver import Stage
from skillverdict.stages.models import check_judge
from skillverdict.stages.prepare import Inputs, opened, plan, read_inputs

log = logging.getLogger(__name__)


def inputs_from(
    baseline: Path | None,
    compare: Sequence[Path] | None,
    prompts: Path | None,
    reports: Sequence[Path] = (),
) -> Inputs | None:
    """None where the command line names no skill, and so means a saved run."""
    if baseline and compare:
        raise click.UsageError("pass --baseline or --compare, not both")
    skills = [baseline] if baseline else compare
    if skills and not prompts:
        raise click.UsageError("--prompts FILE is missing")
    if prompts and not skills:
        raise click.UsageError("--prompts needs --baseline SKILL or --compare OLD NEW")
    return read_inputs(skills, prompts, reports) if skills and prompts else None


def saved_run(path: Path, flags: Mapping[str, Any]) -> RunFolder:
    return plan(path, None, gather_for_saved_run(flags))


def pool_for(run: RunFolder) -> Pool:
    return Pool(run.manifest.settings.concurrency, run.manifest.settings.budget)


@contextmanager
def resumable(run: RunFolder, inputs: Inputs | None = None) -> Iterator[None]:
    """Holds the folder and, whatever goes wrong, tells the user that their work is in it."""
    with opened(run, inputs):
        log.info("Run folder: %s", run.path)
        try:
            yield
        except BaseException as error:
            error.add_note(f"Finished calls are saved. To go on: {resume_hint(run.path)}")
            raise


def run_stage(run: RunFolder, title: str, stage: Stage) -> ExitCode:
    pool = pool_for(run)
    pool.run(title, stage.jobs(run))
    planned, missing = len(stage.planned(run)), len(stage.missing(run))
    spent = dollars(None if pool.unpriced else pool.spent)
    click.echo(
        f"{title}: {planned - missing} of {planned} done; {pool.succeeded} new, for {spent}."
    )
    if missing:
        reason = pool.why_stopped(str(run.path)) or pool.last_failure or "responses are missing"
        log.warning("%s.", reason.rstrip("."))
    return ExitCode.NOT_MEASURED if too_many_lost(missing, planned) else ExitCode.MEASURED


def run_judge_stage(run: RunFolder, stage: Stage) -> ExitCode:
    if stage.jobs(run):
        check_judge(run)
    with resumable(run):
        return run_stage(run, "Judging", stage)
