"""Stage 5: the decision and its report, into verdict.json and verdict.md. Calls no model."""

from skillverdict.analysis.summary import summarise
from skillverdict.core.results import Result
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.storage import write_record, write_text
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.verdict_page import verdict_page
from skillverdict.stages import cost_tally


def conclude(run: RunFolder, stopped: str | None = None) -> Result:
    result = summarise(run, cost_tally.current(run), stopped)
    write_record(run.path / "verdict.json", result)
    write_text(run.path / "verdict.md", to_markdown(verdict_page(result)))
    return result
