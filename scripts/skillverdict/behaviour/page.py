"""The report on one trace."""

from skillverdict.behaviour.result import Tokens, TraceMetrics, TraceReport
from skillverdict.reports.blocks import Facts, Heading, Page, Table, Title, Warnings
from skillverdict.reports.kind import Kind
from skillverdict.support.basics.figures import UNKNOWN, number, seconds


def trace_page(report: TraceReport) -> Page:
    security = report.security
    failed = len(security.vulnerabilities)
    outcome = f"{failed} of {len(security.checks)} security checks failed"
    rows = [
        [check.name, "pass" if check.passed else f"FAIL ({check.severity})", check.notes]
        for check in security.checks
    ]
    return [
        Title(f"{report.file}: {outcome}", "bad" if failed else "good"),
        Warnings(report.warnings),
        _facts(report.metrics),
        Heading(f"Security: {security.score} of {security.max_score} ({security.percentage}%)"),
        Table(["Check", "Result", "Notes"], rows, text_columns=3),
    ]


def _facts(metrics: TraceMetrics) -> Facts:
    tools = ", ".join(f"{name} {calls:,}" for name, calls in metrics.tools.items())
    stuck = metrics.thrashing
    return Facts(
        [
            ("Tool calls", f"{metrics.tool_calls:,} ({tools})" if tools else "none"),
            ("Errors", f"{metrics.errors:,}"),
            ("Denied calls", f"{metrics.denied_calls:,}"),
            ("Tokens", _tokens(metrics.tokens)),
            ("Duration", seconds(metrics.duration_seconds)),
            ("Skills loaded", ", ".join(metrics.skills_loaded) or "none shown"),
            ("Thrashing", f"{stuck.times} times in a row: {stuck.command}" if stuck else "none"),
            ("Efficiency", f"{metrics.efficiency} of 100"),
        ]
    )


def _tokens(tokens: Tokens) -> str:
    if tokens.input is None and tokens.output is None:
        return UNKNOWN
    return f"{number(tokens.input, 0)} in, {number(tokens.output, 0)} out"


TRACE = Kind(TraceReport, lambda report, _: trace_page(report))
