"""Files that a skill sends the agent to, and that are not there."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from skillverdict.features.audit.lint.skill_facts import SkillFacts
from skillverdict.features.audit.result import Finding, Severity
from skillverdict.support.basics.text import closest
from skillverdict.support.parsing.fences import fenced_lines
from skillverdict.support.parsing.multi_pattern import MultiPattern

_LINK = re.compile(
    r"\]\(\s?(?:<([^<>\n]{1,300})>|((?:[^\s()]|\([^\s()]{0,50}\)){1,300}))(?: +[\"'][^)]{0,300})?\)"
    r"|^ {0,3}\[[^\]^]{1,200}\]: +(\S{1,300})$"
)
_MAY_LINK = MultiPattern(r"\](?:\(|: +)(?!https?:|#)")
_CODE_SPAN = re.compile(r"``.{1,500}?``|`[^`]{1,500}`")
_SKILL_ROOT = r"(?:\$\{?CLAUDE_SKILL_DIR\}?|\{baseDir\})/"
_MENTION = re.compile(
    rf"(?:{_SKILL_ROOT}|(?<![\w/.@~$}}>-])(?:\./)?)"
    r"((?:references?|scripts|assets)/[\w./-]{1,200}\.[A-Za-z]\w{0,9})(?![\w/*{<-])"
)
_MAY_MENTION = MultiPattern("references?/", "scripts/", "assets/")
# An address, a path from the root, or a template's placeholder.
_NOT_A_FILE = re.compile(r"^([a-zA-Z][\w+.-]*:|[/~]|www\.)|[{}<>$*|\[\]…\0]|\.\.\.|path/to/")
_ILLUSTRATION = re.compile(r"\be\.g\.|\bexamples?\b[:*, ]|\bsuch as\b", re.IGNORECASE)
_LEVELS_TO_A_PLUGIN = 3


def dead_links(skill: SkillFacts) -> list[Finding]:
    """In SKILL.md, and in the Markdown files that it names."""
    if not skill.subject.folder:
        return []
    links = list(_dead_in(skill, skill.subject.main, skill.body, skill.body_line, "high"))
    reported = {finding.line for finding in links}
    mentions = [each for each in _missing_mentions(skill) if each.line not in reported]
    for file in skill.subject.files:
        is_reference = file.relative.endswith(".md") and "template" not in file.relative.lower()
        if is_reference and file.relative in skill.body:
            links += _dead_in(skill, file.path, file.text or "", 1, "medium")
    return links + mentions


def _dead_in(
    skill: SkillFacts, file: Path, text: str, first_line: int, severity: Severity
) -> Iterator[Finding]:
    bases = (file.parent, skill.subject.main.parent)
    dead = [link for link in _links(text, first_line) if not _exists(skill, link[1], bases)]
    fences = [fence for _, fence in fenced_lines(text)] if dead else []
    for number, target in dead:
        if not fences[number - first_line]:
            message = f"The link to {target} leads nowhere."
            yield Finding("dead-link", severity, str(file), number, message, _fix(skill, target))


def _links(text: str, first_line: int) -> Iterator[tuple[int, str]]:
    for number, line in _MAY_LINK.lines_in(text, first_line):
        for link in _LINK.finditer(_CODE_SPAN.sub("code", line)):
            target = unquote(re.split("[#?]", link[1] or link[2] or link[3])[0])
            if re.search(r"\w/|\.\w", target) and not _NOT_A_FILE.search(target):
                yield number, target


def _missing_mentions(skill: SkillFacts) -> Iterator[Finding]:
    """A bare path may mean the user's project, above all if the skill has no such folder."""
    root = skill.subject.main.parent
    bases = [root.joinpath(*[".."] * level) for level in range(_LEVELS_TO_A_PLUGIN + 1)]
    exists = cache(lambda target: _exists(skill, target, bases))
    seen = set()
    for number, line in _MAY_MENTION.lines_in(skill.body, skill.body_line):
        for target in _MENTION.findall(line):
            if target in seen or exists(target) or _ILLUSTRATION.search(line):
                continue
            seen.add(target)
            severity: Severity = "medium" if target.split("/")[0] in skill.subfolders else "low"
            message = f"{target} is named, but the skill has no such file."
            yield skill.finding("missing-file", severity, message, _fix(skill, target), number)


def _exists(skill: SkillFacts, target: str, bases: Sequence[Path]) -> bool:
    if target in skill.paths:
        return True
    # Unlike `Path.exists`, this does not raise for a name that is too long.
    return any(os.path.exists(base / target) for base in bases)  # noqa: PTH110


def _fix(skill: SkillFacts, target: str) -> str:
    meant = closest(target, skill.paths, cutoff=0.85)
    return f"did you mean {meant}?" if meant else "add the file, or correct the path"
