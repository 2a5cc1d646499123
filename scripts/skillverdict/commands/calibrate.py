"""`skillverdict calibrate`."""

from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.options import path_option
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.features.calibrate.page import calibration_page
from skillverdict.features.calibrate.run import DECOY_CASES, DECOYS, calibrate
from skillverdict.reports.blocks import Paragraph
from skillverdict.stages.destination import Destination
from skillverdict.stages.dry_run import estimate
from skillverdict.stages.dry_run_page import plan_page
from skillverdict.stages.inputs import own_suite, read_inputs, written_by
from skillverdict.stages.preflight import choices_for, make_ready
from skillverdict.stages.prepare import plan_run, resumable
from skillverdict.support.basics.errors import ExitCode
from skillverdict.workers.pool import pool_with

_SWITCHED_OFF = ("placebo", "stop_early", "reuse")


@click.command("calibrate")
@click.argument("skill", type=options.SKILL)
@path_option("--prompts", help="The cases. Default: the skill's own suite.")
@click.option(
    "--gain",
    type=click.FloatRange(0, min_open=True),
    metavar="N",
    help="The gain that you want to be able to find. Default: twice the margin.",
)
@options.folder_options
@options.setting_options(
    *options.TRIAL_SCOPES,
    "judge",
    "pace",
    also=("metric", "margin", "confidence_level"),
    without=(*_SWITCHED_OFF, "cache_dir"),
)
@output_options(piped="markdown")
@terminal_options
def command(
    skill: Path,
    prompts: Path | None,
    gain: float | None,
    destination: Destination,
    output: Output,
    **flags: Any,
) -> ExitCode:
    """Run a skill against itself, to learn how far its suite and judge can be trusted."""
    choices = choices_for(flags, destination) | dict.fromkeys(_SWITCHED_OFF, False)
    inputs = read_inputs(
        [skill, skill], prompts or own_suite(skill), written_by(choices, output.files)
    )
    run = plan_run(destination.folder("calibration", inputs.skills[0].name), inputs, choices)
    make_ready([run], destination)
    if destination.dry_run:
        planned = estimate(run)
        more = (
            2 * len(DECOYS) * min(DECOY_CASES, planned.total_prompts) if run.manifest.judges else 0
        )
        output.write(
            planned, [*plan_page(planned), Paragraph(f"Testing the judge takes {more} more calls.")]
        )
        return ExitCode.MEASURED
    with resumable(run.path, [(run, inputs)]):
        found = calibrate(run, pool_with(run.manifest.settings), gain)
        output.write(found, calibration_page(found))
    return destination.finish(run.path, found)
