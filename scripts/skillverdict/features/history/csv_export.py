"""The history as CSV, a row for each run."""

import csv
import io
import re

from skillverdict.features.history.result import HistoryEntry, Series, Trends

_COLUMNS = (
    *("skill", "mode", "metric", "timestamp", "model", "decision"),
    *("level", "control", "lead", "low", "high", "cost_usd"),
    *("changed", "alarms", "run_dir"),
)


def to_csv(trends: Trends) -> str:
    rows = (
        map(_inert, _row(series, entry)) for series in trends.series for entry in series.entries
    )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_COLUMNS, *rows])
    return text.getvalue()


def _row(series: Series, entry: HistoryEntry) -> list[object]:
    low, high = entry.interval or (None, None)
    return [
        *(series.skill, series.mode, series.metric, entry.timestamp, entry.model, entry.decision),
        *(entry.level, entry.control, entry.lead, low, high, entry.cost_usd),
        *(" ".join(entry.changed), " ".join(alarm.kind for alarm in entry.alarms), entry.run_dir),
    ]


def _inert(cell: object) -> object:
    """A spreadsheet would take text that starts with a sign for a formula."""
    return re.sub(r"^(?=[=+@\t\r-])", "'", cell) if isinstance(cell, str) else cell
