"""Where a command's report goes, and in which format."""

import logging
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from skillverdict.core.errors import InputError
from skillverdict.core.run_folder import MANIFEST, is_run_folder
from skillverdict.core.secrets import redact
from skillverdict.core.storage import to_json
from skillverdict.reports.console import to_console
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.page import Page

_BY_SUFFIX = {".json": "json"}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    format: str
    path: Path | None = None

    def write(self, record: Any, page: Page) -> None:
        if self.format == "json":
            text = to_json(record)
        else:
            text = redact(to_console(page) if self.format == "console" else to_markdown(page))
        if self.path is None:
            _print(text)
            return
        self.path.parent.mkdir(parents=True, exist_ok=True)
        self.path.write_text(click.unstyle(text), encoding="utf-8", errors="replace")
        log.info("Wrote %s", self.path)


def choose_output(
    format_name: str | None, as_json: bool, path: Path | None, piped: str = "console"
) -> Output:
    """Called first, so that a path which cannot be written fails before anything is spent."""
    if as_json and format_name not in (None, "json"):
        raise click.UsageError(f"--json contradicts --format {format_name}")
    chosen = "json" if as_json else format_name
    if path is None or str(path) == "-":
        return Output(chosen or ("console" if sys.stdout.isatty() else piped))
    nearest = next(above for above in (path, *path.absolute().parents) if above.exists())
    if nearest.is_dir() == (nearest == path) or not os.access(nearest, os.W_OK):
        raise InputError("cannot be written as a file", file=path, fix="choose another path")
    if is_run_folder(path.parent) and (path.name == MANIFEST or path.suffix == ".jsonl"):
        raise InputError("is one of a run's own files", file=path, fix="choose another name")
    return Output(chosen or _BY_SUFFIX.get(path.suffix.lower(), "markdown"), path)


def _print(text: str) -> None:
    try:
        click.echo(text, nl=False)
    except BrokenPipeError:  # `| head` has seen enough; the exit code must stay the verdict's
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
