"""A result in any format. Machines get its record, and people its page."""

from collections.abc import Callable
from typing import Any

from skillverdict.features.audit.sarif import to_sarif
from skillverdict.features.history.csv_export import to_csv
from skillverdict.reports.console import to_console
from skillverdict.reports.html import to_html
from skillverdict.reports.junit import to_junit
from skillverdict.reports.markdown import to_markdown
from skillverdict.reports.page import Page
from skillverdict.support.system.storage import to_json

BY_SUFFIX = {
    ".json": "json",
    ".csv": "csv",
    ".xml": "junit",
    ".html": "html",
    ".htm": "html",
    ".sarif": "sarif",
}

_OF_RECORDS: dict[str, Callable[[Any], str]] = {
    "json": to_json,
    "csv": to_csv,
    "junit": to_junit,
    "sarif": to_sarif,
}
_OF_PAGES = {"console": to_console, "text": to_console, "markdown": to_markdown, "html": to_html}


def render(format_name: str, record: Any, page: Page) -> str:
    if format_name in _OF_PAGES:
        return _OF_PAGES[format_name](page)
    return _OF_RECORDS[format_name](record)
