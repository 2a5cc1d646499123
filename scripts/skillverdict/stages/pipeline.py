"""The whole audit of a collection: lint, scan, draft prompts, run them, and rank."""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from skillverdict.analysis.composite import combined, gaps, ranked
from skillverdict.core.clock import now
from skillverdict.core.config import Choices
from skillverdict.core.errors import InputError
from skillverdict.core.money import total
from skillverdict.core.pipeline_results import PIPELINE_FILE, PipelineResult
from skillverdict.core.pool import Pool
from skillverdict.core.run_folder import SCOPE_FILE, RunFolder
from skillverdict.core.settings import Settings
from skillverdict.core.storage import read_record, write_record
from skillverdict.core.trigger_results import TriggerResult
from skillverdict.skills.load import load_skill, locate
from skillverdict.stages import audit
from skillverdict.stages.batch_plan import folder_names
from skillverdict.stages.drafting import DEFAULT_COUNTS, Draft
from skillverdict.stages.prepare import Inputs, plan
from skillverdict.stages.trigger_inputs import own_trigger_suite, read_trigger_inputs
from skillverdict.stages.verdict import RunResult


@dataclass(frozen=True)
class Scope:
    """What a pipeline is about. It is saved first, so that its folder alone can resume it."""

    skills: tuple[str, ...]
    backend: str
    llm: bool = False
    skip_generate: bool = False
    skip_dynamic: bool = False


def saved_scope(path: Path) -> Scope | None:
    return read_record(path / SCOPE_FILE, Scope) if (path / SCOPE_FILE).is_file() else None


@dataclass
class Pipeline:
    path: Path
    scope: Scope
    choices: Choices
    _notes: dict[str, str] = field(default_factory=dict)  # why a skill's prompts are not run
    _warnings: list[str] = field(default_factory=list)

    @property
    def _skills(self) -> dict[str, Path]:
        paths = [Path(skill) for skill in self.scope.skills]
        return dict(zip(folder_names(paths), paths, strict=True))

    def save(self) -> None:
        write_record(self.path / SCOPE_FILE, self.scope)

    def drafts(self) -> list[Draft]:
        """For the skills that have no trigger prompts, of their own or from an earlier attempt."""
        if self.scope.skip_generate or self.scope.skip_dynamic:
            return []
        drafts = []
        for name, skill in self._skills.items():
            file = self._drafted(name)
            with suppress(InputError):  # told when the runs are planned
                if not file.exists() and not own_trigger_suite(locate(skill)[0].parent):
                    counts = DEFAULT_COUNTS | {"quality": 0}
                    drafts.append(Draft(load_skill(skill), file, None, counts))
        return drafts

    def write(self, drafts: Sequence[Draft], pool: Pool, writer: Settings | None) -> None:
        if writer:
            pool.run("Writing", [job for draft in drafts for job in draft.jobs(writer)])
        self._warnings += [note for draft in drafts for note in draft.save().notes]

    def runs(self) -> list[tuple[RunFolder, Inputs | None]]:
        runs: list[tuple[RunFolder, Inputs | None]] = []
        choices = self.choices | {"backend": self.scope.backend, "load": "auto"}
        for name, skill in {} if self.scope.skip_dynamic else self._skills.items():
            drafted = self._drafted(name)
            try:
                load_skill(skill)
                inputs = read_trigger_inputs(
                    skill,
                    drafted if drafted.exists() else None,
                    probes=0 if self.scope.skip_generate else DEFAULT_COUNTS["security"],
                )
                runs.append((plan(self.path / "runs" / name, inputs, choices), inputs))
            except InputError as error:
                self._notes[name] = str(error)
        return runs

    def conclude(self, results: Sequence[RunResult], drafting_cost: float | None) -> PipelineResult:
        skills, settings = self._skills, Settings(**self.choices)
        dynamic = {
            Path(each.metadata.run_dir).name: each
            for each in results
            if isinstance(each, TriggerResult)
        }
        linted = audit.lint(list(skills.values()), settings).skills
        scanned = audit.security(list(skills.values()), settings).skills
        ranking = ranked(
            combined(
                lint,
                scan,
                dynamic.get(name),
                f"runs/{name}" if name in dynamic else None,
                self._note(name, dynamic),
            )
            for name, lint, scan in zip(skills, linted, scanned, strict=True)
        )
        synthetic = any(each.metadata.synthetic for each in dynamic.values())
        warnings = [_SYNTHETIC] if synthetic else []
        warnings += [
            f"{name} could not be measured: {each.warnings[-1]}"
            for name, each in dynamic.items()
            if not each.measured
        ]
        result = PipelineResult(
            timestamp=now(),
            run_dir=str(self.path),
            backend=self.scope.backend if dynamic else None,
            synthetic=synthetic,
            cost_usd=total([drafting_cost, *(each.cost_usd for each in dynamic.values())]),
            warnings=(*warnings, *gaps(ranking), *self._warnings),
            ranking=ranking,
        )
        write_record(self.path / PIPELINE_FILE, result)
        return result

    def _drafted(self, name: str) -> Path:
        return self.path / "prompts" / f"{name}.csv"

    def _note(self, name: str, dynamic: Container[str]) -> str:
        return "" if name in dynamic else self._notes.get(name, "--skip-dynamic was given")


_SYNTHETIC = (
    "SYNTHETIC: the mock backend made up all but the static part. Name a --backend to measure them."
)
