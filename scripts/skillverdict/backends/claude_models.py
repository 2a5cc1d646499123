"""What the Claude Code CLI and the Anthropic API have in common."""

from typing import Any

from skillverdict.records.trials import Usage

DEFAULT_CLAUDE_MODEL = "sonnet"

_ALIASES = {"sonnet": "claude-sonnet-5-5", "opus": "claude-opus-5-5", "haiku": "claude-haiku-5-5"}


def model_id(name: str) -> str:
    return _ALIASES.get(name, name)


def message_usage(model: str, reported: dict[str, Any]) -> Usage:
    """Anthropic counts cached tokens apart from `input_tokens`; ours include them."""
    read = reported.get("cache_read_input_tokens") or 0
    written = reported.get("cache_creation_input_tokens") or 0
    by_lifetime = reported.get("cache_creation") or {}
    return Usage(
        model,
        input_tokens=(reported.get("input_tokens") or 0) + read + written,
        output_tokens=reported.get("output_tokens") or 0,
        cache_read_tokens=read,
        cache_write_tokens=written,
        cache_write_1h_tokens=by_lifetime.get("ephemeral_1h_input_tokens") or 0,
    )
