"""The code in a Markdown file, and what the text around it wants done with it."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from skillverdict.audit.security.passages import LANGUAGES, Passage
from skillverdict.core.text import fenced_lines

Role = Literal["automatic", "instruction", "sample", "warning"]

_COMMAND_LANGUAGES = ("shell", "powershell")
_PLAIN_LABELS = ("", "text", "txt", "plaintext")
_LABEL = re.compile(r"[\s`~]*+([\w!-]*)")
_PROMPT = re.compile(r"^[ \t]*+(?:\$|RUN) ", re.MULTILINE)
_CODE_SPAN = re.compile(r"((?<!\S)!)?`([^`]++)`")
_BARE_COMMAND = re.compile(r"^ {4}[^`]*+$|(?:curl|wget) [^`]*")
_COMMENT = re.compile(r"(?:^|\s)(?:#|//)(.*)")
_WARNING = re.compile(
    r"\b(?:never(?! (?:skip|forget|ask|tell))|avoid|bad|wrong|unsafe|insecure|dangerous"
    r"|destructive|malicious|adversarial|vulnerab\w+|anti-?patterns?|red flags?|attack\w*"
    r"|injection|forbidden|block(?:s|ed)|deny|denied|reject\w*|refuse\w*|detects?|instead of"
    r"|(?:do not|don['\u2019]t|must not) (?:ever )?(?:run|use|do|pipe|execute|call|write))\b"
    r"|[❌✗✘🚫]|禁止|不要|危险"
)
_APPROVAL = re.compile(r"\b(?:good|correct|safe|better|fixed|instead(?! of))\b|[✅✓✔]", re.I)


def code_in(text: str) -> Iterator[tuple[Passage, Role]]:
    heading = lead_in = ""
    numbered = enumerate(fenced_lines(text), 1)
    for opened_on, group in groupby(numbered, key=lambda each: each[1][1]):
        lines = {number: line for number, (line, _) in group}
        if opened_on:
            is_warned = _warns(lead_in) or (_warns(heading) and not _APPROVAL.search(lead_in))
            yield from _fenced(list(lines.values()), opened_on, is_warned)
            lead_in = ""
            continue
        for number, line in lines.items():
            heading = line[:200] if line.startswith("#") else heading
            lead_in = line if line.strip() else lead_in
            if "`" in line or _may_hold_bare_command(line):
                yield from _inline(line, number, heading)


def _inline(line: str, number: int, heading: str) -> Iterator[tuple[Passage, Role]]:
    spans = _CODE_SPAN.findall(line)
    prose = _CODE_SPAN.sub("`", line) if spans else line
    if _may_hold_bare_command(prose):
        spans += [("", command) for command in _BARE_COMMAND.findall(prose)]
    commands = [(bang, code) for bang, code in spans if bang or " " in code]
    role: Role = "warning" if commands and (_warns(prose) or _warns(heading)) else "instruction"
    for bang, code in commands:
        yield Passage("shell", code, number), "automatic" if bang else role


def _may_hold_bare_command(line: str) -> bool:
    return "curl " in line or "wget " in line or line.startswith("    ")


def _fenced(lines: list[str], opened_on: int, is_warned: bool) -> Iterator[tuple[Passage, Role]]:
    label = "".join(_LABEL.findall(lines[0])[:1]).lower()
    body = lines[1:-1] if lines[-1].lstrip().startswith(("```", "~~~")) else lines[1:]
    if label == "!":
        yield Passage("shell", "\n".join(body), opened_on + 1), "automatic"
        return
    language = "shell" if label in _PLAIN_LABELS else LANGUAGES.get(label, "text")
    role: Role = "instruction" if language in _COMMAND_LANGUAGES else "sample"
    start = opened_on + 1
    for warned, group in groupby(_with_warnings(body, is_warned), key=lambda each: each[1]):
        part = [line for line, _ in group]
        code = _PROMPT.sub("", "\n".join(part))
        # Without a label it may be prose, where one apostrophe would hide all that follows.
        for piece in re.split(r"(?<![\\|])\n", code) if label in _PLAIN_LABELS else [code]:
            yield Passage(language, piece, start), "warning" if warned else role
            start += piece.count("\n") + 1


def _with_warnings(lines: list[str], is_warned: bool) -> Iterator[tuple[str, bool]]:
    """A comment such as `# Bad` holds until one such as `# Good`; after code, for that line."""
    for line in lines:
        comment = _COMMENT.search(line) if "#" in line or "//" in line else None
        here = is_warned
        if comment:
            here = _warns(comment[1]) or (is_warned and not _APPROVAL.search(comment[1]))
            is_warned = is_warned if line[: comment.start()].strip() else here
        yield line, here


def _warns(text: str) -> bool:
    return bool(_WARNING.search(text.lower()))
