"""Hard checks: tests of a trial that need no model."""

from skillverdict.core.cases import Check
from skillverdict.core.records import CheckResult


def run_check(check: Check, answer: str) -> CheckResult:
    found = check.value.casefold() in answer.casefold()
    passed = found if check.type == "output_contains" else not found
    return CheckResult(check.label, passed, "found" if found else "not found")
