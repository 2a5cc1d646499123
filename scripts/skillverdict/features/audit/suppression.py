"""Findings that someone has looked at and accepted, in a comment or in the config."""

import re
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

from skillverdict.features.audit.result import Finding
from skillverdict.features.audit.subject import Subject
from skillverdict.support.parsing.patterns import glob_matches

_COMMENT_START = r"(?:#|//|/\*|<!--|--|;|::|\bREM )"
_DIRECTIVE = re.compile(
    rf"{_COMMENT_START} {{0,8}}skillverdict: ?ignore"
    r"(?: ?\[(?P<rules>[^\]]{0,500})\]|(?!\w|-\w| ?\[))"
)


def suppress(
    findings: Iterable[Finding], subject: Subject, ignored: Collection[str], *, inline: bool = True
) -> tuple[list[Finding], int]:
    """The findings that stand, and how many do not. `inline=False` distrusts the skill's own."""

    @cache
    def lines_of(file: str) -> list[str]:
        if file == str(subject.main):
            return subject.text.split("\n")
        text = next((each.text for each in subject.files if str(each.path) == file), None)
        return text.split("\n") if text else []

    def stands(finding: Finding) -> bool:
        if any(_entry_covers(entry, finding, subject) for entry in ignored):
            return False
        return not (inline and _comment_covers(lines_of(finding.file), finding))

    found = list(findings)
    standing = list(filter(stands, found))
    return standing, len(found) - len(standing)


def _entry_covers(entry: str, finding: Finding, subject: Subject) -> bool:
    rule, _, glob = (part.strip() for part in entry.partition(":"))
    if rule != finding.rule:
        return False
    if not glob:
        return True
    file = Path(finding.file)
    roots = (subject.main.parent.absolute(), Path.cwd())
    below = [file.absolute().relative_to(r) for r in roots if file.absolute().is_relative_to(r)]
    return any(glob_matches(glob, path.as_posix()) for path in (file, *below))


def _comment_covers(lines: list[str], finding: Finding) -> bool:
    """A comment at the end of a line speaks for that line alone."""
    if not 1 <= finding.line <= len(lines):
        return False
    own = _DIRECTIVE.search(lines[finding.line - 1])
    above = _DIRECTIVE.match(lines[finding.line - 2].lstrip()) if finding.line > 1 else None
    return any(
        found["rules"] is None or finding.rule in re.split(r"[\s,]+", found["rules"])
        for found in (own, above)
        if found
    )
