"""Bare prompts, separated by `---` lines."""

import re

from skillverdict.core.cases import Case
from skillverdict.core.errors import InputError
from skillverdict.core.text import fenced_lines
from skillverdict.suites.source import Source

_SEPARATOR = re.compile(r"-{3,}\s*")


def read_prompts(text: str, source: Source) -> list[Case]:
    blocks: list[list[str]] = [[]]
    swallowed_by = None
    for line, fence in fenced_lines(text + "\n"):
        if not _SEPARATOR.fullmatch(line):
            blocks[-1].append(line)
        elif fence:
            blocks[-1].append(line)
            swallowed_by = fence
        else:
            blocks.append([])
    if fence and fence == swallowed_by:
        raise InputError(
            "a code fence is never closed, so the `---` after it would not end the prompt",
            file=source.file,
            line=fence,
            fix="close the fence",
        )
    prompts = filter(None, ("\n".join(block).strip() for block in blocks))
    return source.cases(prompts, Case)
