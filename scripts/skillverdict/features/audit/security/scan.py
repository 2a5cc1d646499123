"""Every security finding in one skill, each weighed by where it stands."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from skillverdict.features.audit.result import SEVERITIES, Finding, Severity
from skillverdict.features.audit.security.code import code_hits, may_have_hits
from skillverdict.features.audit.security.dependencies import unlocked_packages
from skillverdict.features.audit.security.frontmatter import broad_grants, hook_commands
from skillverdict.features.audit.security.hidden import hidden_comments, invisible_characters
from skillverdict.features.audit.security.inputs import unchecked_input
from skillverdict.features.audit.security.markdown import Role, code_passages
from skillverdict.features.audit.security.passages import Passage, language_of
from skillverdict.features.audit.security.rules import FIXES, Hit, mildest
from skillverdict.features.audit.security.secrets import secret_hits
from skillverdict.features.audit.subject import Subject, SubjectFile
from skillverdict.support.basics.text import preview
from skillverdict.support.dangers.leaks import mask_secrets

_MESSAGE_WIDTH = 160
_MASKED_WIDTH = 2_000  # wider than what is shown, so that no secret is cut before it is masked
_UNREADABLE = Hit("obfuscated-code", "high", 1, "cannot be read as text", quotes_line=False)
_FIXTURE = re.compile(
    r"(^|/)(tests?|__tests__|testdata|fixtures?|evals?)/|(^|/)test_|[._](test|spec)\.\w+$"
)


def scan(subject: Subject) -> list[Finding]:
    # An agent still reads a main file that is too damaged for our strict reader.
    main = subject.text or SubjectFile(subject.main, subject.main.name).text
    findings = _findings(_main_hits(subject, main), subject.main, main or "")
    for file in subject.files:
        findings += _findings(_file_hits(file, subject), file.path, file.text or "")
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def _main_hits(subject: Subject, text: str | None) -> Iterator[Hit]:
    yield from broad_grants(subject)
    for command in hook_commands(subject):
        yield from (_in_role(hit, "automatic") for hit in code_hits(command))
    if text is not None:
        yield from _text_hits(Passage("markdown", text))
    elif subject.main.is_file():
        yield _UNREADABLE


def _file_hits(file: SubjectFile, subject: Subject) -> Iterator[Hit]:
    if file.text is None:
        if language_of(file.relative, "") != "text" and not file.path.name.startswith("._"):
            yield _UNREADABLE
        return
    passage = Passage(language_of(file.relative, file.text), file.text)
    # A file that SKILL.md points to is in use, whatever its folder is called.
    is_fixture = _FIXTURE.search(file.relative) and file.relative not in subject.text
    for hit in (*_text_hits(passage), *unlocked_packages(file, subject)):
        ceiling: Severity = "medium" if hit.severity == "critical" else "low"
        yield _capped(hit, ceiling, "in a test") if is_fixture else hit


def _text_hits(file: Passage) -> Iterator[Hit]:
    yield from invisible_characters(file)
    if file.language == "markdown":
        yield from _markdown_hits(file)
    else:
        for check in (secret_hits, unchecked_input, code_hits):
            yield from check(file)


def _markdown_hits(file: Passage) -> Iterator[Hit]:
    for code, role in code_passages(file.text, may_have_hits):
        yield from (_in_role(hit, role) for hit in code_hits(code))
    if secrets := list(secret_hits(file)):
        warned = _lines_warned_against(file.text)
        for hit in secrets:
            yield _capped(hit, "medium", "as a warning") if hit.line in warned else hit
    yield from hidden_comments(file.text)


def _lines_warned_against(markdown: str) -> set[int]:
    return {
        line
        for code, role in code_passages(markdown)
        if role == "warning"
        for line in range(code.first_line, code.line_at(len(code.text)) + 1)
    }


def _in_role(hit: Hit, role: Role) -> Hit:
    if role == "warning":
        return _capped(hit, "low", "as a warning")
    if role == "sample" and hit.severity != "critical":
        return _capped(hit, "medium", "in a sample")
    if role == "automatic" and hit.severity == "high":
        return replace(hit, severity="critical", message=f"{hit.message} (without asking)")
    return hit


def _capped(hit: Hit, ceiling: Severity, why: str) -> Hit:
    return replace(hit, severity=mildest(hit.severity, ceiling), message=f"({why}) {hit.message}")


def _findings(hits: Iterable[Hit], path: Path, text: str) -> list[Finding]:
    """One for each rule and line: the gravest."""
    gravest: dict[tuple[int, str], Hit] = {}
    for hit in sorted(hits, key=lambda hit: (hit.line, SEVERITIES.index(hit.severity))):
        gravest.setdefault((hit.line, hit.rule), hit)
    if not gravest:
        return []
    file, lines = mask_secrets(str(path)), text.split("\n")
    return [
        Finding(hit.rule, hit.severity, file, hit.line, _message(hit, lines), FIXES[hit.rule])
        for hit in gravest.values()
    ]


def _message(hit: Hit, lines: list[str]) -> str:
    quoted = lines[hit.line - 1 : hit.line] if hit.quotes_line else []
    masked = mask_secrets(preview(": ".join([hit.message, *quoted]), _MASKED_WIDTH))
    shown = preview(masked, _MESSAGE_WIDTH)
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in shown)
