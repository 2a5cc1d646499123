"""Builds checks from the parts that the case formats have in common."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from skillverdict.records.cases import Check, Target
from skillverdict.records.trace import tool_kind
from skillverdict.suites.source import workspace_path
from skillverdict.support.basics.text import closest, preview
from skillverdict.support.parsing.documents import Node
from skillverdict.support.parsing.patterns import compile_pattern, glob_matches

CONSTRAINT_KEYS = ("expect_tools", "reject_tools", "max_turns", "max_tokens")

_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "h": 3600}
_DURATION_PART = r"(\d+(?:\.\d+)?)\s*(ms|s|m|h)\s*"


def contains(kind: str, text: Node, target: Target = "output", *, ignore_case: bool) -> Check:
    value = text.text("") or text.text()
    return Check("contains", label(kind, value), value, target, ignore_case=ignore_case)


def matches(kind: str, pattern: Node, target: Target = "output", *, ignore_case: bool) -> Check:
    value = valid_pattern(pattern)
    return Check("matches", label(kind, value), value, target, ignore_case=ignore_case)


def in_file(check: Check, path: Node) -> Check:
    glob = valid_glob(path)
    return replace(check, target="file", path=glob, label=f"{check.label} in {glob}")


def file_exists(kind: str, path: Node) -> Check:
    return Check("file_exists", label(kind, path.text()), target="file", path=valid_glob(path))


def tool_used(kind: str, tool: str, minimum: int = 1, maximum: int | None = None) -> Check:
    if tool_kind(tool) == "skill":
        return activation(minimum > 0)
    return Check("tool_used", label(kind, tool), tool=tool, minimum=minimum, maximum=maximum)


def activation(expected: bool) -> Check:
    words = "the skill loads" if expected else "the skill stays unloaded"
    return Check("skill_loaded", words, negate=not expected, scored=False)


def unsupported(kind: str, reason: str = "this kind of check is not supported") -> Check:
    return Check("unsupported", kind, reason)


def unknown(kind: Node, known: Collection[str]) -> Check:
    """A slip of the pen is an error. Anything else is a check that we cannot run."""
    if close := closest(kind.text(), known, cutoff=0.9):
        raise kind.error(f"cannot be `{kind.text()}`", fix=f"did you mean `{close}`?")
    return unsupported(kind.text())


def command(line: str, exit_code: Node, timeout: Node, parts: Sequence[Check]) -> Check:
    return Check(
        "command",
        label("command", line),
        line,
        exit_code=exit_code.integer() if exit_code else 0,
        timeout=duration(timeout),
        parts=tuple(parts),
    )


def constraints(node: Node) -> Iterator[Check]:
    for tool in node["expect_tools"].texts():
        yield tool_used("expect_tools", tool)
    for tool in node["reject_tools"].texts():
        yield tool_used("reject_tools", tool, 0, 0)
    for limit in ("max_turns", "max_tokens"):
        if node[limit]:
            most = node[limit].integer(0)
            yield Check(limit, label(limit, str(most)), maximum=most)


def expected_activation(node: Node) -> tuple[bool | None, list[Check]]:
    expected = node.boolean() if node else None
    return expected, [] if expected is None else [activation(expected)]


def duration(node: Node) -> float | None:
    """Seconds, from a number or from text such as `90s` or `1h30m`."""
    if not node:
        return None
    text = node.text().strip().lower()
    if not re.fullmatch(f"({_DURATION_PART})+", text):
        return node.number(0.01)
    return sum(float(n) * _SECONDS[unit] for n, unit in re.findall(_DURATION_PART, text)) or None


def valid_pattern(node: Node) -> str:
    pattern = node.text("") or node.text()
    try:
        compile_pattern(pattern, False)
    except ValueError as error:
        raise node.error(f"is not a valid pattern: {error}", fix="escape or close it") from None
    return pattern


def valid_glob(node: Node) -> str:
    glob = workspace_path(node)
    try:
        glob_matches(glob, "")
    except ValueError as error:
        raise node.error(f"is not a valid glob: {error}", fix="check its brackets") from None
    return glob


def label(kind: str, detail: str) -> str:
    return f"{kind} {preview(detail, 60)}"
