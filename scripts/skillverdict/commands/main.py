"""The `skillverdict` command. It imports a subcommand only to run it, so that it starts fast."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from skillverdict import __version__

COMMANDS = {
    "eval": "Measure skills against no skill, or against an old version.",
    "weekly": "Evaluate afresh and check the history, for cron.",
    "history": "Show how skills have done over time.",
    "calibrate": "Learn how far a suite and its judge can be trusted.",
    "triggers": "Does a skill load when it should, and only then?",
    "gen-prompts": "Draft trigger prompts and quality prompts for a skill.",
    "trace": "Show what an agent did in one trace, and whether it was safe.",
    "discover": "List the skills that your agents have installed.",
    "pipeline": "Audit and rank a whole collection.",
    "lint": "Check how skills are written, without running them.",
    "security": "Scan skills for dangerous code and hidden instructions.",
    "bench": "Run executable skills on a benchmark, and rank them.",
    "find": "Search a folder's skills.",
    "select": "Filter and rank executable skills by their results.",
    "create": "Start a skill from a template.",
    "report": "Convert a result, or compare two.",
    "init": "Set up a project.",
    "config": "Show and change settings.",
    "doctor": "Show which backends are usable, and why.",
    "generate-response": "Stage 1: get both arms' responses.",
    "judge-quality": "Stage 2: judge each pair of responses.",
    "judge-practices": "Stage 3: judge how the skill is written.",
    "cost-tally": "Stage 4: price every request.",
    "verdict": "Stage 5: decide and report.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_LazyGroup)
@click.version_option(__version__, "-V", "--version", prog_name="skillverdict")
def cli() -> None:
    """Does this skill help, is the new version better, what does it cost, how sure is that?

    \b
    Exit codes: 0 measured, and any gate passed; 1 a gate failed;
    2 bad input; 3 could not measure.
    """


def main(command: str | None = None, arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the whole program, or one of its commands as a script of its own."""
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(encoding="utf-8", errors="replace")
    for name in ("SIGTERM", "SIGHUP"):  # clean up as after Ctrl-C, unless `nohup` is in effect
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        exit_code = (_load(command) if command else cli).main(
            arguments,
            prog_name=None if command else "skillverdict",
            standalone_mode=False,
            help_option_names=["-h", "--help"],
            max_content_width=100,
        )
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("SKILLVERDICT_DEBUG"):
            raise
        from skillverdict.commands.shared.failure import explain

        exit_code = explain(error)
    gc.freeze()  # or Python would search all of an SDK for cycles on its way out
    sys.exit(int(exit_code or 0))


def _load(name: str) -> click.Command:
    command: click.Command = import_module(f"{__package__}.{name.replace('-', '_')}").command
    return command
