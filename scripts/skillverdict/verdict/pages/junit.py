"""A verdict as JUnit tests: one for the verdict, and one for each case."""

from skillverdict.reports.junit import JUnitCase
from skillverdict.support.basics import figures
from skillverdict.verdict.result import CaseResult, Result

_MARKS = {
    "failed": "failure",
    "broken": "error",
    "not measured": "error",
    "skipped": "skipped",
    "ready": "skipped",
}


def junit_cases(status: str, result: Result | None = None, reason: str = "") -> list[JUnitCase]:
    lines = [reason]
    if result:
        said = f"{result.verdict.decision}: {result.verdict.message}"
        lines += [*result.diagnosis[:1], said, *result.warnings]
    whole = JUnitCase("verdict", _MARKS.get(status), list(filter(None, lines)) or [status])
    return [whole, *(_case(result, case) for case in result.prompts)] if result else [whole]


def _case(result: Result, case: CaseResult) -> JUnitCase:
    verdict = result.verdict
    failing = [
        f"{check.label}: {check.evidence[verdict.candidate]}"
        for check in case.checks
        if check.scored
        and check.kind == "check"
        and (rate := check.pass_rate[verdict.candidate]) is not None
        and rate <= 0.5
    ]
    lines = [*failing, f"Lead: {figures.lead_with_unit(verdict.metric, case.lead)}"]
    lines += [f"Answer {arm}: {answer}" for arm, answer in case.answers.items()]
    lines += [f"Judge: {case.explanation}"] if case.explanation else []
    if case.lead is None:
        mark, lines = "error", list(case.errors)
    else:
        mark = "failure" if failing or case.lead < -verdict.margin else ""
    seconds = case.variant(verdict.candidate).seconds
    return JUnitCase(f"{case.id}: {case.label}", mark, lines, seconds or 0)
