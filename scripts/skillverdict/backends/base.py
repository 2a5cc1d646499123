"""What a backend is given and what it must do. This module is public, for plugins."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path

from skillverdict.backends.recorder import Recorder
from skillverdict.records.cases import Case
from skillverdict.records.questions import Question
from skillverdict.records.trials import Failure, Outcome, Usage
from skillverdict.settings.definitions import Settings
from skillverdict.skills.skill import Skill
from skillverdict.support.basics.text import approximate_tokens
from skillverdict.support.system.shell import Shell
from skillverdict.workers.retry import CallError

__all__ = [
    "Availability",
    "Backend",
    "CallError",
    "Ending",
    "Failure",
    "Question",
    "Recorder",
    "Task",
    "Usage",
]


@dataclass(frozen=True)
class Task:
    case: Case
    skills: tuple[Skill, ...]  # to install: none in a baseline, else the one under test first
    workspace: Path  # the agent's working directory
    scratch: Path  # a private folder beside it, for the backend's own files
    settings: Settings
    run: int = 1
    hidden: tuple[Path, ...] = ()  # where the expected answers are; a sandbox must not show them
    origin: Path | None = None  # the folder that an executable skill came from

    @property
    def timeout(self) -> float:
        return self.case.timeout or self.settings.timeout

    @property
    def max_turns(self) -> int:
        return self.case.max_turns or self.settings.max_turns

    @property
    def max_turns_with_load(self) -> int:
        """For an agent that counts loading the skill as a turn, which the other arm is spared."""
        return self.max_turns + bool(self.skills and not self.forced_skill)

    @property
    def shell(self) -> Shell:
        return Shell(self.settings.shell, self.workspace, (self.scratch / "skills",), self.hidden)

    @property
    def forced_skill(self) -> Skill | None:
        return self.skills[0] if self.skills and self.settings.load == "force" else None


@dataclass(frozen=True)
class Ending:
    outcome: Outcome
    answer: str = ""
    reason: str = ""  # why there is none


@dataclass(frozen=True)
class Availability:
    usable: bool
    detail: str  # what was found or, if it is not usable, how to get it


class Backend(ABC):
    """One instance serves every thread of a process. Creating it must be cheap."""

    can_judge = False
    shows_skill_loads = True
    # Tokens that every request carries besides the prompt, for estimates.
    overhead_tokens = 200

    @abstractmethod
    def availability(self) -> Availability:
        """Look at the machine and the environment, without calling a model."""

    @abstractmethod
    def default_model(self) -> str: ...

    @abstractmethod
    def run(self, task: Task, recorder: Recorder) -> Ending:
        """Let the agent work on the task. Raise `CallError` if there is nothing to grade."""

    def ask(self, question: Question, usage: list[Usage]) -> str:
        """Answer a judge with JSON text, adding each request to `usage`. Needs `can_judge`."""
        raise CallError(Failure("harness", "this backend cannot judge", stops="everything"))

    def default_judge_model(self) -> str | None:
        """None lets the answering model judge."""
        return None

    def available_models(self) -> list[str] | None:
        """None where the backend cannot list them, or takes any name."""
        return None

    def calls_at_once(self) -> int:
        """How many to start where the user has set no --concurrency."""
        return 4

    def may_queue(self) -> bool:
        """Whether its server may make our calls wait for each other."""
        return False

    def context_tokens(self, model: str) -> int | None:
        """As the server gives it. It may ask the server, but calls no model."""
        return None

    def enforces_schemas(self, model: str) -> bool:
        """False once a judge's schema has been refused, so that plain JSON is asked for."""
        return True

    def version(self) -> str | None:
        return None

    def vet(self, settings: Settings) -> None:
        """Raise `InputError` for settings that this backend cannot honour."""

    def warm_up(self, settings: Settings) -> None:
        """Called before a trial's clock starts: import or start here what is slow."""

    def vet_judge(self, model: str) -> None:
        """Raise `InputError` for a model that cannot judge."""

    def limits(self, settings: Settings) -> list[str]:
        """What a reader of the report must know about this backend."""
        return []

    def typical_usage(self, model: str, input_tokens: int, output_tokens: int) -> Usage:
        """A request of this size as it would be recorded, for estimates."""
        return Usage(model, input_tokens, output_tokens)

    def guessed_usage(self, model: str, said: str) -> Usage:
        """For a reply that came without usage. Its input stays unknown."""
        guess = self.typical_usage(model, 0, approximate_tokens(said))
        return replace(guess, input_tokens=None, source="approximation")
