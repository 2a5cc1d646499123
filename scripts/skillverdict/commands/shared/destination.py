"""Where a command's run goes, and its entry in the history."""

import logging
import secrets
import shutil
import tempfile
from dataclasses import dataclass
from datetime import datetime
from functools import wraps
from pathlib import Path
from typing import Any, Protocol, cast

import click

from skillverdict.commands.shared.options import PATH, F, setting_options, stacked
from skillverdict.settings.config import gather
from skillverdict.settings.definitions import Settings, in_scope
from skillverdict.support.basics.errors import ExitCode, InputError

log = logging.getLogger(__name__)


class Concluded(Protocol):
    @property
    def exit_code(self) -> ExitCode: ...


@dataclass(frozen=True)
class Destination:
    settings: Settings
    run_dir: Path | None = None
    no_save_results: bool = False
    dry_run: bool = False

    def folder(self, kind: str, skill: str = "") -> Path:
        if self.run_dir:
            return self.run_dir
        if self.no_save_results:
            return Path(tempfile.gettempdir()) / f"skillverdict-run-{secrets.token_hex(8)}"
        parts = kind, f"{datetime.now():%Y%m%d-%H%M%S}", skill, secrets.token_hex(2)
        return self.settings.results_folder / "-".join(filter(None, parts))

    def finish(self, folder: Path, result: Concluded) -> ExitCode:
        is_measured = result.exit_code < ExitCode.BAD_INPUT
        if not self.no_save_results or self.run_dir:
            remember(result, self.settings)
        elif is_measured:  # paid work without a verdict is kept, to resume
            shutil.rmtree(folder, ignore_errors=True)
        return result.exit_code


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


def remember(result: object, settings: Settings) -> None:
    """The run is safe in its folder, so trouble with the index costs it nothing."""
    from skillverdict.run.history import record
    from skillverdict.verdict.kind import measurements

    try:
        record(settings.history_file, measurements(result))
    except (InputError, OSError) as error:
        log.error("The run is not in the history. %s", error)


def history_path(store: Path | None) -> Path:
    return store or Settings(**gather({})).history_file
