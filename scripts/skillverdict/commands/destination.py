"""Where a command's run goes, and its entry in the history."""

import logging
import secrets
import shutil
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Protocol

from skillverdict.core.config import gather
from skillverdict.core.errors import ExitCode, InputError
from skillverdict.core.settings import Settings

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


def remember(result: object, settings: Settings) -> None:
    """The run is safe in its folder, so trouble with the index costs it nothing."""
    from skillverdict.analysis.measurements import measurements
    from skillverdict.core.history import record

    try:
        record(settings.history_file, measurements(result))
    except (InputError, OSError) as error:
        log.error("The run is not in the history. %s", error)


def history_path(store: Path | None) -> Path:
    return store or Settings(**gather({})).history_file
