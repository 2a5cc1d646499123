"""`skillverdict weekly`."""

import logging
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import click

from skillverdict.commands.shared import options
from skillverdict.commands.shared.destination import Destination
from skillverdict.commands.shared.evaluation import Subjects, add_to_step_summary, run_evaluation
from skillverdict.commands.shared.output import Output
from skillverdict.commands.shared.terminal import terminal_options
from skillverdict.features.batch.plan import Request
from skillverdict.features.batch.result import Batch
from skillverdict.features.history.alarms import trends
from skillverdict.features.history.page import history_page
from skillverdict.features.history.result import Trends
from skillverdict.records.measurement import Measurement
from skillverdict.reports.page import Page, Warnings
from skillverdict.run.history import recorded
from skillverdict.run.run_folder import exclusive
from skillverdict.settings.config import gather
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.clock import now
from skillverdict.support.basics.errors import ExitCode, InputError, SkillverdictError
from skillverdict.support.parsing.codec import digest
from skillverdict.verdict.kind import measurements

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
@terminal_options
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
    with exclusive(destination.settings.results_folder, f".weekly-{target}.lock"):
        exit_code = run_evaluation(subjects, destination, report, flags)
    (record, page), history = report.written[0], recorded(destination.settings.history_file)
    series = trends(history, last=12).series
    fresh = Trends(tuple(each for each in series if each.entries[-1].timestamp >= started))
    add_to_step_summary(history_page(fresh))
    if exit_code:
        console.write(record, page)
    else:
        _require_tracking(list(measurements(record)), fresh)
    if fresh.alarms:
        console.write(fresh, history_page(fresh))
    if gaps := [*_new_scales(fresh), *_no_longer_run(record, history, started)]:
        console.write(fresh, [Warnings(gaps)])
    return exit_code or (ExitCode.GATE_FAILED if fresh.alarms else ExitCode.MEASURED)


def _require_tracking(measured: Sequence[Measurement], fresh: Trends) -> None:
    """Silence must mean that all is well, never that nobody was watching."""
    if not measured:
        raise InputError(
            "no skill has a suite, so nothing is tracked", fix="see `skillverdict eval --dry-run`"
        )
    if any(each.usable for each in measured) and not fresh.series:
        raise SkillverdictError(
            "no alarm can be raised without the history", fix="pass a --store that can be written"
        )


def _new_scales(fresh: Trends) -> Iterator[str]:
    for each in fresh.series:
        if each.starts_anew:
            changed = ", ".join(each.entries[-1].changed) or "path"
            yield f"{each.skill}: {each.note} Changed: {changed}."


def _no_longer_run(record: object, history: Sequence[Measurement], started: str) -> Iterator[str]:
    """Said once: in the week after the skill was last in this job's batch."""
    members = {member.path: member for member in record.skills} if isinstance(record, Batch) else {}
    before = [e for e in history if e.batch and e.path in members and e.timestamp < started]
    for each in before:
        if each.batch == before[-1].batch and (member := members[each.path]).status == "skipped":
            yield f"{member.name} is no longer tracked: {member.reason}."


def _widen_path() -> None:
    usual = (
        folder
        for pattern in _USUAL_FOLDERS
        for folder in sorted(Path.home().glob(pattern), reverse=True)
    )
    os.environ["PATH"] = os.pathsep.join(
        dict.fromkeys([*os.get_exec_path(), *map(str, usual), *_SYSTEM_FOLDERS])
    )
