"""Searches long texts for any of several patterns."""

import re
from collections.abc import Iterator

_REST_OF_LINE = re.compile(".*")


class MultiPattern:
    """As `a|b|c`, but several times faster if each pattern starts with plain text.

    `re` skips ahead to plain text, the faster the rarer its first character is, whereas it tries
    a choice at almost every position.
    """

    def __init__(self, *patterns: str) -> None:
        self._patterns = [re.compile(pattern, re.MULTILINE) for pattern in patterns]

    def occurs_in(self, text: str) -> bool:
        return any(pattern.search(text) for pattern in self._patterns)

    def first_in(self, text: str) -> re.Match[str] | None:
        matches = [match for pattern in self._patterns if (match := pattern.search(text))]
        return min(matches, key=re.Match.start, default=None)

    def lines_in(self, text: str, first_line: int = 1) -> Iterator[tuple[int, str]]:
        """Each line with a match, and its number. For patterns that stay within a line."""
        number, counted = first_line, 0
        for start, end in self.line_spans_in(text):
            number += text.count("\n", counted, start)
            counted = start
            yield number, text[start:end]

    def line_spans_in(self, text: str) -> list[tuple[int, int]]:
        """Where those lines start and end."""
        spans = set()
        for pattern in self._patterns:
            end = 0
            while match := pattern.search(text, end):
                end = next(_REST_OF_LINE.finditer(text, match.end())).end()
                spans.add((text.rfind("\n", 0, match.start()) + 1, end))
        return sorted(spans)
