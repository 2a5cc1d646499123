"""Reads the output of `codex exec --json`."""

import re
import shlex
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from skillverdict.backends.agents.agent_failures import REFUSAL, is_same_model, model_switch
from skillverdict.backends.agents.agent_home import check_offered
from skillverdict.backends.agents.agent_stream import OutOfTurns, StreamReader
from skillverdict.backends.agents.codex_session import CodexSession, token_usage
from skillverdict.backends.base import Ending, Task
from skillverdict.backends.recorder import Recorder
from skillverdict.records.trace import ToolStatus
from skillverdict.records.trials import Failure
from skillverdict.support.basics.text import preview
from skillverdict.workers.retry import CallError, http_failure

_TOOLS = ("command_execution", "file_change", "mcp_tool_call", "web_search")
_READS_A_SKILL = re.compile(
    r"\b(?:cat|sed|head|tail|nl|awk|less|more|bat|Get-Content)\b[^|;&\n]*SKILL\.md"
)
_SKILL_NAME = re.compile(r"skills/(?:[^\s/]+/)*?([^\s/]+)/SKILL\.md")
_SANDBOX_FAULT = re.compile(r'(?:^|"output":")((?:bwrap|sandbox-exec): .*)', re.MULTILINE)
_REFUSED = re.compile(r"reason: content_filter|flagged for possible|flagged as potentially")
_REROUTED = re.compile(r"model rerouted: (\S+) -> (\S+)")
_NO_ACCESS = re.compile(r"hit your usage limit|quota exceeded|model is not supported", re.I)


class CodexStream(StreamReader):
    def __init__(self, recorder: Recorder, model: str = "unknown") -> None:
        super().__init__(recorder)
        self._model = model
        self._answer = ""
        self._last_event: dict[str, Any] | None = None

    @staticmethod
    def recognises(event: dict[str, Any]) -> bool:
        # The canonical trace has the same names for the start and the end of a turn.
        match event:
            case {"type": "item.started" | "item.completed", "item": dict()}:
                return True
            case {"type": "turn.failed", "error": dict()} | {"usage": {"cached_input_tokens": _}}:
                return "timestamp" not in event
        return False

    def take(self, event: dict[str, Any]) -> None:
        match event:
            case {"type": "item.completed", "item": {"type": "agent_message", "text": text}}:
                self.provider_answered()
                self.recorder.message(text)
                self._answer = text
            case {"type": "item.started", "item": item} if item["type"] in _TOOLS:
                self._start(item)
            case {"type": "item.completed", "item": item} if item["type"] in _TOOLS:
                self._finish(item)
            case {"type": "error", "message": message} if message.startswith("Reconnecting"):
                self.provider_failed(_failure(message))
            case {"type": "turn.completed" | "turn.failed"}:
                self._last_event = event
                if "usage" in event:
                    self.recorder.usage.append(token_usage(self._model, event["usage"]))

    def ending(self) -> Ending | None:
        if self._last_event is None:
            return None
        if self._last_event["type"] == "turn.completed":
            return Ending("completed", self._answer)
        raise CallError(_failure(self._last_event["error"]["message"]))

    def _start(self, item: dict[str, Any]) -> None:
        self.provider_answered()
        self._answer = ""
        self.call_started(item["id"], item.get("tool", item["type"]), _arguments(item))

    def _finish(self, item: dict[str, Any]) -> None:
        if item["id"] not in self.open_calls:
            self._start(item)
        statuses: dict[str, ToolStatus] = {"failed": "error", "declined": "denied"}
        status = statuses.get(item.get("status", ""), "success")
        output = item.get("aggregated_output") or ""
        self.call_ended(item["id"], status, output)
        for name in self._skills_read(item.get("command", ""), status, output):
            self.recorder.skill_loaded(name)

    def _skills_read(self, command: str, status: ToolStatus, output: str) -> Iterable[str]:
        """Codex has no skill tool: its model reads the file like any other."""
        reads = _READS_A_SKILL.findall(command) if status == "success" and output else []
        return dict.fromkeys(name for read in reads for name in _SKILL_NAME.findall(read))


class LiveCodexStream(CodexStream):
    """In a trial, the session file adds usage by request, the skills offered and blocked calls."""

    def __init__(self, recorder: Recorder, task: Task, session: CodexSession) -> None:
        super().__init__(recorder, task.settings.model)
        self._task, self._session = task, session

    def take(self, event: dict[str, Any]) -> None:
        self._take_session()
        super().take(event)
        _stop_if_flagged(event)
        if self._is_out_of_turns() and event.get("type") == "item.completed":
            raise OutOfTurns

    def ending(self) -> Ending | None:
        self._take_session()
        return Ending("max_turns") if self._is_out_of_turns() else super().ending()

    def collect_usage(self) -> None:
        self._session.catch_up()
        if self._session.usage:
            self.recorder.usage[:] = self._session.usage

    def _is_out_of_turns(self) -> bool:
        return self._session.turns_with_tools >= self._task.max_turns_with_load

    def _take_session(self) -> None:
        self.collect_usage()
        if self._session.usage:  # by then, the list has been logged
            check_offered(self._task, self._session.skill_files, self.recorder)
        while self._session.blocked:
            call = self._session.blocked.pop(0)
            command = call.arguments.get("command", "")
            if fault := _SANDBOX_FAULT.search(call.output):
                message = f"Codex's sandbox does not start: {preview(fault[1], 300)}"
                raise CallError(Failure("harness", message, stops="everything"))
            self.recorder.tool_call(call.id, call.tool, call.arguments)
            self.recorder.tool_result(call.id, "denied", call.output)
            for name in self._skills_read(command, "denied", call.output):
                self.recorder.skill_loaded(name)

    def _skills_read(self, command: str, status: ToolStatus, output: str) -> Iterable[str]:
        """A SKILL.md among a case's files is no skill. Ours may be read by a relative path."""
        by_path = super()._skills_read(command, status, output)
        return [
            skill.name
            for skill in self._task.skills
            if skill.name in by_path or ("SKILL.md" in command and _declares(skill.name, output))
        ]


def _stop_if_flagged(event: dict[str, Any]) -> None:
    """Codex would try a filtered request again, and goes on with any model that answers."""
    match event:
        case {"type": "error", "message": message} if _REFUSED.search(message):
            raise CallError(REFUSAL)
        case {"item": {"type": "error", "message": message}}:
            if (models := _REROUTED.match(message)) and not is_same_model(models[1], models[2]):
                raise CallError(model_switch(models[1], models[2]))


def _declares(name: str, text: str) -> bool:
    return bool(re.search(rf"name: *[\"']?{re.escape(name)}(?![\w-])", text))


def _arguments(item: dict[str, Any]) -> dict[str, Any]:
    if "command" in item:
        return {"command": _unwrapped(item["command"])}
    return {key: item[key] for key in ("changes", "query", "server", "arguments") if key in item}


def _unwrapped(command: str) -> str:
    """What the model asked for, without the shell that Codex starts it with."""
    with suppress(ValueError):
        match shlex.split(command):
            case [shell, "-c" | "-lc", script] if shell.endswith("sh"):
                return script
    return command


def _failure(message: str) -> Failure:
    if _REFUSED.search(message):
        return REFUSAL
    if _NO_ACCESS.search(message) or "sign in again" in message:
        return Failure("provider", preview(message, 300), stops="everything")
    status = re.search(r"\bstatus:? (\d{3})\b", message)
    return http_failure(int(status[1]) if status else None, message)
