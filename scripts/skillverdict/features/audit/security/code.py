"""Hands a passage of code to the checks for its language."""

from collections.abc import Iterator

from skillverdict.features.audit.security.other_languages import may_match_pattern, pattern_hits
from skillverdict.features.audit.security.passages import NOT_CODE, Passage
from skillverdict.features.audit.security.python import is_worth_parsing, python_hits
from skillverdict.features.audit.security.rules import Hit
from skillverdict.features.audit.security.shell import may_be_dangerous, shell_hits


def code_hits(code: Passage) -> Iterator[Hit]:
    if code.language == "shell":
        yield from shell_hits(code)
    if code.language == "python":
        yield from python_hits(code)
    elif code.language not in NOT_CODE:
        yield from pattern_hits(code)


def may_have_hits(language: str, text: str) -> bool:
    """A quick look. Where it says no, no part of the text has a hit."""
    if language in NOT_CODE:
        return False
    if language == "python":
        return is_worth_parsing(text)
    return (language == "shell" and may_be_dangerous(text)) or may_match_pattern(language, text)
