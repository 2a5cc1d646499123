"""Stage 5: the decision, into verdict.json, verdict.md and cases/. Calls no model."""

from collections.abc import Callable

from skillverdict.features.bench.result import SkillReport
from skillverdict.features.bench.summary import summarise_bench
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.features.triggers.summary import summarise_triggers
from skillverdict.reports.markdown import to_markdown
from skillverdict.run.run_folder import VERDICT_FILE, VERDICT_PAGE, RunFolder
from skillverdict.run.tally import Tally
from skillverdict.stages import cost_tally
from skillverdict.stages.kinds import case_pages, full_page
from skillverdict.support.basics.text import slug
from skillverdict.support.system.storage import write_record, write_text
from skillverdict.verdict.result import Result
from skillverdict.verdict.summary import summarise

RunResult = Result | TriggerResult | SkillReport

_SUMMARIES: dict[str, Callable[[RunFolder, Tally, str | None], RunResult]] = {
    "baseline": summarise,
    "compare": summarise,
    "triggers": summarise_triggers,
    "bench": summarise_bench,
}


def conclude(run: RunFolder, stopped: str | None = None) -> RunResult:
    result = _SUMMARIES[run.manifest.mode](run, cost_tally.current(run), stopped)
    save_verdict(run, result)
    for outcome, page in case_pages(run, result) if isinstance(result, Result) else ():
        name = f"{outcome.id}-{slug(outcome.label.lower())[:40]}.md"
        write_text(run.path / "cases" / name, to_markdown(page), durable=False)
    return result


def save_verdict(run: RunFolder, result: RunResult) -> None:
    write_record(run.path / VERDICT_FILE, result)
    write_text(run.path / VERDICT_PAGE, to_markdown(full_page(result, run.path)))
