"""Suites' regular expressions and globs, which are untrusted and written for other engines."""

from functools import lru_cache
from itertools import islice
from typing import Any

MATCH_SECONDS = 2.0

_GLOB_PART = r"\*\*/|\*\*|[*?]|\[!?[^\]]+\]|\{[^{}]*\}|."
_WILDCARDS = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}


@lru_cache(maxsize=1024)
def compile_pattern(pattern: str, ignore_case: bool) -> Any:
    """Raises ValueError. Unlike `re`, this engine has timeouts and most of .NET's syntax."""
    import regex

    try:
        return regex.compile(
            pattern.replace("[^]", r"[\s\S]"), regex.IGNORECASE if ignore_case else 0
        )
    except (regex.error, RecursionError, OverflowError) as error:
        raise ValueError(str(error)) from error


def count_matches(pattern: str, text: str, *, ignore_case: bool, up_to: int) -> int:
    """Raises TimeoutError for a pattern that runs away."""
    found = compile_pattern(pattern, ignore_case).finditer(
        text, timeout=MATCH_SECONDS, concurrent=True
    )
    return sum(1 for _ in islice(found, up_to))


def glob_matches(glob: str, path: str) -> bool:
    return count_matches(_glob_pattern(glob), path, ignore_case=False, up_to=1) > 0


@lru_cache(maxsize=1024)
def _glob_pattern(glob: str) -> str:
    return rf"\A{_translate(glob.replace(chr(92), '/').removeprefix('./').rstrip('/'))}\Z"


def _translate(glob: str) -> str:
    import regex

    def part(found: Any) -> str:
        text: str = found[0]
        if len(text) > 1 and text[0] == "{":
            return f"(?:{'|'.join(map(_translate, text[1:-1].split(',')))})"
        if len(text) > 1 and text[0] == "[":
            return text.replace("[!", "[^", 1)
        return _WILDCARDS.get(text) or regex.escape(text)

    return regex.sub(_GLOB_PART, part, glob)
