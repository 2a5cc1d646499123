"""The tools of the API backends' agent: it can load a skill and read that skill's files."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from skillverdict.backends.base import Task
from skillverdict.backends.recorder import Recorder
from skillverdict.core.paths import inside
from skillverdict.core.text import clip
from skillverdict.core.trace import ToolStatus

MAX_READ_CHARS = 100_000

_ROLE = "You are a helpful assistant. Put your whole answer in your last message."
_SKILLS_INTRO = (
    "These skills hold instructions for particular kinds of task. "
    "If one fits the request, call load_skill before you answer."
)


@dataclass(frozen=True)
class Tool:
    name: str
    description: str
    parameters: dict[str, str]  # each takes text, and is required

    @property
    def schema(self) -> dict[str, Any]:
        properties = {
            name: {"type": "string", "description": text} for name, text in self.parameters.items()
        }
        return {
            "type": "object",
            "properties": properties,
            "required": list(properties),
            "additionalProperties": False,
        }


@dataclass(frozen=True)
class ToolCall:
    id: str
    name: str
    arguments: dict[str, Any]

    @classmethod
    def from_json(cls, call_id: str, name: str, text: str) -> Self:
        """Broken arguments are the model's mistake, which it is told about like any other."""
        try:
            arguments = json.loads(text)
        except (ValueError, TypeError):
            arguments = None
        return cls(
            call_id, name, arguments if isinstance(arguments, dict) else {"unreadable": text}
        )


class ToolError(Exception):
    """Told to the model, which may try something else."""

    def __init__(self, message: str, status: ToolStatus = "error") -> None:
        super().__init__(message)
        self.status = status


LOAD_SKILL = Tool("load_skill", "Get a skill's instructions.", {"name": "The skill's name."})
READ_FILE = Tool(
    "read_file",
    "Read a text file.",
    {"path": "Absolute, or relative to the working directory or a loaded skill's folder."},
)


class Toolbox:
    def __init__(self, task: Task, recorder: Recorder) -> None:
        self._task, self._recorder = task, recorder
        self._folders = {
            skill.name: skill.install(task.scratch / "skills") for skill in task.skills
        }
        self._loadable = {
            skill.name: skill
            for skill in task.skills
            if skill.model_may_load and skill is not task.forced_skill
        }
        self._handlers: dict[str, Callable[..., str]] = {
            LOAD_SKILL.name: self._load_skill,
            READ_FILE.name: self._read_file,
        }
        self.tools = [LOAD_SKILL] if self._loadable else []
        if any(skill.other_files for skill in task.skills):
            self.tools.append(READ_FILE)
        if task.forced_skill:
            recorder.skill_loaded(task.forced_skill.name)

    @property
    def system_prompt(self) -> str:
        parts = [_ROLE]
        if self._loadable:
            listing = (f"- {name}: {skill.description}" for name, skill in self._loadable.items())
            parts.append("\n".join([_SKILLS_INTRO, *listing]))
        if forced := self._task.forced_skill:
            parts.append(forced.instructions(self._folders[forced.name]))
        return "\n\n".join(parts)

    def use(self, call: ToolCall) -> tuple[str, bool]:
        """The result for the model, and whether the call failed."""
        self._recorder.tool_call(call.id, call.name, call.arguments)
        status: ToolStatus = "success"
        try:
            arguments = self._checked_arguments(call)
            result = self._handlers[call.name](**arguments)
        except ToolError as error:
            result, status = str(error), error.status
        except OSError as error:
            result, status = f"{error.strerror}.", "error"
        self._recorder.tool_result(call.id, status, result)
        return result, status != "success"

    def _checked_arguments(self, call: ToolCall) -> dict[str, str]:
        tool = next((tool for tool in self.tools if tool.name == call.name), None)
        if tool is None:
            raise ToolError(f"There is no tool `{call.name}`.")
        if not all(isinstance(call.arguments.get(name), str) for name in tool.parameters):
            raise ToolError(f"`{tool.name}` needs text for: {', '.join(tool.parameters)}.")
        return {name: call.arguments[name] for name in tool.parameters}

    def _load_skill(self, name: str) -> str:
        if name not in self._loadable:
            raise ToolError(f"There is no skill `{name}`.")
        self._recorder.skill_loaded(name)
        return self._loadable[name].instructions(self._folders[name])

    def _read_file(self, path: str) -> str:
        with self._readable(path).open(encoding="utf-8", errors="replace") as file:
            return clip(file.read(10 * MAX_READ_CHARS), MAX_READ_CHARS)

    def _readable(self, path: str) -> Path:
        roots = [self._task.workspace, *self._folders.values()]
        allowed = [root / path for root in roots if inside(root / path, *roots)]
        if not allowed:
            raise ToolError("That path is outside the working directory.", "denied")
        return next((candidate for candidate in allowed if candidate.exists()), allowed[0])
