"""Whether a script that takes input ever checks it."""

import re
from collections.abc import Iterator

from skillverdict.features.audit.security.passages import Passage
from skillverdict.features.audit.security.rules import Hit
from skillverdict.support.parsing.multi_pattern import MultiPattern

# For each language: what reads input, and what is a sign of checking it.
_SIGNS = {
    "python": (
        MultiPattern(r"sys\.(?:argv|stdin)", r"input\(", r"parse_args\("),
        r"argparse|click|typer|len\((?:sys\.)?arg|\b(?:raise|assert|except|if not)\b|isinstance\("
        r"|exit\([12]|(?i:valid|sanitiz)",
    ),
    "javascript": (
        MultiPattern(r"process\.(?:argv|stdin)", r"Deno\.args"),
        r"parseArgs|commander|yargs|\b(?:throw|catch|typeof)\b|if ?\(!"
        r"|exit\([12]|(?i:valid|sanitiz)",
    ),
    "shell": (
        MultiPattern(r"\$\{?[1-9]"),
        r"\$#|getopts|\bcase\b|\$\{\d:?[?-]|\[ (?:! )?-[zndfe] |=~|exit [12]|set -\w{0,5}u",
    ),
}


def reads_input(script: Passage) -> re.Match[str] | None:
    if script.language not in _SIGNS:
        return None
    return _SIGNS[script.language][0].first_in(script.text)


def unchecked_input(script: Passage) -> Iterator[Hit]:
    if (read := reads_input(script)) and not re.search(_SIGNS[script.language][1], script.text):
        line = script.line_at(read.start())
        yield Hit("input-sanitization", "medium", line, "takes input and never checks it")
