"""Frozen dataclasses to and from plain JSON values, by their type hints."""

import base64
import dataclasses
import hashlib
import json
import types
import typing
from functools import cache
from typing import Any, TypeVar

from skillverdict.core.text import as_text

T = TypeVar("T")

# Field metadata for a mapping whose keys stand beside the other fields in JSON.
INLINE = {"inline": True}


def json_key(name: str) -> dict[str, str]:
    """Field metadata for a field that has another name in JSON."""
    return {"key": name}


def encode(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, bytes):
        text = as_text(value)
        return {"base64": base64.b64encode(value).decode()} if text is None else text
    encoded: dict[str, Any] = {}
    for field in dataclasses.fields(value):
        item = encode(getattr(value, field.name))
        encoded.update(item if field.metadata.get("inline") else {_key(field): item})
    return encoded


def decode(kind: type[T], data: Any) -> T:
    """Raises ValueError where the data does not fit. Unknown keys are ignored."""
    try:
        return typing.cast(T, _decode(kind, data))
    except (TypeError, KeyError, AttributeError) as error:
        raise ValueError(str(error)) from error


def without_defaults(value: Any) -> Any:
    """For fingerprints, which must stay the same when a later release adds a field."""
    if isinstance(value, tuple):
        return [without_defaults(item) for item in value]
    if not dataclasses.is_dataclass(value):
        return value
    given = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {field.name: without_defaults(item) for field, item in given if item != field.default}


def digest(value: Any) -> str:
    """A short fingerprint of anything that `encode` takes."""
    return hashlib.sha256(json.dumps(encode(value), sort_keys=True).encode()).hexdigest()[:16]


def _decode(kind: Any, data: Any) -> Any:
    origin, arguments = _shape(kind)
    if origin in (types.UnionType, typing.Union):
        return None if data is None else _decode(arguments[0], data)
    if origin is tuple:
        return tuple(_decode(arguments[0], item) for item in data)
    if origin is dict:
        return {key: _decode(arguments[1], item) for key, item in data.items()}
    if kind is bytes:
        return data.encode() if isinstance(data, str) else base64.b64decode(data["base64"])
    if kind in (str, int, float, bool):
        if not isinstance(data, (int, float) if kind is float else kind):
            raise TypeError(f"expected {kind.__name__}, found {data!r:.40}")
        return data
    return _decode_record(kind, data) if dataclasses.is_dataclass(kind) else data


def _decode_record(kind: Any, data: dict[str, Any]) -> Any:
    hints, names, inline = _fields(kind)
    given = {names[key]: item for key, item in data.items() if key in names}
    if inline:
        given[inline] = {key: item for key, item in data.items() if key not in names}
    return kind(**{name: _decode(hints[name], item) for name, item in given.items()})


def _key(field: dataclasses.Field[Any]) -> str:
    return str(field.metadata.get("key", field.name))


@cache
def _shape(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    arguments = tuple(item for item in typing.get_args(kind) if item is not types.NoneType)
    return typing.get_origin(kind), arguments


@cache
def _fields(kind: Any) -> tuple[dict[str, Any], dict[str, str], str | None]:
    """Each field's type, each JSON key's field, and the field that is inline."""
    fields = dataclasses.fields(kind)
    inline = next((field.name for field in fields if field.metadata.get("inline")), None)
    return typing.get_type_hints(kind), {_key(field): field.name for field in fields}, inline
