"""`skillverdict doctor`."""

import click

from skillverdict.backends.registry import AUTOMATIC, availability, backend_names, canonical_name
from skillverdict.commands.shared.output import Output, output_options
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.reports.blocks import Paragraph, Table
from skillverdict.settings.config import gather


@click.command("doctor")
@output_options()
@terminal_options
def command(output: Output) -> None:
    """Show which backends are usable, and why. Calls no model, so it cannot vouch for a key."""
    found = {name: availability(name) for name in backend_names()}
    automatic = next((name for name in AUTOMATIC if found[name].usable), "")
    default = canonical_name(gather({}).get("backend", automatic)) or None
    rows = [[name, "yes" if each.usable else "no", each.detail] for name, each in found.items()]
    summary = (
        f"Without --backend, {default} is used."
        if default
        else (f"Without --backend, nothing can run yet: set up one of {', '.join(AUTOMATIC)}.")
    )
    output.write(
        {"default": default, "backends": found},
        [Table(["Backend", "Usable", "Details"], rows, text_columns=3), Paragraph(summary)],
    )
