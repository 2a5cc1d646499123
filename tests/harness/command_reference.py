"""Prints docs/commands.md from the commands' own --help."""

import click

from skillverdict.commands.main import cli


def _sections(command, name, parent=None):
    context = click.Context(command, parent, name, terminal_width=100, max_content_width=100)
    yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    if isinstance(command, click.Group):
        for child in command.list_commands(context):
            yield from _sections(command.get_command(context, child), child, context)


def reference():
    opening = "# Command reference\n\n`make docs` writes this page from `--help`.\n"
    return "\n".join([opening, *_sections(cli, "skillverdict")])


if __name__ == "__main__":
    print(reference(), end="")
