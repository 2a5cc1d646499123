"""Where a skill breaks the Agent Skills specification. Any of these makes it invalid."""

import re
import unicodedata
from collections.abc import Iterator

from skillverdict.features.audit.lint.skill_facts import SkillFacts
from skillverdict.features.audit.result import Finding
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import preview

_MOST_CHARACTERS = {"name": 64, "description": 1_024, "compatibility": 500}
_REQUIRED = ("name", "description")
_NAME = re.compile(r"[^\W_]+(-[^\W_]+)*")


def is_well_formed(name: str) -> bool:
    name = _normal(name)
    fits = len(name) <= _MOST_CHARACTERS["name"]
    return fits and name == name.lower() and bool(_NAME.fullmatch(name))


def is_named_as_folder(skill: SkillFacts) -> bool:
    return _normal(skill.field("name")) == _normal(skill.folder_name or "")


def violations(skill: SkillFacts) -> Iterator[Finding]:
    subject, document = skill.subject, skill.subject.document
    if subject.problem:
        yield _unreadable(skill, subject.problem)
    elif not document or document.header is None:
        fix = "open the file with `name: ...` and `description: ...` between two `---` lines"
        message = "There is no frontmatter, so agents skip the skill without a word."
        yield skill.finding("missing-frontmatter", "high", message, fix)
    elif document.fields and not skill.fields:
        message, fix = "The frontmatter is not a mapping.", "write it as `key: value` lines"
        yield skill.finding("invalid-frontmatter", "high", message, fix)
    else:
        if not subject.text.startswith("---"):
            message, fix = "The frontmatter starts below line 1.", "remove the blank lines above it"
            yield skill.finding("invalid-frontmatter", "high", message, fix)
        if error := document.tolerated:
            message = "This is not valid YAML. Claude Code reads it, but stricter agents do not."
            fix = "put the value in quotes"
            yield skill.finding("invalid-frontmatter", "high", message, fix, error.line)
        yield from _of_the_fields(skill)
        yield from _of_the_name(skill)


def _unreadable(skill: SkillFacts, error: InputError) -> Finding:
    main = skill.subject.main
    if skill.subject.text:
        message = f"The frontmatter cannot be read: {error.problem}."
        return skill.finding("invalid-frontmatter", "high", message, error.fix, error.line)
    if main.is_symlink() and not main.exists():
        message = f"{main.name} is a link to {main.readlink()}, which does not exist."
        return skill.finding("unreadable-skill", "high", message, "mend or remove the link")
    message = f"{main.name} {error.problem}."
    return skill.finding("unreadable-skill", "high", message, error.fix, error.line)


def _of_the_fields(skill: SkillFacts) -> Iterator[Finding]:
    for key, most in _MOST_CHARACTERS.items():
        node, text = skill.fields[key], skill.field(key)
        if node and not isinstance(node.value, str):
            message, fix = f"`{key}` is a list or a mapping, not text.", "put the value in quotes"
            yield skill.finding(f"invalid-{key}", "high", message, fix, node.line)
        elif not text and key in _REQUIRED:
            message, fix = f"`{key}` is missing or empty.", f"add `{key}: ...` to the frontmatter"
            yield skill.finding(f"missing-{key}", "high", message, fix, node.line)
        elif len(text) > most:
            message = f"`{key}` has {len(text):,} characters, and may have {most:,}."
            yield skill.finding(f"invalid-{key}", "high", message, "shorten it", node.line)


def _of_the_name(skill: SkillFacts) -> Iterator[Finding]:
    name, line = skill.field("name"), skill.fields["name"].line
    shown = preview(name, 70)
    if 0 < len(name) <= _MOST_CHARACTERS["name"] and not is_well_formed(name):
        message = f"`{shown}` is not made of lower-case letters, digits and single inner hyphens."
        mended = "-".join(re.findall(r"[^\W_]+", _normal(name).lower())) or "my-skill"
        yield skill.finding("invalid-name", "high", message, f"write it like `{mended}`", line)
    if name and skill.folder_name and not is_named_as_folder(skill):
        message = f"The skill is named `{shown}`, but its folder `{skill.folder_name}`."
        yield skill.finding("name-mismatch", "high", message, "rename one after the other", line)


def _normal(name: str) -> str:
    return unicodedata.normalize("NFKC", name)
