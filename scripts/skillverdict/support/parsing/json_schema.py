"""Users' JSON schemas. A `$ref` never reaches the network."""

from typing import Any

from skillverdict.support.basics.text import preview
from skillverdict.support.parsing.documents import Node


def checked_schema(node: Node) -> dict[str, Any]:
    from jsonschema import SchemaError

    schema = dict(node.value) if list(node.entries()) else {}
    try:
        _validator_class(schema).check_schema(schema)
    except SchemaError as error:
        raise node.error(
            f"is no valid JSON schema: {preview(error.message, 150)}", fix=f"mend {error.json_path}"
        ) from None
    return schema


def schema_error(value: Any, schema: dict[str, Any]) -> str | None:
    """Why the value does not fit. Raises ValueError for a reference that leads nowhere."""
    from jsonschema.exceptions import best_match
    from referencing import Registry
    from referencing.exceptions import Unresolvable

    try:
        error = best_match(_validator_class(schema)(schema, registry=Registry()).iter_errors(value))
    except Unresolvable as unresolved:
        raise ValueError(f"the schema's reference {unresolved.ref} leads nowhere") from None
    return None if error is None else f"{error.json_path}: {preview(error.message, 150)}"


def _validator_class(schema: dict[str, Any]) -> Any:
    from jsonschema import Draft202012Validator, validators

    return validators.validator_for(schema, default=Draft202012Validator)
