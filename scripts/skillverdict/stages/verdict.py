"""Stage 5: the decision, into verdict.json, verdict.md and cases/. Calls no model."""

from collections.abc import Iterator

from skillverdict.analysis.summary import summarise
from skillverdict.analysis.triggers import summarise_triggers
from skillverdict.core.records import is_done
from skillverdict.core.results import CaseResult, Result
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.storage import write_record, write_text
from skillverdict.core.text import slug
from skillverdict.reports.case_page import case_page
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.page import Page
from skillverdict.reports.pages import RunResult, page_of
from skillverdict.stages import cost_tally


def conclude(run: RunFolder, stopped: str | None = None) -> RunResult:
    summary = summarise_triggers if run.manifest.mode == "triggers" else summarise
    result = summary(run, cost_tally.current(run), stopped)
    write_record(run.path / "verdict.json", result)
    write_text(run.path / "verdict.md", to_markdown(page_of(result)))
    for outcome, page in case_pages(run, result) if isinstance(result, Result) else ():
        name = f"{outcome.id}-{slug(outcome.label.lower())[:40]}.md"
        write_text(run.path / "cases" / name, to_markdown(page), durable=False)
    return result


def case_pages(run: RunFolder, result: Result) -> Iterator[tuple[CaseResult, Page]]:
    """One at a time, each on the case's first run in which both arms answered."""
    manifest, trials, judgments = run.manifest, run.trials(), run.judgments()
    for outcome in result.prompts:
        case = manifest.case(outcome.id)
        answered = (
            number
            for number in range(1, manifest.settings.runs + 1)
            if all(is_done(trials.get(key)) for key in manifest.trial_keys(case, number))
        )
        number = next(answered, 0)
        traces = {key.arm: run.trace(key) for key in manifest.trial_keys(case, number) if number}
        said = [judgments[key] for key in manifest.judgment_keys(case, number) if key in judgments]
        yield outcome, case_page(result, outcome, case, traces, said)
