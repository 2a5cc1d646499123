"""Cuts tool results down to the passages that an answer draws on."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

_LONGEST_LINE = 300
_TERM = re.compile(r"\w+(?:[./:-]\w+)*")
_MARK_CHARS = 40


def passages(results: Sequence[str], answer: str, room: int) -> list[str]:
    """Each result, whole if all fit in so many characters. What is cut is marked."""
    if sum(map(len, results)) <= room:
        return list(results)
    lines = [_lines(result) for result in results]
    kept: set[tuple[int, int]] = set()
    for place in _by_importance(lines, _terms(answer)):
        result, number = place
        if place not in kept and 0 <= number < len(lines[result]):
            size = len(lines[result][number]) + _MARK_CHARS
            if size <= room:
                kept.add(place)
                room -= size
    return [
        _joined(own, {n for n in range(len(own)) if (result, n) in kept})
        for result, own in enumerate(lines)
    ]


def _by_importance(lines: Sequence[Sequence[str]], wanted: set[str]) -> Iterator[tuple[int, int]]:
    """A term counts the more, the fewer lines have it: an identifier more than `the`."""
    shared = {
        (result, number): _terms(line) & wanted
        for result, own in enumerate(lines)
        for number, line in enumerate(own)
    }
    lines_with = Counter(term for terms in shared.values() for term in terms)
    weights = {
        place: sum(1 / lines_with[term] for term in terms)
        for place, terms in shared.items()
        if terms
    }
    ranked = sorted(weights, key=weights.__getitem__, reverse=True)
    covered: set[str] = set()
    sources = []
    for place in ranked:
        if not shared[place] <= covered:
            covered |= shared[place]
            sources.append(place)
    yield from sources
    for result, own in enumerate(lines):  # a heading, and how it ended
        yield from ((result, 0), (result, len(own) - 1))
    yield from ((result, number + step) for result, number in sources for step in (-1, 1))
    yield from ranked
    yield from shared


def _lines(text: str) -> list[str]:
    """A long line, as of JSON, is taken in pieces."""
    return [
        line[start : start + _LONGEST_LINE]
        for line in text.splitlines(keepends=True)
        for start in range(0, len(line), _LONGEST_LINE)
    ]


def _terms(text: str) -> set[str]:
    folded = text.casefold()
    return {*_TERM.findall(folded), *re.findall(r"\w+", folded)}


def _joined(lines: Sequence[str], kept: set[int]) -> str:
    parts = []
    for is_kept, numbers in groupby(range(len(lines)), kept.__contains__):
        text = "".join(lines[number] for number in numbers)
        parts.append(text.rstrip("\n") if is_kept else f"[{len(text):,} characters cut]")
    return "\n".join(parts)
