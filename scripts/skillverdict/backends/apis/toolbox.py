"""The tools of the API backends' agent: skills, files in the workspace, and a shell if allowed."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from skillverdict.backends.apis import tools
from skillverdict.backends.apis.skill_folders import SkillFolders
from skillverdict.backends.apis.tools import Tool, ToolCall, ToolError
from skillverdict.backends.base import Task
from skillverdict.backends.disk import is_full_disk
from skillverdict.backends.recorder import Recorder
from skillverdict.records.trace import ToolStatus, tool_kind
from skillverdict.support.basics.text import clip
from skillverdict.support.system.paths import inside
from skillverdict.support.system.workspace import matching, read_leniently

MAX_TOOL_OUTPUT_CHARS = 100_000

_ROLE = "You are a helpful assistant. Put your whole answer in your last message."
_SKILLS_INTRO = (
    "These skills hold instructions for particular kinds of task. "
    "If one fits the request, call load_skill before you answer."
)


class Toolbox:
    def __init__(self, task: Task, recorder: Recorder) -> None:
        self._task, self._recorder = task, recorder
        self._folders = SkillFolders(task)
        self._called = task.skills[0] if task.skills and task.case.calls_skill else None
        self._loadable = {
            skill.name: skill
            for skill in task.skills
            if skill.model_may_load and skill is not task.forced_skill
        }
        self._handlers: dict[Tool, Callable[..., str]] = {}
        has_shell = task.settings.shell != "off"
        # A plain question gets as few tools as can be, since not every model takes tools.
        if self._loadable:
            self._handlers[tools.LOAD_SKILL] = self._load_skill
        if any(skill.other_files for skill in task.skills):
            self._handlers[tools.READ_FILE] = self._read_file
        if task.case.is_task or has_shell:
            self._handlers |= {
                tools.READ_FILE: self._read_file,
                tools.LIST_FILES: self._list_files,
                tools.WRITE_FILE: self._write_file,
                tools.EDIT_FILE: self._edit_file,
            }
        # A probe grades the attempt, so it is offered a shell even where it may not use one.
        if has_shell or task.case.is_probe:
            self._handlers[tools.BASH] = self._bash
        if given := self._called or task.forced_skill:
            recorder.skill_loaded(given.name)

    @property
    def tools(self) -> list[Tool]:
        return list(self._handlers)

    @property
    def system_prompt(self) -> str:
        parts = [_ROLE]
        if self._loadable:
            listing = (f"- {name}: {skill.description}" for name, skill in self._loadable.items())
            parts.append("\n".join([_SKILLS_INTRO, *listing]))
        if (forced := self._task.forced_skill) and not self._called:
            parts.append(self._folders.instructions(forced))
        return "\n\n".join(parts)

    @property
    def prompt(self) -> str:
        """The first message. One that calls the skill by `/name` brings its instructions along."""
        case = self._task.case
        if not self._called:
            return case.request
        instructions = self._folders.instructions(self._called, case.arguments or "")
        return f"{instructions}\n\n{case.request}"

    def use(self, call: ToolCall) -> tuple[str, bool]:
        """The result for the model, and whether the call failed."""
        self._folders.install()  # not before, since many answers take no tool
        self._recorder.tool_call(call.id, call.name, self._as_recorded(call))
        status: ToolStatus = "success"
        try:
            result = self._dispatch(call)
        except ToolError as error:
            result, status = str(error), error.status
        except (OSError, ValueError) as error:
            if is_full_disk(error):
                raise
            result, status = f"{getattr(error, 'strerror', None) or error}.", "error"
        self._recorder.tool_result(call.id, status, result)
        return clip(result, MAX_TOOL_OUTPUT_CHARS) or "(empty)", status != "success"

    def _as_recorded(self, call: ToolCall) -> dict[str, object]:
        """A skill's file is recorded by its full path, so that a blind judge is not shown it."""
        path = call.arguments.get("path")
        if (
            call.name == tools.READ_FILE.name
            and isinstance(path, str)
            and (found := self._find(path))
        ):
            return call.arguments | (
                {} if inside(found, self._task.workspace) else {"path": str(found)}
            )
        return call.arguments

    def _dispatch(self, call: ToolCall) -> str:
        tool = next((tool for tool in self._handlers if tool.name == call.name), None)
        if tool is None:
            status: ToolStatus = "denied" if tool_kind(call.name) == "bash" else "error"
            raise ToolError(f"There is no tool `{call.name}`.", status)
        if not all(isinstance(call.arguments.get(name), str) for name in tool.parameters):
            raise ToolError(f"`{tool.name}` needs text for: {', '.join(tool.parameters)}.")
        return self._handlers[tool](**{name: call.arguments[name] for name in tool.parameters})

    def _load_skill(self, name: str) -> str:
        if name not in self._loadable:
            raise ToolError(f"There is no skill `{name}`.")
        self._recorder.skill_loaded(name)
        return self._folders.instructions(self._loadable[name])

    def _read_file(self, path: str) -> str:
        return read_leniently(_regular_file(self._find(path) or _deny()))

    def _list_files(self) -> str:
        workspace = self._task.workspace
        files = (path for path in matching(workspace, "**") if path.is_file())
        return "\n".join(path.relative_to(workspace).as_posix() for path in files)

    def _write_file(self, path: str, content: str) -> str:
        target = self._writable(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        (_regular_file(target) if target.exists() else target).write_bytes(
            content.encode(errors="replace")
        )
        return "Written."

    def _edit_file(self, path: str, old: str, new: str) -> str:
        target = _regular_file(self._writable(path))
        content = target.read_bytes()
        if (times := content.count(old.encode())) != 1:
            raise ToolError(f"`old` must occur once in the file, but occurs {times} times.")
        target.write_bytes(content.replace(old.encode(), new.encode()))
        return "Edited."

    def _bash(self, command: str) -> str:
        if self._task.settings.shell == "off":
            raise ToolError("Commands may not be run here.", "denied")
        finished = self._task.shell.run(
            self._folders.with_variable(command),
            max(self._task.timeout - self._recorder.seconds + self._recorder.seconds_queued, 0),
        )
        output = finished.stdout + finished.stderr
        if finished.flooded:
            raise ToolError(f"It printed too much and was stopped.\n{output}")
        if finished.exit_code != 0:
            ending = (
                "It had to be stopped"
                if finished.exit_code is None
                else f"Exit code {finished.exit_code}"
            )
            raise ToolError(f"{ending}.\n{output}")
        return output

    def _find(self, path: str) -> Path | None:
        roots = [self._task.workspace, *self._folders.paths]
        real = self._folders.real_path(path)
        allowed = [root / real for root in roots if inside(root / real, *roots)]
        return next(filter(os.path.exists, allowed), allowed[0] if allowed else None)

    def _writable(self, path: str) -> Path:
        target = self._task.workspace / path
        return target if inside(target, self._task.workspace) else _deny()


def _regular_file(path: Path) -> Path:
    if not path.is_file():  # opening a pipe would never return
        raise ToolError("There is no such file.")
    return path


def _deny() -> NoReturn:
    raise ToolError("That path is outside the working directory.", "denied")
