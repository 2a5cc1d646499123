"""What all agent programs share: finding one, running it, and reading its event stream."""

import json
import os
import re
import shutil
import time
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from skillverdict.backends.base import Availability, Backend, Ending
from skillverdict.backends.recorder import Recorder
from skillverdict.core.errors import InputError
from skillverdict.core.process import Finished, run_process
from skillverdict.core.records import Failure
from skillverdict.core.retry import CallError
from skillverdict.core.secrets import redact
from skillverdict.core.settings import Settings, flag
from skillverdict.core.text import preview

PROBE_SECONDS = 30


class AgentCli(Backend):
    title: str
    command_name: str
    package: str  # on npm
    lacks: tuple[str, ...] = ("temperature", "max_tokens")
    has_sandbox = False

    @property
    def program(self) -> str:
        return find_program(self.command_name) or self.command_name

    def missing_step(self) -> str | None:
        """What the user has yet to do after installing it, such as logging in."""
        return None

    def availability(self) -> Availability:
        if not find_program(self.command_name):
            variable = f"{self.command_name.upper()}_BIN"
            return Availability(
                False, f"install it (`npm install -g {self.package}`) or set {variable}"
            )
        if step := self.missing_step():
            return Availability(False, step)
        return Availability(True, f"{self.program}, version {self.version() or 'unknown'}")

    def version(self) -> str | None:
        program = find_program(self.command_name)
        return program and program_version(program)

    def vet(self, settings: Settings) -> None:
        if settings.shell == "sandbox" and not self.has_sandbox:
            raise InputError(
                f"--shell sandbox cannot confine the commands of {self.title}",
                fix="use --shell off, or another backend",
            )
        for name in self.lacks:
            if getattr(settings, name) is not None:
                raise InputError(
                    f"{self.title} has no {name} setting",
                    fix=f"leave out {flag(name)}, or use an API backend",
                )


class OutOfTurns(Exception):
    """Raised by a reader to stop an agent that has no turn limit of its own."""


class StreamReader(ABC):
    """Turns one agent's JSON lines into the canonical trace."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self._trouble: Failure | None = None
        self._is_retrying = False
        self._seconds_lost = 0.0
        self._last_line_at = time.monotonic()

    @staticmethod
    @abstractmethod
    def recognises(event: dict[str, Any]) -> bool:
        """Whether only this agent prints such an event."""

    @abstractmethod
    def take(self, event: dict[str, Any]) -> None: ...

    @abstractmethod
    def ending(self) -> Ending | None:
        """None if the stream broke off. Raises `CallError` if it reports a failure."""

    def is_waiting_for_model(self) -> bool:
        return True

    def collect_usage(self) -> None:
        """Called however the agent ended: record what it counts outside its stream."""

    def feed(self, line: str) -> None:
        self._last_line_at = time.monotonic()
        if event := parse_event(line):
            self.take(event)

    def provider_failed(self, failure: Failure, wait: float = 0) -> None:
        """The agent is about to try a request again."""
        self._trouble, self._is_retrying = failure, True
        self.recorder.add("error", content=failure.message)
        self.waited_for_provider(wait)

    def waited_for_provider(self, seconds: float) -> None:
        self._seconds_lost += seconds
        self.recorder.discount(seconds)

    def provider_answered(self) -> None:
        self._is_retrying = False

    def timed_out(self, timeout: float) -> Ending:
        """Running out of time is the agent's failure only if the provider kept up."""
        if self._trouble and (self._is_retrying or self._seconds_lost > timeout / 10):
            raise CallError(self._trouble)
        silence = time.monotonic() - self._last_line_at
        if self.is_waiting_for_model() and (silence > timeout / 2 or not self.recorder.usage):
            raise CallError(Failure("provider", "the model did not answer in time (see --timeout)"))
        return Ending("timeout")


def run_agent(
    command: Sequence[str],
    reader: StreamReader,
    *,
    prompt: str,
    workspace: Path,
    env: Mapping[str, str],
    timeout: float,
) -> Ending:
    """The agent does its own retrying, so nothing that fails here is retried again."""
    try:
        finished = run_process(
            command,
            workspace=workspace,
            env=env,
            stdin=prompt,
            timeout=timeout,
            on_line=reader.feed,
        )
    except OutOfTurns:
        return Ending("max_turns")
    finally:
        reader.collect_usage()
    if ending := reader.ending():
        return ending
    if finished.timed_out:
        return reader.timed_out(timeout)
    raise CallError(_crash(Path(command[0]).name, finished))


def parse_event(line: str | bytes) -> dict[str, Any]:
    """Empty for a warning, or for a line cut off by the end of the process."""
    with suppress(ValueError, RecursionError):
        if isinstance(event := json.loads(line), dict):
            return event
    return {}


def find_program(name: str) -> str | None:
    """On the PATH, or where a variable such as CLAUDE_BIN says."""
    found = shutil.which(Path(os.environ.get(f"{name.upper()}_BIN") or name).expanduser())
    return str(Path(found).absolute()) if found else None


@cache
def program_version(program: str) -> str | None:
    with suppress(OSError):
        output = run_process([program, "--version"], timeout=PROBE_SECONDS).stdout
        if found := re.search(r"\d+(\.\d+)+", output):
            return found[0]
    return None


def complaint(finished: Finished) -> str:
    """The end of standard error. Keys are masked first: half a key would not be found."""
    return preview(redact(finished.stderr).strip()[-300:], 300) or "no message"


def _crash(program: str, finished: Finished) -> Failure:
    if finished.flooded:
        return Failure("harness", f"{program} printed too much and was stopped")
    last_words = complaint(finished)
    message = f"{program} ended without a result (exit code {finished.exit_code}): {last_words}"
    if re.search(r"unknown option|unexpected argument", last_words):
        return Failure("harness", f"{message}. Update {program}", stops="everything")
    return Failure("harness", message)
