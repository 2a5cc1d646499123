"""`skillverdict verdict`."""

from pathlib import Path
from typing import Any

import click

from skillverdict.commands import options
from skillverdict.commands.output import choose_output
from skillverdict.commands.runs import saved_run
from skillverdict.core.errors import ExitCode
from skillverdict.core.run_folder import exclusive
from skillverdict.reports.verdict_page import verdict_page
from skillverdict.stages.verdict import conclude


@click.command("verdict")
@options.run_argument
@options.setting_options("verdict")
@options.output_options()
@options.terminal_options
def command(
    path: Path, format_name: str | None, as_json: bool, output: Path | None, **flags: Any
) -> ExitCode:
    """Decide on the folder RUN, into verdict.json and verdict.md. Calls no model.

    The flags hold for this once; the run keeps its own settings.
    """
    report = choose_output(format_name, as_json, output, piped="markdown")
    run = saved_run(path, flags)
    with exclusive(path):
        result = conclude(run)
    report.write(result, verdict_page(result))
    return result.exit_code
