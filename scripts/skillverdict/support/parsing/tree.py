"""What the trees of YAML and JSON documents have in common."""

from pathlib import Path
from typing import Any

from skillverdict.support.basics.errors import InputError

MAX_DEPTH = 100


class MappingWithLines(dict[str, Any]):
    """A mapping that remembers the line of each key."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}


def is_too_deep(value: Any) -> bool:
    """Whether code that recurses into the value might run out of stack."""
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        holders = (each for each in level if isinstance(each, dict | list))
        level = [
            child
            for each in holders
            for child in (each.values() if isinstance(each, dict) else each)
        ]
        if not level:
            return False
    return True


def too_deep(file: Path | str, line: int | None = None) -> InputError:
    return InputError(
        f"is nested over {MAX_DEPTH} levels deep", file=file, line=line, fix="flatten it"
    )
