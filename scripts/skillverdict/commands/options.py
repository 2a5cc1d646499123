"""Options that several commands share, so that each idea has one name."""

import logging
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from skillverdict.core.secrets import redact
from skillverdict.core.settings import SPECS, Scope, Settings, flag, in_scope

F = TypeVar("F", bound=Callable[..., Any])

_SHORT_FLAGS = {"backend": ["-b"], "model": ["-m"]}


class UserPath(click.Path):
    """Expands `~`, which `make` and some shells hand on as it is."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        if not str(value):
            self.fail("the path is empty", param, ctx)
        return Path(os.path.expanduser(value))  # noqa: PTH111 - leaves an unknown user as it is


PATH = UserPath()
run_argument = click.argument("path", metavar="RUN", type=PATH)


def stacked(*decorators: Callable[[F], F]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def setting_options(*scopes: Scope) -> Callable[[F], F]:
    """A flag for each setting in these scopes. `core.config` checks the values."""
    return stacked(*(_setting_option(name) for name in in_scope(*scopes)))


def comparison_options(function: F) -> F:
    return stacked(
        click.option(
            "--baseline",
            type=PATH,
            metavar="SKILL",
            help="With this skill (A) against without (B).",
        ),
        click.option(
            "--compare", type=PATH, nargs=2, metavar="OLD NEW", help="Version A against version B."
        ),
        click.option(
            "--prompts",
            type=PATH,
            metavar="FILE",
            help="The cases: a file, or a bundled set's name.",
        ),
    )(function)


def output_options(*formats: str) -> Callable[[F], F]:
    return stacked(
        click.option(
            "-f",
            "--format",
            "format_name",
            type=click.Choice(["console", "markdown", "json", *formats], case_sensitive=False),
            help="Default: by the ending of --output; else console, or markdown in a pipe.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Short for --format json."),
        click.option(
            "-o", "--output", type=PATH, metavar="FILE", help="Write the report to this file."
        ),
    )


def terminal_options(function: F) -> F:
    return stacked(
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
    if default not in (None, ""):
        text += f" Default: {default:g}." if spec.kind is float else f" Default: {default}."
    if spec.variable:
        text += f" Variable: {spec.variable}."
    metavar = spec.metavar or ("|".join(spec.choices) if spec.choices else "N")
    return click.option(*_SHORT_FLAGS.get(name, []), flag(name), metavar=metavar, help=text)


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
