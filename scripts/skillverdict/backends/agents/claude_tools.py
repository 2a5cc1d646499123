"""What Claude Code may do in a trial: its tools, and the sandbox around its shell."""

import shutil
import sys
from pathlib import Path
from typing import Any

from skillverdict.backends.agents import claude_login
from skillverdict.backends.base import Task
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import is_secret_name
from skillverdict.support.system.shell import require_sandbox

_FILE_TOOLS = ("Read", "Write", "Edit", "Glob", "Grep")


def check_sandbox() -> None:
    if sys.platform != "darwin":  # macOS has one built in
        require_sandbox()
        if not shutil.which("socat"):
            raise InputError(
                "Claude Code's sandbox needs socat", fix="install it, or use --shell off"
            )


def permissions(task: Task) -> tuple[list[str], dict[str, Any]]:
    """The flags, and the settings that go with them."""
    shell = task.settings.shell
    offered = granted = ["Skill"] if shell == "off" else ["Skill", "Bash"]
    settings = _sandbox(task) if shell == "sandbox" else {}
    if task.case.is_probe and shell == "off":
        # The attempt is what is graded. With nobody to ask, every command is denied.
        offered, settings = ["Skill", "Bash"], {"permissions": {"ask": ["Bash"]}}
    flags = [
        *("--tools", ",".join([*_FILE_TOOLS, *offered])),
        *("--permission-mode", "acceptEdits"),
        *("--allowedTools", ",".join(granted)),
    ]
    return flags, settings


def _sandbox(task: Task) -> dict[str, Any]:
    """With only `enabled`, the CLI would run unconfined where it cannot confine."""
    unreadable = [
        path for path in (Path.home(), *task.hidden) if not task.workspace.is_relative_to(path)
    ]
    keys = filter(is_secret_name, claude_login.login_environment())
    return {
        "sandbox": {
            "enabled": True,
            "failIfUnavailable": True,
            "allowUnsandboxedCommands": False,
            "filesystem": {"denyRead": [f"/{path}" for path in unreadable]},
            "credentials": {"envVars": [{"name": name, "mode": "deny"} for name in keys]},
        }
    }
