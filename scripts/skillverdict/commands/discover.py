"""`skillverdict discover`."""

import logging

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.chosen_skills import platforms_of
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.reports.inventory_page import inventory_page
from skillverdict.skills.installed import discover, places

log = logging.getLogger(__name__)


@click.command("discover")
@click.option("-p", "--platform", type=options.PLATFORM, help="Only this agent's skills.")
@output_options()
@terminal_options
def command(platform: str | None, output: Output) -> None:
    """List the personal, project and plugin skills that your agents have installed.

    Any command that takes a skill also takes one of these names.
    """
    platforms = platforms_of(platform)
    for place in places(platforms) if log.isEnabledFor(logging.DEBUG) else ():
        log.debug("%s, %s: looked in %s", place.platform, place.scope, place.folder)
    skills = discover(platforms)
    output.write({"skills": skills}, inventory_page(skills))
