"""Searches long texts for any of several patterns."""

import re


class Choice:
    """As `a|b|c`, but several times faster if each pattern starts with plain text.

    `re` skips ahead to plain text, whereas it tries a choice at almost every position.
    """

    def __init__(self, *patterns: str) -> None:
        self._patterns = [re.compile(pattern, re.MULTILINE) for pattern in patterns]

    def occurs_in(self, text: str) -> bool:
        return any(pattern.search(text) for pattern in self._patterns)

    def first_in(self, text: str) -> re.Match[str] | None:
        matches = [match for pattern in self._patterns if (match := pattern.search(text))]
        return min(matches, key=re.Match.start, default=None)
