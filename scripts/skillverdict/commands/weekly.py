"""`skillverdict weekly`."""

import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from skillverdict.analysis.alarms import trends
from skillverdict.analysis.measurements import measurements
from skillverdict.commands import options
from skillverdict.commands.destination import Destination, history_file
from skillverdict.commands.evaluation import Subjects, add_to_step_summary, run_evaluation
from skillverdict.commands.output import Output
from skillverdict.core.clock import now
from skillverdict.core.codec import digest
from skillverdict.core.config import gather
from skillverdict.core.errors import ExitCode, InputError
from skillverdict.core.history import recorded
from skillverdict.core.run_folder import exclusive
from skillverdict.core.settings import Settings
from skillverdict.core.trends import Trends
from skillverdict.reports.history_page import history_page
from skillverdict.reports.page import Page
from skillverdict.stages.batch_plan import Request

# Where installers put agent programs and Node, none of which is on cron's PATH.
_USUAL_FOLDERS = (".local/bin", ".claude/local", ".npm-global/bin", ".nvm/versions/node/*/bin")
_SYSTEM_FOLDERS = ("/usr/local/bin", "/opt/homebrew/bin")

log = logging.getLogger("skillverdict")


@dataclass(frozen=True)
class _HeldBack(Output):
    """Keeps the report, until it is known whether anyone needs to see it."""

    written: list[tuple[Any, Page]] = field(default_factory=list)

    def write(self, record: Any, page: Page) -> None:
        self.written.append((record, page))


@click.command("weekly")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=options.SKILL)
@click.option(
    "--baseline", type=options.SKILL, metavar="SKILL", help="One skill, in place of PATH."
)
@click.option("--prompts", type=options.PATH, metavar="FILE", help="Its cases.")
@options.setting_options(
    "response",
    "sample",
    "judge",
    "price",
    "verdict",
    "folders",
    "pace",
    without=("reuse", "cache_dir"),
)
@options.terminal_options
def command(
    paths: tuple[Path, ...], baseline: Path | None, prompts: Path | None, **flags: Any
) -> ExitCode:
    """Evaluate afresh and check the history, for cron.

    It prints nothing and exits with 0, unless there is an alarm or something failed.
    """
    if not log.isEnabledFor(logging.DEBUG):
        log.setLevel(logging.ERROR)
    _widen_path()
    choices = gather(flags)
    destination, started = Destination(Settings(**choices)), now()
    flags |= {"reuse": False, "fail_on": choices.get("fail_on", "never")}
    subjects = Subjects(Request(paths), baseline, None, prompts)
    report, console = _HeldBack(()), Output((("console", None),))
    target = digest([str(path.resolve()) for path in (*paths, baseline, prompts) if path])
    with exclusive(Path(destination.settings.results_dir).expanduser(), f".weekly-{target}.lock"):
        exit_code = run_evaluation(subjects, destination, report, flags)
    history = trends(recorded(history_file(destination.settings)), last=12)
    fresh = Trends(tuple(each for each in history.series if each.entries[-1].timestamp >= started))
    (record, page), page_of_history = report.written[0], history_page(fresh)
    add_to_step_summary(page_of_history)
    if exit_code:
        console.write(record, page)
    elif not any(measurements(record)):
        raise InputError(
            "no skill has a suite, so nothing is tracked", fix="see `skillverdict eval --dry-run`"
        )
    if fresh.alarms:
        console.write(fresh, page_of_history)
    return exit_code or (ExitCode.GATE_FAILED if fresh.alarms else ExitCode.MEASURED)


def _widen_path() -> None:
    usual = (
        folder
        for pattern in _USUAL_FOLDERS
        for folder in sorted(Path.home().glob(pattern), reverse=True)
    )
    os.environ["PATH"] = os.pathsep.join(
        dict.fromkeys([*os.get_exec_path(), *map(str, usual), *_SYSTEM_FOLDERS])
    )
