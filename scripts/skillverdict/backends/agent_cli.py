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

from skillverdict.backends.base import Ending
from skillverdict.backends.recorder import Recorder
from skillverdict.core.process import Finished, run_process
from skillverdict.core.records import Failure
from skillverdict.core.retry import CallError
from skillverdict.core.text import preview

PROBE_SECONDS = 30


class StreamReader(ABC):
    """Turns one agent's JSON lines into the canonical trace."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self._trouble: Failure | None = None
        self._is_retrying = False
        self._seconds_lost = 0.0
        self._last_line_at = time.monotonic()

    @abstractmethod
    def take(self, event: dict[str, Any]) -> None: ...

    @abstractmethod
    def ending(self) -> Ending | None:
        """None if the stream broke off. Raises `CallError` if it reports a failure."""

    def is_waiting_for_model(self) -> bool:
        return True

    def feed(self, line: str) -> None:
        self._last_line_at = time.monotonic()
        try:
            event = json.loads(line)
        except ValueError:
            return  # a warning, or a line cut off by the end of the process
        if isinstance(event, dict):
            self.take(event)

    def provider_failed(self, failure: Failure, wait: float = 0) -> None:
        """The agent is about to try a request again."""
        self._trouble, self._is_retrying = failure, True
        self._seconds_lost += wait
        self.recorder.add("error", content=failure.message)
        self.recorder.discount(wait)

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
    finished = run_process(
        command, workspace=workspace, env=env, stdin=prompt, timeout=timeout, on_line=reader.feed
    )
    if ending := reader.ending():
        return ending
    if finished.timed_out:
        return reader.timed_out(timeout)
    raise CallError(_crash(Path(command[0]).name, finished))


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


def _crash(program: str, finished: Finished) -> Failure:
    if finished.flooded:
        return Failure("harness", f"{program} printed too much and was stopped")
    last_words = preview(finished.stderr.strip()[-300:], 300) or "no message"
    message = f"{program} ended without a result (exit code {finished.exit_code}): {last_words}"
    if re.search(r"unknown option|unexpected argument", last_words):
        return Failure("harness", f"{message}. Update {program}", stops="everything")
    return Failure("harness", message)
