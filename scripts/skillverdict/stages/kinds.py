"""The whole page for any result, with the answers and traces that its run folder holds."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from skillverdict.behaviour.page import trace_page
from skillverdict.behaviour.result import TraceReport
from skillverdict.features.audit.page import audit_page
from skillverdict.features.audit.result import Audit
from skillverdict.features.batch.page import batch_page
from skillverdict.features.batch.pull_request_page import pull_request_page
from skillverdict.features.batch.result import Batch
from skillverdict.features.bench.page import bench_page, skill_report_page
from skillverdict.features.bench.result import BenchResult, SkillReport
from skillverdict.features.calibrate.page import calibration_page
from skillverdict.features.calibrate.result import CALIBRATION_FILE, Calibration
from skillverdict.features.pipeline.page import pipeline_page
from skillverdict.features.pipeline.result import PIPELINE_FILE, PipelineResult
from skillverdict.features.triggers.page import trigger_case_page, trigger_page
from skillverdict.features.triggers.result import TriggerCase, TriggerResult
from skillverdict.records.trials import Judgment, JudgmentKey, Trial, TrialKey, is_done
from skillverdict.reports.page import Details, Page, tone_of
from skillverdict.run.run_folder import (
    SUMMARY_FILE,
    VERDICT_FILE,
    RunFolder,
    read_manifest,
    resume_hint,
)
from skillverdict.support.basics import figures
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import preview
from skillverdict.support.parsing.decoding import read_text
from skillverdict.support.parsing.documents import parse_json
from skillverdict.support.system.storage import parse_record
from skillverdict.verdict.pages.case_page import case_page
from skillverdict.verdict.pages.verdict_page import verdict_page
from skillverdict.verdict.result import CaseResult, Result

_RESULT_FILES = (PIPELINE_FILE, SUMMARY_FILE, CALIBRATION_FILE, VERDICT_FILE)
# The key by which each kind of result is told from the others.
_KINDS: dict[str, type] = {
    "verdict": Result,
    "precision": TriggerResult,
    "ranking": PipelineResult,
    "strict": Batch,
    "noise": Calibration,
    "reports": BenchResult,
    "skillId": SkillReport,
    "command": Audit,
    "security": TraceReport,
}


def read_result(path: Path) -> tuple[Any, Path | None]:
    """From a run folder or any JSON that we printed; and the folder, if it is still there."""
    names = _RESULT_FILES if path.is_dir() else ()
    file = next((path / name for name in names if (path / name).is_file()), path)
    if file.is_dir():
        raise InputError(
            "holds no result yet", file=path, fix=f"finish the run: {resume_hint(path)}"
        )
    document = parse_json(text := read_text(file), file)
    kind = next((kind for key, kind in _KINDS.items() if key in document), None)
    if kind is None or "format" not in document:
        raise InputError(
            "is no result of skillverdict", file=file, fix="name a run folder or a JSON report"
        )
    if file.name in _RESULT_FILES:
        return parse_record(kind, text, file), file.parent
    named = (document["run_dir"] or document["metadata"]["run_dir"]).text("")
    return parse_record(kind, text, file), Path(named) if named else None


def full_page(record: Any, folder: Path | None) -> Page:
    match record:
        case Result():
            evidence = _Evidence(folder, record.metadata.timestamp)
            return verdict_page(
                record, [_case_details(record, case, evidence) for case in record.prompts]
            )
        case TriggerResult():
            evidence = _Evidence(folder, record.metadata.timestamp)
            return [
                *trigger_page(record),
                *(_trigger_details(case, evidence) for case in record.cases),
            ]
        case Batch() if record.against and not record.counts["ready"]:
            folded = (
                Details(
                    member.name,
                    partial(full_page, member.result, _below(folder, member.folder)),
                    member.status,
                )
                for member in record.skills
                if member.result
            )
            return [*pull_request_page(record), *folded]
        case Calibration():
            return calibration_page(record)
        case Batch():
            return batch_page(
                record, lambda member: full_page(member.result, _below(folder, member.folder))
            )
        case PipelineResult():
            return pipeline_page(
                record, lambda skill: full_page(skill.dynamic, _below(folder, skill.folder))
            )
        case BenchResult():
            return bench_page(record)
        case SkillReport():
            return skill_report_page(record)
        case Audit():
            return audit_page(record, complete=True)
    return trace_page(record)


def case_pages(run: RunFolder, result: Result) -> Iterator[tuple[CaseResult, Page]]:
    evidence = _Evidence(run.path, run.manifest.created, run)
    return ((outcome, evidence.case_page(result, outcome)) for outcome in result.prompts)


class _Evidence:
    """Reads the folder on first use, and only if it holds this very run."""

    def __init__(self, folder: Path | None, created: str, run: RunFolder | None = None) -> None:
        self._folder, self._created, self._given = folder, created, run

    @cached_property
    def _run(self) -> RunFolder | None:
        if self._given or not self._folder:
            return self._given
        with suppress(InputError):
            if (manifest := read_manifest(self._folder)).created == self._created:
                return RunFolder(self._folder, manifest)
        return None

    @cached_property
    def _trials(self) -> Mapping[TrialKey, Trial]:
        return self._run.trials() if self._run else {}

    @cached_property
    def _judgments(self) -> Mapping[JudgmentKey, Judgment]:
        return self._run.judgments() if self._run else {}

    def case_page(self, result: Result, outcome: CaseResult) -> Page:
        """On the case's first run in which both arms answered."""
        if not (run := self._run):
            return case_page(result, outcome, None, {}, [])
        manifest, case = run.manifest, run.manifest.case(outcome.id)
        answered = (
            number
            for number in range(1, manifest.settings.runs + 1)
            if all(is_done(self._trials.get(key)) for key in manifest.trial_keys(case, number))
        )
        number = next(answered, 0)
        traces = {key.arm: run.trace(key) for key in manifest.trial_keys(case, number) if number}
        said = filter(None, map(self._judgments.get, manifest.judgment_keys(case, number)))
        return case_page(result, outcome, case, traces, list(said))

    def trigger_page(self, case: TriggerCase) -> Page:
        key = TrialKey(case.id, "A", 1)
        return trigger_case_page(
            case, self._run.trace(key) if self._run and key in self._trials else None
        )


def _case_details(result: Result, case: CaseResult, evidence: _Evidence) -> Details:
    lead = "lost" if case.lead is None else figures.lead(result.verdict.metric, case.lead)
    return Details(
        f"{case.id}. {case.label}",
        lambda: evidence.case_page(result, case)[2:],
        lead,
        tone_of(case.lead),
    )


def _trigger_details(case: TriggerCase, evidence: _Evidence) -> Details:
    tone = tone_of({"pass": 1, "miss": -1}.get(case.status))
    return Details(
        f"{case.id}: {preview(case.prompt, 90)}",
        partial(evidence.trigger_page, case),
        case.status,
        tone,
    )


def _below(folder: Path | None, name: str | None) -> Path | None:
    return folder / name if folder and name else None
