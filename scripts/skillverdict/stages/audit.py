"""Reads skills without running them."""

from collections.abc import Sequence
from pathlib import Path

from skillverdict.audit.scores import by_dimension, score
from skillverdict.audit.security.scan import scan, security_criteria
from skillverdict.audit.subject import Subject, read_subject
from skillverdict.audit.suppression import suppress
from skillverdict.core.findings import SEVERITIES, Audit, SkillAudit, by_severity
from skillverdict.core.settings import Settings


def security(paths: Sequence[Path], settings: Settings) -> Audit:
    skills = [_scan(read_subject(path), settings) for path in paths]
    return _gated_by_severity("security", skills, settings.fail_on_severity or "high")


def _scan(subject: Subject, settings: Settings) -> SkillAudit:
    findings, suppressed = suppress(
        scan(subject), subject, settings.ignore, inline=settings.inline_suppressions
    )
    criteria = tuple(security_criteria(subject, findings))
    return SkillAudit(
        path=str(subject.path),
        name=subject.name,
        findings=by_severity(findings),
        suppressed=suppressed,
        score=score(criteria),
        dimensions=by_dimension(criteria),
        criteria=criteria,
    )


def _gated_by_severity(command: str, skills: Sequence[SkillAudit], least: str) -> Audit:
    if least == "never":
        return Audit(command, "no finding fails it", (), tuple(skills))
    failing = SEVERITIES[: SEVERITIES.index(least) + 1]
    failures = (s.path for s in skills if any(each.severity in failing for each in s.findings))
    return Audit(command, f"no finding may be {' or '.join(failing)}", tuple(failures), tuple(skills))
