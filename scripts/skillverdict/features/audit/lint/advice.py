"""What leaves a skill valid, but makes agents use it less well."""

from collections.abc import Iterator

from skillverdict.features.audit.lint.skill_facts import SkillFacts
from skillverdict.features.audit.result import Finding, Severity
from skillverdict.records.profile import WARNINGS
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import closest, preview

MOST_LINES = 500

_SPECIFIED = ("name", "description", "license", "allowed-tools", "metadata", "compatibility")
_SWITCHES = ("user-invocable", "disable-model-invocation")
_OF_AGENTS = (
    *_SWITCHES,
    *("argument-hint", "paths", "context", "when_to_use", "model", "agent", "hooks"),
)
_PROFILE_ADVICE: dict[str, tuple[Severity, str]] = {
    "very-long": ("medium", "keep it under 5,000 tokens"),
    "long": ("info", "move what is seldom needed to references/"),
    "no-headings": ("low", "give each part a heading"),
    "no-examples": ("info", "show one input and what should come of it"),
    "no-steps": ("info", "number the steps, if their order matters"),
}


def advisory_findings(skill: SkillFacts) -> list[Finding]:
    return [*_on_the_file(skill), *_on_keys(skill), *_on_values(skill), *_on_the_body(skill)]


def _on_the_file(skill: SkillFacts) -> Iterator[Finding]:
    name = skill.subject.main.name
    if skill.subject.folder and name != "SKILL.md":
        message = f"Claude Code does not find a file named {name}."
        yield skill.finding("file-name", "medium", message, "rename it to SKILL.md")


def _on_keys(skill: SkillFacts) -> Iterator[Finding]:
    known = (*_SPECIFIED, *_OF_AGENTS)
    for key, node in skill.fields.entries():
        if key in known:
            continue
        message = f"`{preview(key, 50)}` is not a key of the specification or of Claude Code."
        if (meant := closest(key, known, cutoff=0.8)) and meant not in skill.fields:
            fix = f"did you mean `{meant}`?"
            yield skill.finding("unknown-key", "medium", message, fix, node.line)
        else:
            yield skill.finding(
                "unknown-key", "low", message, "move it below `metadata`", node.line
            )


def _on_values(skill: SkillFacts) -> Iterator[Finding]:
    for node in (skill.fields[key] for key in _SWITCHES):
        try:
            node.boolean(default=False)
        except InputError as error:
            yield skill.finding("field-type", "medium", f"{error.problem}.", error.fix, node.line)
    if (node := skill.fields["metadata"]) and not isinstance(node.value, dict):
        message, fix = "`metadata` is not a mapping.", "indent `key: value` lines below it"
        yield skill.finding("field-type", "medium", message, fix, node.line)


def _on_the_body(skill: SkillFacts) -> Iterator[Finding]:
    if not skill.profile:
        return
    if not skill.body.strip():
        message, fix = "There are no instructions.", "write them below the frontmatter"
        yield skill.finding("empty-body", "medium", message, fix)
        return
    if skill.line_count >= MOST_LINES:
        message = f"SKILL.md has {skill.line_count:,} lines; under {MOST_LINES} are advised."
        yield skill.finding(
            "too-many-lines", "low", message, "move parts to references/", MOST_LINES
        )
    for name in skill.profile.shortcomings:
        severity, fix = _PROFILE_ADVICE[name]
        yield skill.finding(f"profile-{name}", severity, WARNINGS[name], fix, skill.body_line)
