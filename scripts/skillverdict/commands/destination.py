"""Where a command's run goes."""

import os
import secrets
import shutil
import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from skillverdict.core.errors import ExitCode


@dataclass(frozen=True)
class Destination:
    run_dir: Path | None = None
    results_dir: Path | None = None
    no_save_results: bool = False
    dry_run: bool = False

    def folder(self, name: str) -> Path:
        if self.run_dir:
            return self.run_dir
        stamp, tail = f"{datetime.now():%Y%m%d-%H%M%S}", secrets.token_hex(2)
        if self.no_save_results:
            return Path(tempfile.gettempdir()) / f"skillverdict-run-{secrets.token_hex(8)}"
        results = self.results_dir or Path(os.environ.get("EVAL_OUTPUT_DIR") or "results")
        return results / (
            f"{name}-{stamp}-{tail}" if name in ("run", "pipeline") else f"{stamp}-{name}-{tail}"
        )

    def finish(self, folder: Path, exit_code: ExitCode) -> ExitCode:
        """Paid work that gave no verdict yet is kept even so, to be resumed."""
        if self.no_save_results and not self.run_dir and exit_code < ExitCode.BAD_INPUT:
            shutil.rmtree(folder, ignore_errors=True)
        return exit_code
