"""OpenAI, and servers compatible with it, through the OpenAI SDK."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from importlib.metadata import version
from typing import Any

from skillverdict.backends.apis import openai_chat, openai_responses
from skillverdict.backends.apis.model_api import ModelApi
from skillverdict.backends.apis.tools import ToolCall
from skillverdict.backends.apis.wire import (
    LIST_SECONDS,
    Message,
    ModelRequest,
    Reply,
    context_size_in,
    host_of,
    sdk_errors,
)
from skillverdict.backends.base import Availability
from skillverdict.records.providers import HOSTED, LISTS_OTHER_NAMES, is_among
from skillverdict.records.trials import Usage
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.errors import InputError
from skillverdict.support.parsing.documents import Node
from skillverdict.workers.retry import CallError

_DEFAULT_MODEL = "gpt-6.2-sol"
_OWN_HOST = "api.openai.com"


class OpenAiApi(ModelApi):
    def availability(self) -> Availability:
        if _base_url() and not _host():
            return Availability(False, "write OPENAI_BASE_URL like http://localhost:11434/v1")
        if _host() != _OWN_HOST or os.environ.get("OPENAI_API_KEY"):
            return Availability(True, f"{_dialect_name()} API at {_host()}")
        return Availability(False, "set OPENAI_API_KEY, or OPENAI_BASE_URL for a compatible server")

    def default_model(self) -> str:
        if model := os.environ.get("OPENAI_MODEL"):
            return model
        if _host() != _OWN_HOST:
            raise InputError(
                f"no model is named for the server at {_host()}",
                fix="pass --model, or set OPENAI_MODEL",
            )
        return _DEFAULT_MODEL

    def version(self) -> str:
        return version("openai")

    def available_models(self) -> list[str] | None:
        if is_among(_host(), LISTS_OTHER_NAMES):
            return None
        # llama.cpp answers with its one model, whatever name it is given.
        return [model.id for model in self._listed() if model.owned_by != "llamacpp"] or None

    def context_tokens(self, model: str) -> int | None:
        return context_size_in(self._listed(), model)

    def may_queue(self) -> bool:
        return not is_among(_host(), HOSTED)

    def typical_usage(self, model: str, input_tokens: int, output_tokens: int) -> Usage:
        host = "" if _host() == _OWN_HOST else _host() or ""
        return Usage(model, input_tokens, output_tokens, host=host)

    def warm_up(self, settings: Settings) -> None:
        _ = self._client.chat.completions if _dialect_name() == "chat" else self._client.responses

    def send(self, request: ModelRequest) -> Reply:
        send = openai_chat.send if _dialect_name() == "chat" else openai_responses.send
        return send(self._client, request)

    def tool_results(self, results: Sequence[tuple[ToolCall, str, bool]]) -> list[Message]:
        wrap = (
            openai_chat.tool_result if _dialect_name() == "chat" else openai_responses.tool_result
        )
        return [wrap(call, text) for call, text, _ in results]

    def _listed(self) -> list[Any]:
        import openai

        with suppress(CallError), sdk_errors(openai):
            return [
                model for model in self._client.models.list(timeout=LIST_SECONDS).data if model.id
            ]
        return []

    @cached_property
    def _client(self) -> Any:
        import openai

        # The SDK insists on a key; a server on one's own machine rarely has one.
        key = os.environ.get("OPENAI_API_KEY") or "none"
        return openai.OpenAI(
            api_key=key, base_url=_base_url() or f"https://{_OWN_HOST}/v1", max_retries=0
        )


def _base_url() -> str:
    return os.environ.get("OPENAI_BASE_URL", "").strip()


def _host() -> str | None:
    return host_of(_base_url()) if _base_url() else _OWN_HOST


def _dialect_name() -> str:
    """OpenAI's current models take tools through Responses alone, which few other servers have."""
    variable = "SKILLVERDICT_OPENAI_API"
    if chosen := os.environ.get(variable):
        return Node(chosen, "environment", variable).choice(("chat", "responses"))
    return "responses" if _host() == _OWN_HOST else "chat"
