"""Each skill's runs over time."""

from collections.abc import Iterator, Sequence
from itertools import chain

from skillverdict.features.history.result import HistoryEntry, Series, Trends
from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block, Page
from skillverdict.support.basics import figures
from skillverdict.support.basics.figures import dollars, number

_BARS = "▁▂▃▄▅▆▇█"
_HEADER = ("Date", "Decision", "Changed", "Alarm", "Level", "Other arm", "Lead", "Interval", "Cost")


def history_page(trends: Trends) -> Page:
    if not trends.series:
        none = "There are no runs in the history. Synthetic and unmeasured ones never enter it."
        return [blocks.Paragraph(none)]
    alarms = trends.alarms
    title = blocks.Title(
        f"History: {'ALARM' if alarms else 'no alarm'}", "bad" if alarms else "good"
    )
    return [title, blocks.Warnings(alarms), *chain.from_iterable(map(_series, trends.series))]


def sparkline(values: Sequence[float]) -> str:
    low, span = min(values, default=0), max(values, default=0) - min(values, default=0)
    return "".join(
        _BARS[round((value - low) / span * (len(_BARS) - 1)) if span else 3] for value in values
    )


def _series(series: Series) -> Iterator[Block]:
    entries, compares = series.entries, series.entries[-1].decision is not None
    yield blocks.Heading(
        f"{series.skill}: {series.metric}" + (f", {series.mode} runs" if compares else "")
    )
    lines = {"Level": [entry.level for entry in entries], "Lead": [entry.lead for entry in entries]}
    known = {
        name: [value for value in values if value is not None] for name, values in lines.items()
    }
    yield blocks.Facts([(name, sparkline(values)) for name, values in known.items() if values])
    points = [
        blocks.TrendPoint(
            entry.timestamp[:10],
            value,
            entry.interval,
            ", ".join(entry.changed),
            bool(entry.alarms),
        )
        for entry in entries
        if (value := entry.lead if compares else entry.level) is not None
    ]
    yield blocks.TrendPlot(
        points,
        f"{'The lead, with its interval' if compares else 'The level'}. A dashed line "
        "marks a change, and a red dot an alarm.",
    )
    yield blocks.Table(_HEADER, [_row(series.metric, entry) for entry in entries], text_columns=4)
    yield blocks.Paragraph(series.new_metric or series.note)


def _row(metric: str, entry: HistoryEntry) -> list[str]:
    return [
        entry.timestamp[:10],
        entry.decision or "",
        ", ".join(entry.changed),
        ", ".join(alarm.kind for alarm in entry.alarms),
        number(entry.level, 2),
        number(entry.control, 2),
        figures.lead(metric, entry.lead),
        " to ".join(figures.lead(metric, bound) for bound in entry.interval or ()),
        dollars(entry.cost_usd),
    ]
