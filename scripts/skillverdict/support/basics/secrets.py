"""Keeps the keys that this process knows out of everything that it writes."""

import dataclasses
import json
import os
import re
import threading
from collections.abc import Mapping
from typing import Any

MASK = "[redacted]"

_SECRET_NAME = re.compile(r"(KEY|TOKEN|SECRET|PASSWORD|CREDENTIALS?|HEADERS)($|_)", re.IGNORECASE)
_KEY_IN_HEADER = re.compile(r"(?:bearer|basic|key:|token:) +(\S+)", re.IGNORECASE)
_secrets: tuple[str, ...] = ()  # replaced as a whole, since other threads are reading it
_remembering = threading.Lock()


def is_secret_name(variable: str) -> bool:
    return bool(_SECRET_NAME.search(variable))


def remember_secrets(variables: Mapping[str, str]) -> None:
    """Add keys that come from somewhere else than the environment."""
    for name, value in variables.items():
        if is_secret_name(name):
            remember_key(value)


def remember_key(text: str) -> None:
    """Add a key, or a header that holds one."""
    global _secrets
    found = set(filter(_could_be_key, [text.strip(), *_KEY_IN_HEADER.findall(text)]))
    with _remembering:
        _secrets = tuple(sorted(found.union(_secrets), key=len, reverse=True))


def redact(value: Any) -> Any:
    """Mask known keys in text, in bytes, or anywhere in a JSON value."""
    if isinstance(value, dict):
        return {redact(key): redact(item) for key, item in value.items()}
    if isinstance(value, list):
        return [redact(item) for item in value]
    if isinstance(value, str):
        for secret in _secrets:
            value = value.replace(secret, MASK)
    elif isinstance(value, bytes):
        for secret in _secrets:
            value = value.replace(os.fsencode(secret), MASK.encode())
    return value


def redacted_json(value: Any, indent: int | None = None) -> str:
    """Searching the text is far quicker than walking the value, and most hold no key."""
    text = json.dumps(value, indent=indent, ensure_ascii=False)
    if any(json.dumps(secret, ensure_ascii=False)[1:-1] in text for secret in _secrets):
        return json.dumps(redact(value), indent=indent, ensure_ascii=False)
    return text


def redact_record(value: Any) -> Any:
    """The same for dataclasses and tuples, which keep their types."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = (field.name for field in dataclasses.fields(value) if field.init)
        return dataclasses.replace(value, **{n: redact_record(getattr(value, n)) for n in names})
    if isinstance(value, tuple | list):
        rebuild = getattr(value, "_make", type(value))  # a named tuple has `_make`
        return rebuild(map(redact_record, value))
    if isinstance(value, dict):
        return {redact_record(key): redact_record(item) for key, item in value.items()}
    return redact(value)


def _could_be_key(value: str) -> bool:
    # Masking a plain word, such as a database password `postgres`, would rewrite the prompts.
    unlike_a_word = len(value) >= 16 or (len(value) >= 8 and re.search(r"\d|^sk-", value))
    return bool(unlike_a_word) and not value.startswith(("/", "~"))


remember_secrets(os.environ)
