"""`skillverdict config`."""

from typing import Any

import click

from skillverdict.commands import options
from skillverdict.commands.output import Output
from skillverdict.core.config import project_file, setting_named, sourced, store, user_file
from skillverdict.core.documents import Node
from skillverdict.reports.page import Table


@click.group("config")
def command() -> None:
    """Show and change settings. Keys may be dotted, as in judge.model."""


@command.command("list")
@options.output_options()
@options.terminal_options
def list_settings(output: Output) -> None:
    """Show every setting, its value and where that comes from."""
    settings = sourced()
    rows = [[name, _shown(value), source] for name, (value, source) in settings.items()]
    record = {
        name: {"value": value, "source": source} for name, (value, source) in settings.items()
    }
    output.write({"settings": record}, [Table(["Setting", "Value", "From"], rows, 3)])


@command.command("get")
@click.argument("key")
@options.terminal_options
def get(key: str) -> None:
    """Print one setting's value."""
    click.echo(_shown(sourced()[setting_named(key, Node(key, None, key))][0]))


@command.command("set")
@click.argument("key")
@click.argument("value")
@click.option(
    "--project", is_flag=True, help="In ./skillverdict.yaml. Default: your own config file."
)
@options.terminal_options
def set_setting(key: str, value: str, project: bool) -> None:
    """Change one setting."""
    name, file = (
        setting_named(key, Node(key, None, key)),
        project_file() if project else user_file(),
    )
    store(file, name, Node(value, None, key))
    click.echo(f"Set {name} in {file}")
    if (source := sourced()[name][1]) != str(file):
        click.echo(f"Warning: {source} sets it too, and goes first.", err=True)


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(value)
    if isinstance(value, bool | float):
        return f"{value:g}" if isinstance(value, float) else str(value).lower()
    return "" if value is None else str(value)
