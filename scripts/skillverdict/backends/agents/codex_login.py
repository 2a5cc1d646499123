"""The user's Codex config, and what of it reaches their provider."""

import os
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from skillverdict.backends.agents.agent_login import remember_secrets_in
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import remember_key
from skillverdict.support.system.paths import users_folder

_CONNECTION_SETTINGS = ("chatgpt_base_url", "forced_chatgpt_workspace_id", "forced_login_method")


def login_file() -> Path:
    return _users_file("auth.json")


def has_login() -> bool:
    has_key = os.environ.get("CODEX_API_KEY") or os.environ.get("CODEX_ACCESS_TOKEN")
    return bool(has_key) or provider_name() != "openai" or login_file().exists()


@cache
def user_config() -> dict[str, Any]:
    path = _users_file("config.toml")
    try:
        return tomllib.loads(path.read_text(encoding="utf-8"))
    except FileNotFoundError:
        return {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}", fix="repair it") from error


def connection(retries: int | None) -> tuple[dict[str, Any], dict[str, str]]:
    """The settings that reach the user's provider, and the variables that hold its keys."""
    user = user_config()
    config = {key: user[key] for key in _CONNECTION_SETTINGS if key in user}
    provider = users_provider()
    if provider is None:
        name = provider_name()
        options = {name: user.get("model_providers", {}).get(name)}
        tuned = {"model_providers": options} if options[name] else {}
        return config | tuned | {"model_provider": name}, {}
    keys = _take_out_keys(provider)
    _remember_keys(provider, os.environ | keys)
    if retries is not None:  # Codex has two layers of retries, which would multiply
        provider |= {"request_max_retries": 0, "stream_max_retries": retries}
    return config | {"model_provider": "trial", "model_providers": {"trial": provider}}, keys


def provider_name() -> str:
    return str(user_config().get("model_provider", "openai"))


def users_provider() -> dict[str, Any] | None:
    """None for a built-in one. That of OpenAI is spelled out, as its retries cannot be set."""
    user = user_config()
    if provider_name() == "openai":
        address = {"base_url": user["openai_base_url"]} if "openai_base_url" in user else {}
        return {"name": "OpenAI", "requires_openai_auth": True, **address}
    defined = user.get("model_providers", {}).get(provider_name(), {})
    return dict(defined) if "name" in defined else None


def _take_out_keys(provider: dict[str, Any]) -> dict[str, str]:
    """They go by variable, so that no file of ours holds one."""
    keys = {}
    if token := provider.pop("experimental_bearer_token", None):
        keys[provider.setdefault("env_key", "PROVIDER_KEY")] = token
    for number, (header, value) in enumerate(provider.pop("http_headers", {}).items()):
        variable = f"PROVIDER_KEY_{number}"
        keys[variable] = value
        provider["env_http_headers"] = {header: variable} | provider.get("env_http_headers", {})
    return keys


def _remember_keys(provider: dict[str, Any], env: dict[str, str]) -> None:
    """The user's variables need not be named like keys."""
    for variable in (provider.get("env_key", ""), *provider.get("env_http_headers", {}).values()):
        remember_key(env.get(variable, ""))
    remember_secrets_in(provider.get("query_params"))


def _users_file(name: str) -> Path:
    return users_folder("CODEX_HOME", ".codex") / name
