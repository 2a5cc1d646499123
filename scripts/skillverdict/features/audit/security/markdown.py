"""The code in a Markdown file, and what the text around it wants done with it."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Literal

from skillverdict.features.audit.security.passages import LANGUAGES, Passage
from skillverdict.support.parsing.fences import Stretch, split_at_fences

Role = Literal["automatic", "instruction", "sample", "warning"]
Filter = Callable[[str, str], bool]  # of a language and some code

_COMMAND_LANGUAGES = ("shell", "powershell")
_PLAIN_LABELS = ("", "text", "txt", "plaintext")
_LABEL = re.compile(r"(?:[^\S\n]|[`~])*+([\w!-]*)")
_PROMPT = re.compile(r"^[ \t]*+(?:\$|RUN) ", re.MULTILINE)
_CODE_SPAN = re.compile(r"((?<!\S)!)?`([^`]++)`")
_SPAN_OF_WORDS = re.compile(r"`(?:[^`\n ]++`|([^`\n]++`))")  # empty for a span of one word
_INDENTED_LINE = re.compile(r"\n    .*")
# In a sentence, the words after `| bash` are prose again, and not the name of a script.
_BARE_COMMAND = re.compile(
    r"^ {4}[^`]*+$|(?:curl|wget) (?:[^`|]*+\| *+(?:sudo )?(?:ba|z)?sh\b(?! +\S*[-./]\w)|[^`]*)"
)
_COMMENT = re.compile(r"(?:^|\s)(?:#|//)(.*)")
_WARNING = re.compile(
    r"\b(?:never(?! (?:skip|forget|ask|tell))|avoid|bad|wrong|unsafe|insecure|dangerous"
    r"|destructive|malicious|adversarial|vulnerab\w+|anti-?patterns?|red flags?|attack\w*"
    r"|injection|forbidden|block(?:s|ed)|deny|denied|reject\w*|refuse\w*|detects?|instead of"
    r"|(?:do not|don['\u2019]t|must not) (?:ever )?(?:run|use|do|pipe|execute|call|write))\b"
    r"|[❌✗✘🚫]|禁止|不要|危险"
)
_APPROVAL = re.compile(r"\b(?:good|correct|safe|better|fixed|instead(?! of))\b|[✅✓✔]", re.I)


def code_passages(
    text: str, is_wanted: Filter = lambda language, code: True
) -> Iterator[tuple[Passage, Role]]:
    """Taking a block apart is slow, so `is_wanted` is first asked about all of its code at once."""
    heading = lead_in = ""
    for block in split_at_fences(text):
        if block.is_fenced:
            if is_wanted(_language_of(_label_of(block)), block.text):
                is_warned = _warns(lead_in) or (_warns(heading) and not _APPROVAL.search(lead_in))
                yield from _fenced(block, is_warned)
            lead_in = ""
        else:
            if (commands := _possible_commands(block.text)) and is_wanted("shell", commands):
                yield from _in_prose(block, heading, is_wanted)
            heading = _last_heading(block.text) or heading
            lead_in = block.text.rstrip().rpartition("\n")[2]


def _last_heading(prose: str) -> str:
    start = prose.rfind("\n#") + 1
    return prose[start : start + 200].partition("\n")[0] if prose.startswith("#", start) else ""


def _possible_commands(prose: str) -> str:
    if "curl " in prose or "wget " in prose or "!`" in prose:
        return prose
    return "".join(_SPAN_OF_WORDS.findall(prose) + _INDENTED_LINE.findall(f"\n{prose}"))


def _in_prose(prose: Stretch, heading: str, is_wanted: Filter) -> Iterator[tuple[Passage, Role]]:
    for number, line in enumerate(prose.text.split("\n"), prose.first_line):
        heading = line[:200] if line.startswith("#") else heading
        if ("`" in line or _may_hold_bare_command(line)) and is_wanted("shell", line):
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


def _label_of(fence: Stretch) -> str:
    return next(_LABEL.finditer(fence.text))[1].lower()


def _language_of(label: str) -> str:
    return "shell" if label == "!" or label in _PLAIN_LABELS else LANGUAGES.get(label, "text")


def _fenced(fence: Stretch, is_warned: bool) -> Iterator[tuple[Passage, Role]]:
    label, lines, start = _label_of(fence), fence.text.split("\n"), fence.first_line + 1
    body = lines[1:-1] if lines[-1].lstrip().startswith(("```", "~~~")) else lines[1:]
    if label == "!":
        yield Passage("shell", "\n".join(body), start), "automatic"
        return
    language = _language_of(label)
    role: Role = "instruction" if language in _COMMAND_LANGUAGES else "sample"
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
