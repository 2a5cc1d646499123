"""Reads the user's own config of an agent program, and notes the keys in it for masking."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from skillverdict.support.basics.secrets import remember_secrets

_STRING = r'("(?:\\.|[^"\\])*")'
_COMMENT = re.compile(rf"{_STRING}|//[^\n]*|/\*.*?\*/", re.DOTALL)
_TRAILING_COMMA = re.compile(rf"{_STRING}|,(?=\s*[}}\]])")


def read_config(path: Path) -> dict[str, Any]:
    """JSON that may have comments and trailing commas. Empty if it cannot be read."""
    with suppress(OSError, ValueError, TypeError):
        text = path.read_text(encoding="utf-8-sig")
        return dict(json.loads(_TRAILING_COMMA.sub(r"\1", _COMMENT.sub(r"\1", text))))
    return {}


def remember_secrets_in(config: Any, name: str = "") -> None:
    """A text is a key if its path is named like one. Every path starts with `name`."""
    remember_secrets(dict(named_texts(config, name)))


def named_texts(config: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(config, str):
        yield name, config
    elif isinstance(config, dict):
        for key, item in config.items():
            yield from named_texts(item, f"{name}_{key}")
