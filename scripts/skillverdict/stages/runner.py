"""The one runner: a trial, from its empty workspace to its record."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from skillverdict.backends.base import Backend, Ending, Task
from skillverdict.backends.recorder import Recorder
from skillverdict.backends.registry import open_backend
from skillverdict.core.cases import Case, limit_for
from skillverdict.core.clock import now
from skillverdict.core.records import CheckResult, Trial, TrialKey
from skillverdict.core.retry import as_failure
from skillverdict.core.settings import Settings
from skillverdict.core.trace import Trace, denied_tools, events_of
from skillverdict.core.workspace import changed_files
from skillverdict.graders.checks import run_check
from skillverdict.skills.skill import Skill


@dataclass(frozen=True)
class TrialUnit:
    """All that one trial needs, so that any machine can run it."""

    key: TrialKey
    case: Case
    skills: tuple[Skill, ...]
    settings: Settings

    def __call__(self) -> tuple[Trial, Trace]:
        backend = open_backend(self.settings.backend)
        backend.warm_up(self.settings)
        with tempfile.TemporaryDirectory(
            prefix="skillverdict-", ignore_cleanup_errors=True
        ) as root:
            workspace, scratch = Path(root).resolve() / "work", Path(root).resolve() / "scratch"
            workspace.mkdir()
            scratch.mkdir()
            task = Task(self.case, self.skills, workspace, scratch, self.settings, self.key.run)
            return self._attempt(backend, task)

    def _attempt(self, backend: Backend, task: Task) -> tuple[Trial, Trace]:
        started, recorder = now(), Recorder(skill.name for skill in self.skills)
        try:
            ending = backend.run(task, recorder)
            trial = self._graded(backend, task, recorder, ending, started)
        except Exception as error:  # whatever it is, the calls made so far must be on record
            failure = as_failure(error)
            recorder.add("turn.failed", content=failure.message)
            trial = replace(self._bare(recorder, started), error=failure)
        return trial, recorder.events

    def _bare(self, recorder: Recorder, started: str) -> Trial:
        return Trial(*self.key, started, round(recorder.seconds, 3), tuple(recorder.usage))

    def _graded(
        self, backend: Backend, task: Task, recorder: Recorder, ending: Ending, started: str
    ) -> Trial:
        if not any(request.input_tokens or request.output_tokens for request in recorder.usage):
            recorder.usage[:] = [backend.guessed_usage(self.settings.model, ending.answer)]
        trial = replace(
            self._bare(recorder, started),
            outcome=ending.outcome,
            limit=limit_for(self.case, self.settings, ending.outcome),
            answer_length=len(ending.answer.strip()),
        )
        for path, content in changed_files(task.workspace):
            recorder.add("file.written", path=path, content=content)
        recorder.add("turn.completed", content=ending.answer)
        trace = recorder.events
        load_time = recorder.seconds_to_load.get(self.skills[0].name) if self.skills else None
        can_tell = bool(self.skills) and (backend.shows_skill_loads or load_time is not None)
        return replace(
            trial,
            checks=tuple(
                CheckResult(check.label, False, f"the agent gave up ({ending.outcome})")
                if trial.gave_up
                else run_check(check, ending.answer)
                for check in self.case.checks
            ),
            skill_loaded=load_time is not None if can_tell else None,
            seconds_to_load=load_time,
            tool_calls=len(events_of(trace, "tool_call")),
            tool_errors=sum(event.status == "error" for event in trace),
            denied_tools=tuple(denied_tools(trace)),
        )
