"""Follows the file in which Codex logs a session, for what its stream leaves out."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from skillverdict.backends.agents.agent_stream import parse_event, text_of
from skillverdict.records.trials import Usage

# A failed command that prints one of these is taken for blocked, and kept out of the stream.
_BLOCKED = re.compile(
    r"read-only file system|permission denied|operation not permitted|failed to write file"
    r"|sandbox|seccomp|landlock|rejected|bwrap: ",
    re.IGNORECASE,
)
_STILL_RUNNING = re.compile(r'running with session ID|"session_id"')
# In a call's JSON arguments, or in the JavaScript through which most models call tools.
_COMMAND = re.compile(r"""\bcmd["']?\s*:\s*(["'`])((?:\\.|(?!\1)[^\\])*)\1""")
_SKILL_ROOT = re.compile(r"^- `(\w+)` = `(.+)`$", re.MULTILINE)
_SKILL_FILE = re.compile(r"\(file: (.+)\)$", re.MULTILINE)


@dataclass(frozen=True)
class BlockedCall:
    id: str
    tool: str
    arguments: dict[str, str]
    output: str


class CodexSession:
    def __init__(self, codex_home: Path, model: str) -> None:
        self.usage: list[Usage] = []
        self.skill_files: list[str] = []
        self.blocked: list[BlockedCall] = []
        self.turns_with_tools = 0
        self._home, self._model = codex_home, model
        self._bytes_read = 0
        self._calls: dict[str, str] = {}
        self._turn_has_tools = False
        self._commands_shown: set[str] = set()

    def catch_up(self) -> None:
        for entry in self._new_entries():
            payload = entry.get("payload", {})
            match payload.get("type", entry.get("type")):
                case "token_usage_record":
                    self.usage.append(token_usage(self._model, payload["usage"]))
                    self.turns_with_tools += self._turn_has_tools
                    self._turn_has_tools = False
                case "message" if payload["role"] == "developer":
                    self.skill_files += _skill_files(text_of(payload["content"]))
                case "function_call" | "custom_tool_call":
                    self._calls[payload["call_id"]] = payload.get("input") or payload["arguments"]
                    self._turn_has_tools = True
                case "item_completed" if payload["item"]["type"] == "CommandExecution":
                    self._commands_shown.add(payload["item"]["command"][-1])
                case "function_call_output" | "custom_tool_call_output":
                    self.blocked += self._blocked(payload["call_id"], text_of(payload["output"]))

    def _new_entries(self) -> Iterator[dict[str, Any]]:
        if not (path := min(self._home.glob("sessions/**/*.jsonl"), default=None)):
            return
        with path.open("rb") as file:
            file.seek(self._bytes_read)
            while (line := file.readline()).endswith(b"\n"):
                self._bytes_read += len(line)
                yield parse_event(line)

    def _blocked(self, call_id: str, output: str) -> Iterator[BlockedCall]:
        call = self._calls.pop(call_id, "")
        if "patch rejected" in output and "*** Begin Patch" in call:
            yield BlockedCall(call_id, "apply_patch", {"patch": call}, output)
        elif _BLOCKED.search(output) and not _STILL_RUNNING.search(output):
            for number, command in enumerate(_commands(call)):
                if command not in self._commands_shown:
                    arguments = {"command": command}
                    yield BlockedCall(f"{call_id}-{number}", "command_execution", arguments, output)


def token_usage(model: str, counts: dict[str, int]) -> Usage:
    return Usage(
        model,
        counts.get("input_tokens", 0),
        counts.get("output_tokens", 0),
        cache_read_tokens=counts.get("cached_input_tokens", 0),
        cache_write_tokens=counts.get("cache_write_input_tokens", 0),
    )


def _commands(call: str) -> Iterator[str]:
    for quote, text in _COMMAND.findall(call):
        if quote == "`" and "${" in text:
            continue  # put together at run time, so we cannot tell whether the stream had it
        try:
            yield json.loads(f'"{text}"', strict=False)
        except ValueError:
            yield re.sub(r"\\([\\'\"`])", r"\1", text)


def _skill_files(message: str) -> Iterator[str]:
    for listing in re.findall(r"^<skills_instructions>.*?^</skills_", message, re.S | re.M):
        roots = dict(_SKILL_ROOT.findall(listing))
        for path in _SKILL_FILE.findall(listing):
            root, _, rest = path.partition("/")
            yield f"{roots.get(root, root)}/{rest}"
