"""`skillverdict report`."""

from pathlib import Path

import click

from skillverdict.commands import options
from skillverdict.commands.output import Output
from skillverdict.core.findings import Audit
from skillverdict.stages.reporting import full_page, read_result


@click.group("report")
def command() -> None:
    """Work with finished results. Calls no model."""


@command.command("convert")
@click.argument("path", metavar="[RESULT]", required=False, type=options.PATH)
@click.option(
    "-i", "--input", "named", type=options.PATH, metavar="RESULT", help="The same as RESULT."
)
@options.output_options("junit", "sarif", piped="markdown")
@options.terminal_options
def convert(path: Path | None, named: Path | None, output: Output) -> None:
    """Write a result in another format.

    RESULT is a run folder, or the JSON of any run or audit. The HTML shows answers and traces as
    long as the run folder is there.
    """
    if not (source := path or named):
        raise click.UsageError("pass a run folder or a JSON report")
    record, folder = read_result(source)
    if any(name == "sarif" for name, _ in output.targets) and not isinstance(record, Audit):
        raise click.UsageError("only the results of `lint` and `security` have a SARIF form")
    output.write(record, full_page(record, folder))
