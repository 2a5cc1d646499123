"""What the commands that work on a run folder share."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import click

from skillverdict.backends.registry import AUTOMATIC, any_usable
from skillverdict.commands.shared.destination import Destination
from skillverdict.commands.shared.output import Output
from skillverdict.reports.plan_page import plan_page
from skillverdict.run.run_folder import RunFolder, exclusive, resume_hint
from skillverdict.settings.config import Choices, gather, gather_for_saved_run
from skillverdict.settings.definitions import Settings
from skillverdict.stages.driver import Stage, check_model_names, check_ready, evaluate
from skillverdict.stages.dry_run import advance_warnings, estimate
from skillverdict.stages.inputs import Inputs, read_inputs
from skillverdict.stages.kinds import full_page
from skillverdict.stages.models import check_judge
from skillverdict.stages.prepare import opened, plan
from skillverdict.stages.resume import unfinished_twins
from skillverdict.support.basics.errors import ExitCode
from skillverdict.support.basics.figures import dollars
from skillverdict.verdict.decision import too_many_lost
from skillverdict.workers.pool import Pool, pool_with

log = logging.getLogger(__name__)


def inputs_from(
    baseline: Path | None,
    compare: Sequence[Path] | None,
    prompts: Path | None,
    withheld: Sequence[Path] = (),
) -> Inputs | None:
    """None where the command line names no skill, and so means a saved run."""
    if baseline and compare:
        raise click.UsageError("pass --baseline or --compare, not both")
    skills = [baseline] if baseline else compare
    if skills and not prompts:
        raise click.UsageError("--prompts FILE is missing")
    if prompts and not skills:
        raise click.UsageError("--prompts needs --baseline SKILL or --compare OLD NEW")
    return read_inputs(skills, prompts, withheld) if skills and prompts else None


def saved_run(path: Path, flags: Mapping[str, Any]) -> RunFolder:
    return plan(path, None, gather_for_saved_run(flags))


def pool_for(run: RunFolder) -> Pool:
    return pool_with(run.manifest.settings)


def choices_for(flags: Mapping[str, Any], destination: Destination) -> Choices:
    choices = gather(flags)
    is_open = "backend" not in choices and not choices.get("scheduler")
    if destination.dry_run and is_open and not any_usable():
        return choices | {"backend": AUTOMATIC[0]}  # files can be checked without a model
    return choices


def written_by(choices: Choices, output: Output) -> list[Path]:
    """What a command writes beside its run folder. It is no part of a skill that it lies in."""
    settings = Settings(**choices)
    return [*output.files, settings.history_file, settings.cache_folder]


def make_ready(runs: Sequence[RunFolder], destination: Destination) -> None:
    """The last checks and warnings before money is spent."""
    if destination.dry_run and _lacks_a_backend(runs):
        log.warning("No backend is usable yet, so these are Claude Code's prices; see `doctor`.")
        return
    for run in runs:
        check_ready(run)
    if destination.dry_run:
        return
    for run in runs:
        check_model_names(run)
    for warning in advance_warnings(runs):
        log.warning("%s", warning)
    for twin in sorted(unfinished_twins(runs, destination.settings.results_folder))[-1:]:
        log.warning("This run was begun before. To pay only for the rest: %s", resume_hint(twin))


def _lacks_a_backend(runs: Sequence[RunFolder]) -> bool:
    chosen = [run.manifest.settings for run in runs]
    if any(settings.scheduler for settings in chosen):
        return False
    return not any_usable() and any(settings.backend == AUTOMATIC[0] for settings in chosen)


@contextmanager
def resumable(path: Path, runs: Sequence[tuple[RunFolder, Inputs | None]]) -> Iterator[None]:
    """Holds the folders and, whatever goes wrong, tells the user that their work is in them."""
    with ExitStack() as held:
        if all(path != run.path for run, _ in runs):
            held.enter_context(exclusive(path))
        for run, inputs in runs:
            held.enter_context(opened(run, inputs))
        log.info("Run folder: %s", path)
        try:
            yield
        except BaseException as error:
            error.add_note(f"Finished calls are saved. To go on: {resume_hint(path)}")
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
    with resumable(run.path, [(run, None)]):
        return run_stage(run, "Judging", stage)


def run_one(
    run: RunFolder, inputs: Inputs | None, destination: Destination, output: Output
) -> ExitCode:
    make_ready([run], destination)
    if destination.dry_run:
        planned = estimate(run)
        output.write(planned, plan_page(planned))
        return ExitCode.MEASURED
    with resumable(run.path, [(run, inputs)]):
        (result,) = evaluate([run], pool_for(run))
        output.write(result, full_page(result, run.path))
    return destination.finish(run.path, result)
