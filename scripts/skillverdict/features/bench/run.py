"""Executable skills on one benchmark, each in a run folder of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from skillverdict.backends.adapters.base import Adapter
from skillverdict.backends.registry import NoBackendError, open_backend, require_usable
from skillverdict.features.bench.kind import bench_measurement
from skillverdict.features.bench.result import BenchPlan, BenchResult, SkillReport
from skillverdict.features.bench.selection import select
from skillverdict.features.bench.strategy import Strategy
from skillverdict.records.cases import Suite
from skillverdict.run.run_folder import (
    MANIFEST,
    SUMMARY_FILE,
    RunFolder,
    folder_names,
    is_run_folder,
    read_manifest,
)
from skillverdict.settings.config import Choices
from skillverdict.skills.executable import Executable, load_executable, read_executable, spec_of
from skillverdict.skills.load import load_snapshot
from skillverdict.stages import generate_response
from skillverdict.stages.inputs import Inputs
from skillverdict.stages.prepare import plan_run
from skillverdict.stages.verdict import RunResult
from skillverdict.support.basics.errors import InputError
from skillverdict.support.system.paths import names_below
from skillverdict.support.system.storage import read_record, write_record

DEFAULTS = {"timeout": 30.0, "retries": 0}


@dataclass(frozen=True)
class PlannedBench:
    path: Path
    benchmark: str
    specs: Mapping[Path, Executable]
    runs: list[tuple[RunFolder, Inputs | None]]
    broken: dict[str, str]

    def estimated(self) -> BenchPlan:
        manifest = self.runs[0][0].manifest
        ids, runs = tuple(spec.id for spec in self.specs.values()), manifest.settings.runs
        judge_calls = len(ids) * runs * sum(not case.checks for case in manifest.cases)
        return BenchPlan(self.benchmark, ids, len(manifest.cases), runs, judge_calls, self.broken)

    def concluded(self, results: Sequence[RunResult], strategy: Strategy) -> BenchResult:
        reports = tuple(result for result in results if isinstance(result, SkillReport))
        known = list(map(bench_measurement, reports))
        result = BenchResult(
            self.benchmark,
            str(self.path),
            reports,
            self.broken,
            select(self.specs, known, strategy),
        )
        write_record(self.path / SUMMARY_FILE, result)
        return result


def plan_bench(
    files: Sequence[Path], suite: Suite, withheld: Sequence[Path], path: Path, choices: Choices
) -> PlannedBench:
    """Writes nothing. A broken skill stops no other, unless all are."""
    planned, errors = PlannedBench(path, suite.source, {}, [], {}), []
    specs: dict[Path, Executable] = {}
    for file, name in zip(files, folder_names([file.parent for file in files]), strict=True):
        try:
            spec = read_executable(file)
            _vet(spec, file)
            skill, left_out = load_executable(file, withheld), names_below(file.parent, withheld)
            inputs = Inputs((str(file),), (skill,), suite, "bench", withheld=left_out)
            own = (
                DEFAULTS
                | _with_model_as_judge(choices)
                | {"backend": spec.adapter, "model": "none"}
            )
            planned.runs.append((plan_run(path / name, inputs, own), inputs))
            specs[file] = spec
        except NoBackendError:
            raise
        except InputError as error:
            planned.broken[str(file)] = str(error)
            errors.append(error)
    if not planned.runs:
        raise InputError.together(errors)
    # The summary is written anew, and would lose a skill that is not planned again.
    if dropped := set(saved_folders(path)) - {run.path for run, _ in planned.runs}:
        refusal = InputError(
            f"holds results that this command would leave out: {min(dropped).name}",
            file=path,
            fix="pass --run-dir alone to resume it, or use a new --run-dir",
        )
        raise InputError.together([*errors, refusal])
    return replace(planned, specs=specs)


def saved_folders(path: Path) -> list[Path]:
    """Each skill's run folder, in the order in which they were planned."""
    manifests = {
        file.parent: read_manifest(file.parent)
        for file in (*path.glob(MANIFEST), *sorted(path.glob(f"*/{MANIFEST}")))
        if is_run_folder(file.parent)
    }
    if path in manifests or any(each.mode != "bench" for each in manifests.values()):
        raise InputError(
            "holds a run, but is not the folder of a whole `bench` run",
            file=path,
            fix="name the folder that `bench` reported, or a new one",
        )
    return sorted(manifests, key=lambda folder: manifests[folder].created)


def saved_bench(path: Path, choices: Choices) -> PlannedBench:
    """Writes nothing. The skills, tasks and settings are those that the folder holds."""
    own = {"retries": DEFAULTS["retries"]} | _with_model_as_judge(choices)
    runs = [plan_run(folder, None, own) for folder in saved_folders(path)]
    summary = path / SUMMARY_FILE
    return PlannedBench(
        path,
        runs[0].manifest.suite.source,
        {Path(run.manifest.skill.source): _saved_spec(run) for run in runs},
        [(run, None) for run in runs],
        read_record(summary, BenchResult).broken if summary.exists() else {},
    )


def _saved_spec(run: RunFolder) -> Executable:
    skill, file = run.manifest.skill, Path(run.manifest.skill.source)
    spec = spec_of(load_snapshot(run.snapshot_path("A"), skill))
    if generate_response.missing(run):
        if not file.exists():  # without the .venv and .env beside it, a sound skill would fail
            raise InputError(
                "not found, and its run has tasks left",
                file=file,
                fix="resume in the folder where the run was started",
            )
        _vet(spec, file)
    return spec


def _with_model_as_judge(choices: Choices) -> Choices:
    """The model that is configured for answering is here the one that judges."""
    names = ("backend", "model")
    judge = {f"judge_{name}": choices[name] for name in names if name in choices}
    return judge | {name: value for name, value in choices.items() if name not in names}


def _vet(spec: Executable, file: Path) -> None:
    require_usable(spec.adapter)
    adapter = open_backend(spec.adapter)
    assert isinstance(adapter, Adapter)
    adapter.vet_skill(spec, file.parent)
