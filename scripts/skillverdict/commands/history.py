"""`skillverdict history`."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.features.history.alarms import trends
from skillverdict.features.history.csv_export import to_csv
from skillverdict.features.history.page import history_page
from skillverdict.records.measurement import Measurement
from skillverdict.run.history import add_to_history, read_history
from skillverdict.run.run_folder import CALIBRATION_FILE, MANIFEST, VERDICT_FILE
from skillverdict.settings.config import gather
from skillverdict.settings.definitions import Settings
from skillverdict.stages.kinds import measurements, read_result
from skillverdict.support.basics.errors import ExitCode, InputError
from skillverdict.support.basics.text import suggest

log = logging.getLogger(__name__)


@click.command("history")
@click.argument("skill", required=False)
@click.option(
    "--last",
    type=click.IntRange(1),
    default=52,
    metavar="N",
    help="Runs to show for each. Default: 52.",
)
@click.option("--rebuild", is_flag=True, help="First add every run that is in --results-dir.")
@click.option("--fail-on-alarm", is_flag=True, help="Exit with 1 if a latest run raises an alarm.")
@options.setting_options("folders")
@output_options("csv")
@terminal_options
def command(
    skill: str | None, last: int, rebuild: bool, fail_on_alarm: bool, output: Output, **flags: Any
) -> ExitCode:
    """Show how each skill, or one named by its name or path, has done over time."""
    settings = Settings(**gather(flags))
    if rebuild:
        add_to_history(settings.history_file, _in_folders(settings.results_folder))
    known = read_history(settings.history_file)
    chosen = [
        each
        for each in known
        if skill in (None, each.skill) or Path(each.path).resolve() == Path(skill or "").resolve()
    ]
    if known and not chosen:
        raise InputError(
            f"the history has no run of `{skill}`",
            fix=suggest(skill or "", sorted({each.skill for each in known})),
        )
    found = trends(chosen, last)
    output.write(found, history_page(found), csv=to_csv)
    return ExitCode.GATE_FAILED if fail_on_alarm and found.alarms else ExitCode.MEASURED


def _in_folders(results: Path) -> Iterator[Measurement]:
    for file in (
        file
        for depth in ("*", "*/*", "*/runs/*")
        for file in results.glob(f"{depth}/{VERDICT_FILE}")
    ):
        if file.with_name(MANIFEST).exists() and not file.with_name(CALIBRATION_FILE).exists():
            try:
                yield from measurements(read_result(file)[0])
            except InputError as error:
                log.warning("Passed over: %s", error)
