"""Every security finding in one skill, and the criteria that follow from them."""

from collections.abc import Sequence

from skillverdict.audit.subject import Subject
from skillverdict.core.dangers.leaks import find_secrets, mask
from skillverdict.core.findings import Criterion, Finding


def scan(subject: Subject) -> list[Finding]:
    return [
        Finding(
            "no-hardcoded-secrets",
            "high",
            str(subject.main),
            subject.text.count("\n", 0, secret.start) + 1,
            f"{secret.kind}: {mask(secret.value)}",
            "revoke it, and read it from the environment",
        )
        for secret in find_secrets(subject.text)
    ]


def security_criteria(subject: Subject, findings: Sequence[Finding]) -> list[Criterion]:
    leaks = [each for each in findings if each.rule == "no-hardcoded-secrets"]
    return [Criterion("no-hardcoded-secrets", "security", 3, not leaks, f"{len(leaks)} found")]
