"""Finds backends by name. Built-ins and plugins are both `module:Class` references."""

import pkgutil
from functools import cache

from skillverdict.backends.base import Availability, Backend
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import suggest

ENTRY_POINT_GROUP = "skillverdict.backends"

_BUILT_IN = {
    "claude-code": "skillverdict.backends.agents.claude_code:ClaudeCode",
    "codex": "skillverdict.backends.agents.codex:Codex",
    "opencode": "skillverdict.backends.agents.opencode:OpenCode",
    "copilot": "skillverdict.backends.agents.copilot:Copilot",
    "anthropic": "skillverdict.backends.apis.anthropic_api:AnthropicApi",
    "openai": "skillverdict.backends.apis.openai_api:OpenAiApi",
    "local": "skillverdict.backends.apis.local:LocalModel",
    "mock": "skillverdict.backends.mock:Mock",
}
# For executable skills, which name their own. They are no choice for --backend.
_ADAPTERS = {
    "subprocess": "skillverdict.backends.adapters.json_rpc:Subprocess",
    "http": "skillverdict.backends.adapters.bridged:Bridged",
    "mcp": "skillverdict.backends.adapters.bridged:Mcp",
    "custom": "skillverdict.backends.adapters.bridged:PythonObject",
    "langchain": "skillverdict.backends.adapters.bridged:PythonObject",
}
_ALIASES = {"openai-compatible": "openai"}
AUTOMATIC = ("claude-code", "anthropic", "openai")


class NoBackendError(InputError):
    """None was named, and none is usable."""


def backend_names() -> list[str]:
    return list(_BUILT_IN | _plugins())


def canonical_name(name: str) -> str:
    return _ALIASES.get(name.lower(), name.lower())


@cache
def open_backend(name: str) -> Backend:
    reference = _BUILT_IN.get(name) or _ADAPTERS.get(name) or _plugins().get(name)
    if reference is None:
        raise InputError(f"there is no backend `{name}`", fix=suggest(name, backend_names()))
    try:
        backend: Backend = pkgutil.resolve_name(reference)()
    except Exception as error:
        raise InputError(
            f"the backend `{name}` does not load: {error}", fix="reinstall the package that has it"
        ) from error
    return backend


@cache
def availability(name: str) -> Availability:
    try:
        return open_backend(name).availability()
    except InputError as error:
        return Availability(False, f"{error.problem}; {error.fix}")


def any_usable() -> bool:
    return any(availability(name).usable for name in AUTOMATIC)


def first_usable() -> str:
    for name in AUTOMATIC:
        if availability(name).usable:
            return name
    ways = "".join(f"\n  - {name}: {availability(name).detail}" for name in AUTOMATIC)
    raise NoBackendError(
        "no model backend is usable",
        fix=f"set up one of these{ways}\n  - or, with no key: --backend local (see `make demo`)",
    )


def require_usable(name: str) -> None:
    if not (found := availability(name)).usable:
        raise InputError(f"the backend `{name}` is not usable", fix=found.detail)


@cache
def _plugins() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name.lower(): point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
