"""`skillverdict cost-tally`."""

from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.reports.blocks import Facts
from skillverdict.stages.cost_tally import reprice
from skillverdict.stages.prepare import open_run, saved_run
from skillverdict.support.basics.figures import dollars


@click.command("cost-tally")
@options.run_argument
@options.setting_options("price")
@output_options()
@terminal_options
def command(path: Path, output: Output, **flags: Any) -> None:
    """Price every request in the folder RUN, into cost.json. Calls no model."""
    with open_run(saved_run(path, flags)) as run:
        tally = reprice(run)
    facts = {
        "Responses": dollars(tally.response_usd),
        "Judging": dollars(tally.judge_usd),
        "Total": dollars(tally.total_usd),
    }
    if tally.unpriced_models:
        facts["No price for"] = ", ".join(tally.unpriced_models)
    if tally.approximated_requests:
        facts["Approximated"] = f"{tally.approximated_requests} requests, from word counts"
    output.write(tally, [Facts(list(facts.items()))])
