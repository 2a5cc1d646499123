"""Stage 5: the decision, into verdict.json, verdict.md and cases/. Calls no model."""

from typing import Protocol

from skillverdict.reports.markdown import to_markdown
from skillverdict.run.run_folder import VERDICT_FILE, VERDICT_PAGE, RunFolder
from skillverdict.stages import cost_tally
from skillverdict.stages.kinds import kind_of, kind_of_run
from skillverdict.support.basics.errors import ExitCode
from skillverdict.support.system.storage import write_record, write_text


class RunResult(Protocol):
    @property
    def exit_code(self) -> ExitCode: ...


def conclude(run: RunFolder, stopped: str | None = None) -> RunResult:
    """`stopped` says why some of the run's calls were never started."""
    kind = kind_of_run(run)
    assert kind.summarise
    result: RunResult = kind.summarise(run, cost_tally.current(run), stopped)
    save_verdict(run, result)
    for name, page in kind.case_pages(result, run):
        write_text(run.path / "cases" / name, to_markdown(page), durable=False)
    return result


def save_verdict(run: RunFolder, result: RunResult) -> None:
    write_record(run.path / VERDICT_FILE, result)
    write_text(run.path / VERDICT_PAGE, to_markdown(kind_of(result).page(result, run.path)))
