"""What all adapters share: schemas, retries, and a skill's failure as an outcome."""

import json
import os
import shutil
import sys
import time
from abc import abstractmethod
from pathlib import Path
from typing import Any

from skillverdict.backends.base import Availability, Backend, Ending, Task
from skillverdict.backends.recorder import Recorder
from skillverdict.records.trials import Failure, Outcome, Usage
from skillverdict.skills.executable import Executable, spec_of
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import remember_secrets
from skillverdict.support.parsing.json_schema import schema_error
from skillverdict.support.parsing.tree import MAX_DEPTH, is_too_deep
from skillverdict.support.system.files import write_files
from skillverdict.workers.retry import CallError, with_retries

# Left out of a skill's snapshot, and so linked into its copy.
_INSTALLED = (".venv", "node_modules", ".env")


class SkillFailed(CallError):
    """Here the skill is what is measured, so this counts against it."""

    def __init__(self, message: str, outcome: Outcome = "failed") -> None:
        super().__init__(Failure("provider", message), retry=True)
        self.outcome = outcome


class NotSetUp(CallError):
    """The call never reached the skill, so there is no score, and a resume makes it again."""

    def __init__(self, message: str) -> None:
        super().__init__(Failure("harness", message), retry=True)


class Adapter(Backend):
    @abstractmethod
    def invoke(self, spec: Executable, data: Any, task: Task) -> tuple[Any, float | None]:
        """The output and, if our own start-up is not to count, the seconds that the call took."""

    def availability(self) -> Availability:
        return Availability(True, "for executable skills")

    def default_model(self) -> str:
        return "none"

    def typical_usage(self, model: str, input_tokens: int, output_tokens: int) -> Usage:
        return Usage(model, input_tokens, output_tokens, free=True)

    def vet_skill(self, spec: Executable, folder: Path) -> None:
        """Raise `InputError` if this machine lacks something that the skill needs."""
        if spec.auth_variable and not os.environ.get(spec.auth_variable):
            raise InputError(
                f"needs a key in {spec.auth_variable}", file=folder, fix="set that variable"
            )
        if spec.auth_variable:
            remember_secrets({"AUTH_TOKEN": os.environ[spec.auth_variable]})
        program = command_of(spec)[0] if spec.command else sys.executable
        if not shutil.which(folder / program if "/" in program else program):
            raise InputError(
                f"its program `{program}` is not found",
                file=folder,
                fix="install it, or mend the entrypoint",
            )

    def run(self, task: Task, recorder: Recorder) -> Ending:
        spec, data = spec_of(task.skills[0]), json.loads(task.case.prompt)
        if problem := schema_error(data, spec.input_schema):
            return Ending("failed", reason=f"the task does not fit its inputSchema: {problem}")
        _copy_skill(task)

        def attempt() -> Any:
            recorder.discount(recorder.seconds)
            output, seconds = self.invoke(spec, data, task)
            recorder.discount(0 if seconds is None else recorder.seconds - seconds)
            return output

        try:
            output = with_retries(attempt, task.settings.retries)
        except SkillFailed as error:
            return Ending(error.outcome, reason=str(error))
        if is_too_deep(output):
            return Ending("failed", reason=f"the output is nested over {MAX_DEPTH} levels deep")
        checking = time.monotonic()
        problem = schema_error(output, spec.output_schema)
        recorder.discount(time.monotonic() - checking)
        answer = json.dumps(output, ensure_ascii=False)
        recorder.message(answer)
        if problem:
            return Ending("failed", reason=f"the output does not fit its outputSchema: {problem}")
        return Ending("completed", answer)


def command_of(spec: Executable) -> list[str]:
    return [sys.executable if word == "{python}" else word for word in spec.command]


def _copy_skill(task: Task) -> None:
    write_files(task.workspace, task.skills[0].files)
    for name in _INSTALLED:
        if task.origin and (task.origin / name).exists():
            (task.workspace / name).symlink_to(task.origin / name)
