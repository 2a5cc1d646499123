"""Adapters whose call is made by `bridge.py` in a child process, so that a timeout always holds."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from skillverdict.backends.adapters.base import Adapter, NotSetUp, command_of
from skillverdict.backends.adapters.json_rpc import exchange
from skillverdict.backends.base import Availability, Task
from skillverdict.skills.executable import Executable
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import preview

START_UP_SECONDS = 60

_BRIDGE = Path(__file__).with_name("bridge.py")


class Bridged(Adapter):
    def invoke(self, spec: Executable, data: Any, task: Task) -> tuple[Any, float]:
        call = {
            **vars(spec),
            "command": command_of(spec),
            "headers": _auth_headers(spec),
            "input": data,
            "timeout": task.timeout,
        }
        # -P keeps this folder off the path, where its modules would hide the skill's own.
        reply = exchange(
            [sys.executable, "-P", str(_BRIDGE)], call, task, task.timeout + START_UP_SECONDS
        )
        if problem := reply.get("not_set_up"):
            raise NotSetUp(preview(problem, 300))
        return reply["result"], reply["seconds"]


class Mcp(Bridged):
    def availability(self) -> Availability:
        return (
            super().availability()
            if find_spec("mcp")
            else Availability(False, 'run `pip install ".[mcp]"` in the checkout')
        )


class PythonObject(Bridged):
    def vet_skill(self, spec: Executable, folder: Path) -> None:
        module = spec.entrypoint.partition(":")[0]
        if module.endswith(".py") and not (folder / module).is_file():
            raise InputError(
                f"its entrypoint {module} is not found",
                file=folder,
                fix="write it like skill.py:run",
            )


def _auth_headers(spec: Executable) -> dict[str, str]:
    key = os.environ.get(spec.auth_variable, "")
    return {"bearer": {"Authorization": f"Bearer {key}"}, "api-key": {"X-API-Key": key}}.get(
        spec.auth_type, {}
    )
