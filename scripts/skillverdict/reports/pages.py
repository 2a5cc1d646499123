"""The page for the result of any kind of run."""

from skillverdict.core.results import Result
from skillverdict.core.trigger_results import TriggerResult
from skillverdict.reports.page import Page
from skillverdict.reports.trigger_page import trigger_page
from skillverdict.reports.verdict_page import verdict_page

RunResult = Result | TriggerResult


def page_of(result: RunResult) -> Page:
    return trigger_page(result) if isinstance(result, TriggerResult) else verdict_page(result)
