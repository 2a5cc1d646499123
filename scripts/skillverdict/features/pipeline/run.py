"""The whole audit of a collection: lint, scan, draft prompts, run them, and rank."""

import shutil
from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from skillverdict.backends.registry import canonical_name
from skillverdict.features.audit import run as audit
from skillverdict.features.authoring.drafting import DEFAULT_COUNTS, Draft, DraftRecord
from skillverdict.features.pipeline.composite import composite_of, gaps, ranked
from skillverdict.features.pipeline.result import PipelineResult
from skillverdict.features.triggers.inputs import own_trigger_suite, read_trigger_inputs
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.records.judgments import is_done
from skillverdict.run.prices import known_total
from skillverdict.run.run_folder import (
    MANIFEST,
    PIPELINE_FILE,
    SCOPE_FILE,
    RunFolder,
    folder_names,
    read_manifest,
)
from skillverdict.settings.config import Choices
from skillverdict.settings.definitions import Settings, in_scope
from skillverdict.skills.load import load_skill, locate_skill
from skillverdict.stages.inputs import Inputs
from skillverdict.stages.prepare import NeverLoads, NothingToRun, plan_run
from skillverdict.stages.verdict import RunResult
from skillverdict.support.basics.clock import now
from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.storage import read_record, write_record
from skillverdict.workers.pool import Pool


@dataclass(frozen=True)
class PipelineScope:
    """What a pipeline is about. It is saved first, so that its folder alone can resume it."""

    skills: tuple[str, ...]
    backend: str
    llm: bool = False
    skip_generate: bool = False
    skip_dynamic: bool = False
    choices: dict[str, Any] = field(default_factory=dict)

    def resumed_with(self, given: Choices) -> Choices:
        """The saved choices, under those given now. Another backend drops the model and prices."""
        backend = given.get("backend", self.backend)
        is_same = canonical_name(backend) == canonical_name(self.backend)
        forgotten = () if is_same else ("model", *in_scope("price"))
        kept = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in self.choices.items()
            if name not in forgotten
        }
        return kept | given | {"backend": backend}


def saved_scope(path: Path) -> PipelineScope | None:
    return read_record(path / SCOPE_FILE, PipelineScope) if (path / SCOPE_FILE).is_file() else None


