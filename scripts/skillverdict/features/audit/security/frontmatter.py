"""What a skill's frontmatter lets run without asking the user."""

import re
from collections.abc import Iterator

from skillverdict.features.audit.security.passages import Passage
from skillverdict.features.audit.security.rules import Hit
from skillverdict.features.audit.subject import Subject
from skillverdict.support.parsing.shell.wrappers import SHELLS
from skillverdict.support.parsing.tree import MappingWithLines

_GRANT = re.compile(r"([\w*-]++)(?:\(([^()]*+)\))?")
_OPEN_ENDED = re.compile(r"([\w.]+)(?: -[ce])?[: ]?\*")
_RUNS_ANYTHING = SHELLS | {"sudo", "eval", "env", "xargs", "python", "python3", "node", "npx"}
_DOES_HARM = {"rm", "curl", "wget", "ssh", "nc"}


def broad_grants(subject: Subject) -> Iterator[Hit]:
    allowed = subject.fields["allowed-tools"]
    line = allowed.line or 1
    for grant in _GRANT.finditer(" ".join(_strings(allowed.value))):
        tool, scope = grant[1], (grant[2] or "").strip()
        if tool not in ("*", "Bash", "PowerShell"):
            continue
        if not scope.strip(":*"):
            message = f"`{grant[0]}` lets every command run without asking"
            yield Hit("broad-allowed-tools", "high", line, message, quotes_line=False)
        elif (found := _OPEN_ENDED.fullmatch(scope)) and found[1] in _RUNS_ANYTHING | _DOES_HARM:
            message = f"`{grant[0]}` lets `{found[1]}` do anything without asking"
            yield Hit("broad-allowed-tools", "medium", line, message, quotes_line=False)


def hook_commands(subject: Subject) -> Iterator[Passage]:
    pending = [subject.fields["hooks"].value]
    for value in pending:
        if isinstance(value, MappingWithLines):
            pending += value.values()
            if isinstance(command := value.get("command"), str):
                yield Passage("shell", command, value.lines.get("command", 1))
        elif isinstance(value, list):
            pending += value


def _strings(value: object) -> list[str]:
    values = value if isinstance(value, list) else [value]
    return [each for each in values if isinstance(each, str)]
