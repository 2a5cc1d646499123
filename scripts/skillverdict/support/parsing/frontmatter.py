"""Markdown that opens with YAML between two `---` lines."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from skillverdict.support.basics.errors import InputError
from skillverdict.support.parsing.documents import Node, parse_yaml

_OPENING = re.compile(r"\s*^---[ \t]*\n", re.MULTILINE)
_CLOSING = re.compile(r"^---[ \t]*(\n|\Z)", re.MULTILINE)
_NEEDS_QUOTES = re.compile(r"^([\w-]+):[ \t]+([^\s'\"|>].*(?:: |\] \[).*|[^\s'\"|>].*:)$", re.M)


@dataclass(frozen=True)
class Markdown:
    fields: Node
    header: str | None  # the YAML as written; None if there is no frontmatter
    body: str
    body_line: int = 1
    # Set when the YAML could be read only after quoting a value, as Claude Code does.
    tolerated: InputError | None = None

    @property
    def text(self) -> str:
        return self.body if self.header is None else f"---\n{self.header}---\n{self.body}"


def parse_markdown(text: str, file: Path | str) -> Markdown:
    opening = _OPENING.match(text)
    if not opening:
        return Markdown(Node(None, file, line=1), None, text)
    first_line = opening[0].count("\n") + 1
    closing = _CLOSING.search(text, opening.end())
    if not closing:
        raise InputError(
            "the frontmatter is never closed",
            file=file,
            line=first_line - 1,
            fix="add a line with `---` after the last field",
        )
    header, tolerated = text[opening.end() : closing.start()], None
    try:
        fields = parse_yaml(header, file, first_line)
    except InputError as error:
        quoted = _NEEDS_QUOTES.sub(
            lambda m: f"{m[1]}: {json.dumps(m[2].strip(), ensure_ascii=False)}", header
        )
        fields, tolerated = parse_yaml(quoted, file, first_line), error
    body_line = text.count("\n", 0, closing.end()) + 1
    return Markdown(
        Node(fields.value, file, line=1), header, text[closing.end() :], body_line, tolerated
    )
