"""`skillverdict verdict`."""

from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.runs import saved_run
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.run.run_folder import exclusive
from skillverdict.stages.kinds import full_page
from skillverdict.stages.verdict import conclude
from skillverdict.support.basics.errors import ExitCode


@click.command("verdict")
@options.run_argument
@options.setting_options("verdict")
@output_options("junit", piped="markdown")
@terminal_options
def command(path: Path, output: Output, **flags: Any) -> ExitCode:
    """Decide on the folder RUN, into verdict.json and verdict.md. Calls no model.

    The flags hold for this once; the run keeps its own settings.
    """
    run = saved_run(path, flags)
    with exclusive(path):
        result = conclude(run)
    output.write(result, full_page(result, run.path))
    return result.exit_code
