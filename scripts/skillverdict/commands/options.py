"""Options that several commands share, so that each idea has one name."""

import logging
import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from skillverdict.commands.destination import Destination
from skillverdict.commands.output import choose_output
from skillverdict.core.config import CONFIG_VARIABLE, gather
from skillverdict.core.inventory import PLATFORMS
from skillverdict.core.secrets import redact
from skillverdict.core.settings import SPECS, Scope, Settings, flag, in_scope
from skillverdict.skills.installed import resolve

F = TypeVar("F", bound=Callable[..., Any])

_SHORT_FLAGS = {"backend": ["-b"], "model": ["-m"], "fail_on_severity": ["--fail-on"]}


class UserPath(click.Path):
    """Expands `~`, which `make` and some shells hand on as it is."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        if not str(value):
            self.fail("the path is empty", param, ctx)
        return Path(os.path.expanduser(value))  # noqa: PTH111 - leaves an unknown user as it is


class SkillPath(UserPath):
    """Also takes the name of an installed skill."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        return resolve(super().convert(value, param, ctx))


PATH = UserPath()
SKILL = SkillPath()
PLATFORM = click.Choice([*PLATFORMS, "all"], case_sensitive=False)
skills_dir_option = click.option(
    "--skills-dir",
    type=PATH,
    default="skills",
    metavar="DIR",
    help="Where to search. Default: skills.",
)
store_option = click.option(
    "--store", type=PATH, metavar="FILE", help="The history. Default: results/history.db."
)
min_completion_option = click.option(
    "--min-completion",
    type=click.FloatRange(0, 1),
    metavar="RATE",
    help="The least completion rate.",
)
run_argument = click.argument("path", metavar="RUN", type=PATH)


def stacked(*decorators: Callable[[F], F]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def setting_options(
    *scopes: Scope, also: Sequence[str] = (), without: Sequence[str] = ()
) -> Callable[[F], F]:
    """A flag for each setting in these scopes. `core.config` checks the values."""
    return stacked(
        *(_setting_option(name) for name in (*also, *in_scope(*scopes)) if name not in without)
    )


def comparison_options(function: F) -> F:
    return stacked(
        click.option(
            "--baseline",
            type=SKILL,
            metavar="SKILL",
            help="With this skill (A) against without (B).",
        ),
        click.option(
            "--compare", type=SKILL, nargs=2, metavar="OLD NEW", help="Version A against version B."
        ),
        click.option(
            "--prompts",
            type=PATH,
            metavar="FILE",
            help="The cases: a file, or a bundled set's name.",
        ),
    )(function)


def strategy_options(function: F) -> F:
    return stacked(
        click.option(
            "--strategy", type=PATH, metavar="FILE", help="Filters and order of the ranking."
        ),
        click.option(
            "--top-k", type=click.IntRange(1), metavar="N", help="Select only the best N."
        ),
    )(function)


def taking_several(*names: str) -> type[click.Command]:
    """Lets `--tag a b` mean `--tag a --tag b`, in a command that has no arguments."""

    class Command(click.Command):
        def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
            spread: list[str] = []
            for word in args:
                if not word.startswith("-") and len(spread) > 1 and spread[-2] in names:
                    spread.append(spread[-2])
                spread.append(word)
            return super().parse_args(ctx, spread)

    return Command


def folder_options(function: F) -> F:
    """The command gets these as one `destination`."""

    @wraps(function)
    def command(**given: Any) -> Any:
        folders = {name: given[name] for name in in_scope("folders")}
        own = map(given.pop, ("run_dir", "no_save_results", "dry_run"))
        return function(destination=Destination(Settings(**gather(folders)), *own), **given)

    return stacked(
        click.option(
            "--run-dir",
            type=PATH,
            metavar="DIR",
            help="The run folder. One that exists is resumed.",
        ),
        setting_options("folders"),
        click.option(
            "--no-save-results", is_flag=True, help="Keep no run folder once it is measured."
        ),
        click.option(
            "--dry-run", is_flag=True, help="Check everything; show the calls and their cost."
        ),
    )(cast(F, command))


def output_options(*more_formats: str, piped: str = "console") -> Callable[[F], F]:
    """The command gets these as one `output`."""
    known = ["console", "markdown", "html", "json", *more_formats]

    def decorate(function: F) -> F:
        @wraps(function)
        def command(
            format_name: str | None,
            as_json: bool,
            output: Path | None,
            reporter: Sequence[str],
            **given: Any,
        ) -> Any:
            if as_json and format_name not in (None, "json"):
                raise click.UsageError(f"--json contradicts --format {format_name}")
            chosen = choose_output(
                "json" if as_json else format_name, output, reporter, known=known, piped=piped
            )
            return function(output=chosen, **given)

        return stacked(
            click.option(
                "-f",
                "--format",
                "format_name",
                type=click.Choice(known, case_sensitive=False),
                help=(
                    "Default: by the ending of --output; else console on a "
                    f"terminal, {piped} in a pipe."
                ),
            ),
            click.option("--json", "as_json", is_flag=True, help="Short for --format json."),
            click.option(
                "-o", "--output", type=PATH, metavar="FILE", help="Write the report here."
            ),
            click.option(
                "--reporter",
                multiple=True,
                metavar="FORMAT[:FILE]",
                help="One of several reports; repeatable.",
            ),
        )(cast(F, command))

    return decorate


def terminal_options(function: F) -> F:
    return stacked(
        click.option(
            "-c",
            "--config",
            type=PATH,
            metavar="FILE",
            expose_value=False,
            callback=_use_config,
            help="In place of ./skillverdict.yaml.",
        ),
        click.option(
            "-v",
            "--verbose",
            is_flag=True,
            expose_value=False,
            callback=_start_logging,
            help="Show each call and judge reply. Variable: VERBOSE=1.",
        ),
        click.option(
            "--no-color",
            is_flag=True,
            expose_value=False,
            callback=_set_colour,
            help="No colour. Variable: NO_COLOR.",
        ),
    )(function)


def _setting_option(name: str) -> Callable[[F], F]:
    spec, default = SPECS[name], getattr(Settings(), name)
    text = spec.help
    if spec.kind is bool:
        both = f"{flag(name)}/{flag('no_' + name)}"
        return click.option(
            both, default=None, help=f"{text} Default: {'on' if default else 'off'}."
        )
    if default not in (None, "", ()):
        text += f" Default: {default:g}." if spec.kind is float else f" Default: {default}."
    if spec.variable:
        text += f" Variable: {spec.variable}."
    metavar = spec.metavar or ("|".join(spec.choices) if spec.choices else "N")
    flags = [*_SHORT_FLAGS.get(name, []), flag(name)]
    return click.option(*flags, name, metavar=metavar, multiple=spec.kind is tuple, help=text)


class _RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        return prefix + click.unstyle(redact(record.getMessage()))


def _start_logging(_ctx: click.Context, _param: click.Parameter, verbose: bool) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_RedactingFormatter())
    logger = logging.getLogger("skillverdict")
    logger.handlers, logger.propagate = [handler], False
    verbose = verbose or os.environ.get("VERBOSE", "").lower() in ("1", "true", "yes")
    logger.setLevel(logging.DEBUG if verbose else logging.INFO)


def _set_colour(ctx: click.Context, _param: click.Parameter, no_color: bool) -> None:
    if no_color or os.environ.get("NO_COLOR"):
        ctx.color = False


def _use_config(_ctx: click.Context, _param: click.Parameter, file: Path | None) -> None:
    if file:
        os.environ[CONFIG_VARIABLE] = str(file)
