"""Executable skills on one benchmark, each in a run folder of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from skillverdict.analysis.measurements import measurements
from skillverdict.analysis.selection import Strategy, select
from skillverdict.backends.adapters.base import Adapter
from skillverdict.backends.registry import NoBackendError, open_backend, require_usable
from skillverdict.core.batch import SUMMARY_FILE
from skillverdict.core.bench_results import BenchResult, SkillReport
from skillverdict.core.cases import Suite
from skillverdict.core.config import Choices
from skillverdict.core.errors import InputError
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.storage import write_record
from skillverdict.skills.executable import Executable, load_executable, read_executable
from skillverdict.skills.version import names_below
from skillverdict.stages.batch_plan import folder_names
from skillverdict.stages.prepare import Inputs, plan
from skillverdict.stages.verdict import RunResult

DEFAULTS = {"timeout": 30.0, "retries": 0}


@dataclass(frozen=True)
class PlannedBench:
    path: Path
    benchmark: str
    specs: Mapping[Path, Executable]
    runs: list[tuple[RunFolder, Inputs | None]]
    broken: dict[str, str]

    def concluded(self, results: Sequence[RunResult], strategy: Strategy) -> BenchResult:
        reports = tuple(result for result in results if isinstance(result, SkillReport))
        known = [each for report in reports for each in measurements(report)]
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
    # The model that is configured for answering is here the one that judges.
    judge = {f"judge_{name}": choices[name] for name in ("backend", "model") if name in choices}
    planned, errors = PlannedBench(path, suite.source, {}, [], {}), []
    specs: dict[Path, Executable] = {}
    for file, name in zip(files, folder_names([file.parent for file in files]), strict=True):
        try:
            spec = read_executable(file)
            _vet(spec, file)
            skill, left_out = load_executable(file, withheld), names_below(file.parent, withheld)
            inputs = Inputs((str(file),), (skill,), suite, "bench", withheld=left_out)
            own = DEFAULTS | judge | choices | {"backend": spec.adapter, "model": "none"}
            planned.runs.append((plan(path / name, inputs, own), inputs))
            specs[file] = spec
        except NoBackendError:
            raise
        except InputError as error:
            planned.broken[str(file)] = str(error)
            errors.append(error)
    if not planned.runs:
        raise InputError.together(errors)
    return replace(planned, specs=specs)


def _vet(spec: Executable, file: Path) -> None:
    require_usable(spec.adapter)
    adapter = open_backend(spec.adapter)
    assert isinstance(adapter, Adapter)
    adapter.vet_skill(spec, file.parent)