@dataclass
class PipelineRun:
    path: Path
    scope: PipelineScope
    choices: Choices
    _notes: dict[str, str] = field(default_factory=dict)  # why a skill's prompts are not run

    @property
    def _skills(self) -> dict[str, Path]:
        paths = [Path(skill) for skill in self.scope.skills]
        return dict(zip(folder_names(paths), paths, strict=True))

    def check_folder(self) -> None:
        """Refuses to replace a result with one that lacks its trials, or has other inputs."""
        to_run = {} if self.scope.skip_dynamic else self._skills
        for name in sorted(file.parent.name for file in self.path.glob(f"runs/*/{MANIFEST}")):
            is_planned = name in to_run and self._planned(name, to_run[name])
            if not is_planned and self._has_finished_trials(name):
                why = self._notes.get(name) or (
                    "--skip-dynamic was given" if name in self._skills else "it is not named"
                )
                raise InputError(
                    f"holds trials of `{name}`, which would drop out of the report: "
                    + why.partition("\nFix: ")[0],
                    file=self.path,
                    fix="use a new --run-dir, or leave it out",
                )

    def save(self) -> None:
        passing = in_scope("pace", "folders")
        lasting = {name: value for name, value in self.choices.items() if name not in passing}
        write_record(self.path / SCOPE_FILE, replace(self.scope, choices=lasting))

    def drafts(self) -> list[Draft]:
        """For the skills that have no trigger prompts, or whose model's draft is still to come."""
        if self.scope.skip_generate or self.scope.skip_dynamic:
            return []
        drafts = []
        for name, skill in self._skills.items():
            record = self._draft_record(name)
            with suppress(InputError):  # told when the runs are planned
                draft = Draft(
                    load_skill(skill),
                    self._drafted(name),
                    None,
                    DEFAULT_COUNTS | {"quality": 0},
                    self._drafted(name).with_suffix(".json"),
                    record.from_model if record else {},
                    record.cost_usd if record else 0,
                )
                if draft.triggers_file.exists():
                    is_due = bool(self.scope.llm and record and draft.unanswered())
                else:
                    is_due = not own_trigger_suite(locate_skill(skill)[0].parent)
                if is_due and not self._has_finished_trials(name):
                    drafts.append(draft)
        return drafts

    def write(self, drafts: Sequence[Draft], pool: Pool, writer: Settings | None) -> None:
        for earlier in (self._run_path(draft.triggers_file.stem) for draft in drafts):
            if (earlier / MANIFEST).is_file():  # no trial has finished, and its cases are outdated
                shutil.rmtree(earlier)
        if writer:
            pool.run("Writing", [job for draft in drafts for job in draft.jobs(writer)])
        for draft in drafts:
            draft.save()

    def runs(self) -> list[tuple[RunFolder, Inputs]]:
        skills = {} if self.scope.skip_dynamic else self._skills
        return [run for name, skill in skills.items() if (run := self._planned(name, skill))]

    def conclude(self, results: Sequence[RunResult]) -> PipelineResult:
        skills, settings = self._skills, Settings(**self.choices)
        dynamic = {
            Path(each.metadata.run_dir).name: each
            for each in results
            if isinstance(each, TriggerResult)
        }
        linted = audit.lint(list(skills.values()), settings).skills
        scanned = audit.security(list(skills.values()), settings).skills
        ranking = ranked(
            composite_of(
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
        records = list(filter(None, map(self._draft_record, skills)))
        drafting = [record.cost_usd for record in records]
        fallbacks = [note for record in records for note in record.notes]
        result = PipelineResult(
            timestamp=now(),
            run_dir=str(self.path),
            backend=self.scope.backend if dynamic else None,
            synthetic=synthetic,
            cost_usd=known_total([*drafting, *(each.cost_usd for each in dynamic.values())]),
            warnings=(*warnings, *gaps(ranking), *fallbacks),
            ranking=ranking,
        )
        write_record(self.path / PIPELINE_FILE, result)
        return result

    def _planned(self, name: str, skill: Path) -> tuple[RunFolder, Inputs] | None:
        """A fault of the skill's own becomes a note on it. Any other ends the command."""
        drafted = self._drafted(name)
        try:
            load_skill(skill)
            inputs = read_trigger_inputs(
                skill,
                drafted if drafted.exists() else None,
                probes=0 if self.scope.skip_generate else DEFAULT_COUNTS["security"],
            )
        except InputError as error:
            self._notes[name] = str(error)
            return None
        choices = self.choices | {"backend": self.scope.backend, "load": "auto"}
        try:
            return plan_run(self._run_path(name), inputs, choices), inputs
        except (NeverLoads, NothingToRun) as error:
            self._notes[name] = str(error)
            return None

    def _has_finished_trials(self, name: str) -> bool:
        path = self._run_path(name)
        if not (path / MANIFEST).is_file():
            return False
        return any(map(is_done, RunFolder(path, read_manifest(path)).trial_log))

    def _run_path(self, name: str) -> Path:
        return self.path / "runs" / name

    def _draft_record(self, name: str) -> DraftRecord | None:
        file = self._drafted(name).with_suffix(".json")
        if not file.is_file():
            return None
        record = read_record(file, DraftRecord)
        is_free = not record.from_model and b'"cost_usd"' not in file.read_bytes()
        return replace(record, cost_usd=0) if is_free else record

    def _drafted(self, name: str) -> Path:
        return self.path / "prompts" / f"{name}.csv"

    def _note(self, name: str, dynamic: Container[str]) -> str:
        return "" if name in dynamic else self._notes.get(name, "--skip-dynamic was given")


_SYNTHETIC = (
    "SYNTHETIC: the mock backend made up all but the static part. "
    "To measure them, name a --backend, and leave out --run-dir or name a new one."
)
