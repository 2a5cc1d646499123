"""What a criterion's check gives back."""

from collections.abc import Sequence

# Whether it passed, or None if it does not apply; and why.
Answer = tuple[bool | None, str]

NO_SCRIPTS: Answer = None, "the skill has no scripts"

_MOST_NAMED = 3


def first_few(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
