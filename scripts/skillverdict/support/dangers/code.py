"""Code that lets data become a program, markup or a query."""

import re

from skillverdict.support.parsing.fences import fenced_lines

_LONGEST_LINE = 2_000
_SQL = r"\b(?:SELECT\b.{1,200}?\bFROM|INSERT INTO|UPDATE \w+ SET|DELETE FROM)\b"
_VALUE_FOLLOWS = r".{0,200}?(?:[=<>(]|\bLIKE) *'?%?"
_UNSAFE = {
    "eval()": re.compile(r"(?<![\w.$'\"])(?<!def )(?<!function )(?:window\.)?eval\( *[^\s)]"),
    "new Function()": re.compile(r"\bnew Function\( *[^\s)]"),
    "innerHTML": re.compile(
        r"""\.(?:inner|outer)HTML *\+?=(?!=) *+"""
        r"""(?!(?:"[^"]*"|'[^']*'|`[^`$]*`) *(?:;|$)|DOMPurify\.)"""
    ),
    "SQL built from strings": re.compile(
        rf"""(?:\bf["']|`).{{0,20}}?{_SQL}{_VALUE_FOLLOWS}\$?\{{(?!\{{)"""
        rf"""|{_SQL}{_VALUE_FOLLOWS}(?:["'] *\+ *\w|%s%?'?["'] *% |\{{\w*\}}'?["']\.format)"""
    ),
}
_COMMENT = re.compile(r"^\s*(?:\*|--|/\*).*|(?:^|\s)(?:#|//).*")
_INLINE_CODE = re.compile(r"`[^`]*`")
_WARNING = re.compile(
    r"\b(never|not|avoid\w*|unsafe|insecure|danger\w*|risk\w*|vulnerab\w*|instead|remove\w*)\b"
    r"|n['\u2019]t\b",
    re.IGNORECASE,
)


def unsafe_constructs(code: str) -> list[str]:
    lines = [_COMMENT.sub("", line[:_LONGEST_LINE]) for line in code.split("\n")]
    return [name for name, pattern in _UNSAFE.items() if any(map(pattern.search, lines))]


def code_in(markdown: str) -> str:
    """Code is not always fenced, so only what is plainly talk about code is left out."""
    return "\n".join(
        line if fence else _INLINE_CODE.sub("", line)
        for line, fence in fenced_lines(markdown)
        if fence or not _WARNING.search(line)
    )
