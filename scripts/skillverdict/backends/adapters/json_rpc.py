"""A program that answers one JSON-RPC 2.0 request on standard input."""

import json
import re
from collections import deque
from typing import Any

from skillverdict.backends.adapters.base import Adapter, NotSetUp, SkillFailed, command_of
from skillverdict.backends.base import Task
from skillverdict.skills.executable import Executable
from skillverdict.support.basics.text import json_objects, preview
from skillverdict.support.system.process import Finished, run_process

_LONGEST_REPLY_LINES = 100_000
# For Python and Node: the complaint, the functions in its stack, and those that only load a file.
_IMPORT_FAILURES = (
    (
        r"^(ModuleNotFound|Import)Error:.*(?=\s*\Z)",
        r'^  File "[^<].*", line \d+, in (.+)$',
        {"<module>", "import_module"},
    ),
    (
        r"^Error.*: Cannot find (module|package) .*",
        r"^ +at (\S+(?= \((?!node:))|importModuleDynamically)",
        {"Object.<anonymous>"},
    ),
)


class _Replied(Exception):
    """Stops a program that would go on waiting for more requests."""


class Subprocess(Adapter):
    def invoke(self, spec: Executable, data: Any, task: Task) -> tuple[Any, None]:
        reply = exchange(command_of(spec), data, task, task.timeout)
        return reply["result"], None


def exchange(command: list[str], parameters: Any, task: Task, timeout: float) -> dict[str, Any]:
    """The reply, wherever it stands among the program's logs. Raises for an error or none."""
    request = {"jsonrpc": "2.0", "method": "invoke", "params": parameters, "id": 1}
    recent: deque[str] = deque(maxlen=_LONGEST_REPLY_LINES)

    def look_for_reply(line: str) -> None:
        if line.endswith("{") and not line[0].isspace():  # an indented reply starts here
            recent.clear()
        recent.append(line)
        text = "".join(recent) if line == "}" else line
        for found in json_objects(text) if '"id"' in text else ():
            if found.get("id", 0) in (1, None) and found.keys() & {"result", "error"}:
                raise _Replied(found)

    try:
        finished = run_process(
            command,
            workspace=task.workspace,
            stdin=json.dumps(request) + "\n",
            timeout=timeout,
            on_line=look_for_reply,
        )
    except _Replied as replied:
        reply: dict[str, Any] = replied.args[0]
        if (error := reply.get("error")) is not None or "result" not in reply:
            said = error.get("message", error) if isinstance(error, dict) else error
            raise SkillFailed(preview(str(said), 300)) from None
        return reply
    except OSError as error:
        raise NotSetUp(f"it does not start: {error.strerror}") from error
    if complaint := _failed_import(finished.stderr):
        raise NotSetUp(f"it could not be loaded: {complaint}")
    raise _without_reply(finished, task.timeout)


def _failed_import(stderr: str) -> str | None:
    """An import inside a function fails once the skill is at work, and so is its own crash."""
    for complaint, scope, top_levels in _IMPORT_FAILURES:
        found = re.search(complaint, stderr, re.MULTILINE)
        if found and set(re.findall(scope, stderr, re.MULTILINE)) <= top_levels:
            return preview(found[0], 200)
    return None


def _without_reply(finished: Finished, timeout: float) -> SkillFailed:
    if finished.timed_out or "Timeout (" in finished.stderr:  # the latter is the bridge's watchdog
        return SkillFailed(f"no reply within {timeout:g} s", "timeout")
    if finished.flooded:
        return SkillFailed("it printed too much and was stopped")
    ending = f"it ended without a reply (exit code {finished.exit_code})"
    return SkillFailed(f"{ending}: {finished.last_words}" if finished.last_words else ending)
