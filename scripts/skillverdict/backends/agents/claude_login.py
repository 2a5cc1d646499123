"""What it takes to reach the model, which is all that is kept of the user's Claude Code setup."""

import os
import re
from functools import cache
from typing import Any

from skillverdict.backends.agents.agent_login import read_config, remember_secrets_in
from skillverdict.support.basics.secrets import remember_secrets
from skillverdict.support.system.paths import users_folder

_CONNECTION_VARIABLE = re.compile(
    r"ANTHROPIC_|AWS_|AZURE_|GOOGLE_|GCLOUD_|CLOUDSDK_|CLOUD_ML_|VERTEX_REGION_"
    r"|CLAUDE_CODE_(USE|SKIP|OAUTH|CLIENT|CERT|PROXY|API_KEY)_"
    r"|CLAUDE_CODE_(MAX_RETRIES|DISABLE_EXPERIMENTAL_BETAS)$|API_TIMEOUT_MS$"
    r"|\w+_(PROXY|proxy)$|NODE_EXTRA_CA|SSL_CERT_"
)
_KEY_HELPERS = ("apiKeyHelper", "awsAuthRefresh", "awsCredentialExport", "gcpAuthRefresh")
_CONNECTION_SETTINGS = (*_KEY_HELPERS, "modelOverrides")


def login_environment() -> dict[str, str]:
    configured = {name: str(value) for name, value in (_user_settings().get("env") or {}).items()}
    remember_secrets(configured)
    remember_secrets_in(_read(".credentials.json"))  # each time, as the CLI renews its tokens
    connection = {
        name: value for name, value in configured.items() if _CONNECTION_VARIABLE.match(name)
    }
    # CLAUDECODE marks a shell inside Claude Code, where the CLI refuses to start.
    return connection | {name: value for name, value in os.environ.items() if name != "CLAUDECODE"}


def login_settings() -> dict[str, Any]:
    return {key: value for key, value in _user_settings().items() if key in _CONNECTION_SETTINGS}


def has_key_helper() -> bool:
    return any(key in _user_settings() for key in _KEY_HELPERS)


@cache
def _user_settings() -> dict[str, Any]:
    return _read("settings.json")


def _read(name: str) -> dict[str, Any]:
    return read_config(users_folder("CLAUDE_CONFIG_DIR", ".claude") / name)
