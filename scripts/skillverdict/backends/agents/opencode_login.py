"""The user's OpenCode config, and what of it reaches their providers."""

import json
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from skillverdict.backends.agents.agent_login import named_texts, read_config, remember_secrets_in
from skillverdict.support.basics.secrets import remember_secrets
from skillverdict.support.system.paths import users_folder

_CONNECTION_SETTINGS = ("provider", "enabled_providers", "disabled_providers")
_REFERENCE = re.compile(r"\{(env|file):([^}]+)\}")


def login_file() -> Path:
    return users_folder("XDG_DATA_HOME", ".local/share") / "opencode/auth.json"


@cache
def user_config() -> dict[str, Any]:
    folder = users_folder("XDG_CONFIG_HOME", ".config") / "opencode"
    paths = [folder / name for name in ("config.json", "opencode.json", "opencode.jsonc")]
    if named := os.environ.get("OPENCODE_CONFIG"):
        paths.append(Path(named).absolute())
    config: dict[str, Any] = {}
    for path in paths:
        config = _merged(config, _anchored(read_config(path), path.parent))
    return dict(_merged(config, json.loads(os.environ.get("OPENCODE_CONFIG_CONTENT") or "{}")))


def connection() -> dict[str, Any]:
    config = {key: value for key, value in user_config().items() if key in _CONNECTION_SETTINGS}
    remember_secrets({name: _REFERENCE.sub(_referent, text) for name, text in named_texts(config)})
    with suppress(ValueError):  # a login may come in a variable, in place of its file
        remember_secrets_in(json.loads(os.environ.get("OPENCODE_AUTH_CONTENT", "")), "TOKEN")
    return config


def _referent(reference: re.Match[str]) -> str:
    kind, name = reference.groups()
    with suppress(OSError, ValueError):
        return os.environ.get(name, "") if kind == "env" else Path(name).read_text("utf-8").strip()
    return ""


def _merged(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merged(below.get(key), value) for key, value in above.items()}


def _anchored(config: dict[str, Any], folder: Path) -> Any:
    """A `{file:...}` must still be found from another home and another folder."""

    def absolute(found: re.Match[str]) -> str:
        return (folder / Path(found[0]).expanduser()).as_posix()

    return json.loads(
        re.sub(r"(?<=\{file:)[^}]+", absolute, json.dumps(config, ensure_ascii=False))
    )
