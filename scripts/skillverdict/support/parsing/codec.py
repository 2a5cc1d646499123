"""Frozen dataclasses to and from plain JSON values, by their type hints."""

import base64
import dataclasses
import hashlib
import json
import types
import typing
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

from skillverdict.support.parsing.decoding import as_text

T = TypeVar("T")
Decoder = Callable[[Any], Any]

_PLAIN = (str, int, float, types.NoneType)

# Field metadata for a mapping whose keys stand beside the other fields in JSON.
INLINE = {"inline": True}


def json_key(name: str) -> dict[str, str]:
    """Field metadata for a field that has another name in JSON."""
    return {"key": name}


def encode(value: Any) -> Any:
    if isinstance(value, _PLAIN):
        return value
    if isinstance(value, (tuple, list)):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, bytes):
        text = as_text(value)
        return {"base64": base64.b64encode(value).decode()} if text is None else text
    encoded: dict[str, Any] = {}
    for name, key in json_keys(value.__class__).items():
        item = getattr(value, name)
        if key is None:
            encoded |= encode(item)
        else:
            encoded[key] = item if isinstance(item, _PLAIN) else encode(item)
    return encoded


def decode(kind: type[T], data: Any) -> T:
    """Raises ValueError where the data does not fit. Unknown keys are ignored."""
    try:
        return typing.cast(T, _decoder(typing.cast(Any, kind))(data))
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


@cache
def _decoder(kind: Any) -> Decoder:
    """Made once for each type, since looking into type hints is slow."""
    origin = typing.get_origin(kind)
    arguments = [item for item in typing.get_args(kind) if item is not types.NoneType]
    if origin in (types.UnionType, typing.Union):
        present = _decoder(arguments[0])
        return lambda data: None if data is None else present(data)
    if origin is typing.Literal:
        return partial(_decode_literal, arguments)
    if origin is tuple:
        element = _decoder(arguments[0])
        return lambda data: tuple(map(element, data))
    if origin is dict:
        value = _decoder(arguments[1])
        return lambda data: {key: value(item) for key, item in data.items()}
    if kind is bytes:
        return _decode_bytes
    if kind in (str, int, float, bool):
        return partial(_decode_plain, kind)
    return partial(_decode_record, kind) if dataclasses.is_dataclass(kind) else lambda data: data


def _decode_bytes(data: Any) -> bytes:
    return data.encode() if isinstance(data, str) else base64.b64decode(data["base64"])


def _decode_literal(allowed: list[Any], data: Any) -> Any:
    if data not in allowed:
        raise TypeError(f"expected one of {', '.join(map(str, allowed))}, found {data!r:.40}")
    return data


def _decode_plain(kind: type, data: Any) -> Any:
    if not isinstance(data, (int, float) if kind is float else kind):
        raise TypeError(f"expected {kind.__name__}, found {data!r:.40}")
    return data


def _decode_record(kind: Any, data: dict[str, Any]) -> Any:
    fields = _fields(kind)
    given: dict[Any, Any] = data
    if None in fields:
        given = {**data, None: {key: item for key, item in data.items() if key not in fields}}
    return kind(**{name: read(given[key]) for key, (name, read) in fields.items() if key in given})


@cache
def json_keys(kind: Any) -> dict[str, str | None]:
    """Each field's key in JSON. An inline field has None."""
    return {
        field.name: None if field.metadata.get("inline") else field.metadata.get("key", field.name)
        for field in dataclasses.fields(kind)
    }


@cache
def _fields(kind: Any) -> dict[str | None, tuple[str, Decoder]]:
    hints = typing.get_type_hints(kind)
    return {key: (name, _decoder(hints[name])) for name, key in json_keys(kind).items()}
