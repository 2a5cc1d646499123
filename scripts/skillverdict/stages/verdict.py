"""Stage 5: the decision, into verdict.json, verdict.md and cases/. Calls no model."""

from collections.abc import Iterator

from skillverdict.analysis.summary import summarise
from skillverdict.core.records import is_done
from skillverdict.core.results import CaseResult, Result
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.storage import write_record, write_text
from skillverdict.core.text import slug
from skillverdict.reports.case_page import case_page
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.page import Page
from skillverdict.reports.verdict_page import verdict_page
from skillverdict.stages import cost_tally


def conclude(run: RunFolder, stopped: str | None = None) -> Result:
    result = summarise(run, cost_tally.current(run), stopped)
    write_record(run.path / "verdict.json", result)
    write_text(run.path / "verdict.md", to_markdown(verdict_page(result)))
    for outcome, page in case_pages(run, result):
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
