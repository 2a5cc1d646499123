"""Puts the user's judge before the pack of known worth. No answer is paid for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from skillverdict.features.calibrate.known_worth import KnownSkill, read_pack
from skillverdict.features.calibrate.result import JudgeCalibration, KnownOutcome
from skillverdict.records.background import Background
from skillverdict.records.trace import final_answer
from skillverdict.records.trials import Trial, Usage
from skillverdict.run.prices import known_total
from skillverdict.run.run_folder import CALIBRATION_FILE, RunFolder
from skillverdict.settings.config import Choices
from skillverdict.settings.definitions import Settings, in_scope
from skillverdict.stages import cost_tally, generate_response, judge_quality
from skillverdict.stages.background import draft_jobs
from skillverdict.stages.dry_run import estimate
from skillverdict.stages.dry_run_page import Plan
from skillverdict.stages.models import pool_with, with_judge, with_model
from skillverdict.stages.prepare import plan_run
from skillverdict.support.basics.clock import now
from skillverdict.support.basics.grouping import grouped
from skillverdict.support.basics.text import count
from skillverdict.support.system.storage import write_record
from skillverdict.verdict.result import Preference, Result
from skillverdict.verdict.summary import summarise

_NOT_ABOUT_THE_JUDGE = ("background", "quality_rubric", "margin", "metric", "runs")


def plan_judge_test(path: Path, choices: Choices) -> list[tuple[KnownSkill, RunFolder]]:
    """Writes nothing. The answers count as made up, which keeps them out of the history."""
    chosen = Settings(
        **{name: value for name, value in choices.items() if name not in _NOT_ABOUT_THE_JUDGE}
    )
    chosen = with_judge(with_model(replace(chosen, model=chosen.model or chosen.judge_model)))
    own = {
        name: getattr(chosen, name)
        for name in in_scope("judge", "pace", "folders")
        if name != "quality_rubric"
    }
    own |= {"backend": "mock", "load": "force", "metric": "preference"}
    if chosen.judge_model == chosen.model:
        own |= {name: getattr(chosen, name) for name in ("model", *in_scope("price"))}
    planned = [(each, plan_run(path / each.name, each.inputs, own)) for each in read_pack()]
    for known, run in planned:
        if known.background:
            note = Background(
                known.inputs.sources[0] + "#background", known.background, known.background
            )
            run.manifest = replace(run.manifest, background=note)
    return planned


def estimate_judge_test(runs: Sequence[RunFolder]) -> Plan:
    plans = list(map(estimate, runs))
    calls = (
        call
        for plan in plans
        for call in plan.calls
        if call.purpose in ("background note", "quality judge")
    )
    summed = tuple(
        replace(
            same[0],
            count=sum(c.count for c in same),
            estimated_cost_usd=known_total(c.estimated_cost_usd for c in same),
        )
        for same in grouped(calls, lambda call: call.purpose).values()
    )
    return replace(
        plans[0],
        skill_name="The pack of known worth",
        prompts_file=count(len(runs), "skill"),
        total_prompts=sum(plan.total_prompts for plan in plans),
        calls=summed,
        estimated_cost_usd=known_total(call.estimated_cost_usd for call in summed),
        warnings=(),
        suite_diagnosis=(),
    )


def run_judge_test(path: Path, planned: Sequence[tuple[KnownSkill, RunFolder]]) -> JudgeCalibration:
    runs = [run for _, run in planned]
    settings = runs[0].manifest.settings
    for known, run in planned:
        _save_answers(known, run)
    pool = pool_with(settings)
    pool.run("Drafting notes", [job for run in runs for job in draft_jobs(run)])
    pool.run("Judging", [job for run in runs for job in judge_quality.jobs(run)])
    tallies = list(map(cost_tally.reprice, runs))
    skills = tuple(
        _outcome(known, summarise(run, tally, pool.why_stopped(str(run.path))))
        for (known, run), tally in zip(planned, tallies, strict=True)
    )
    found = JudgeCalibration(
        judge=f"{settings.judge_model} on {settings.judge_backend}",
        run_dir=str(path),
        synthetic=settings.judge_backend == "mock",
        calls=sum(len(list(run.judgment_log)) for run in runs),
        cost_usd=known_total(tally.judge_usd for tally in tallies),
        kinds_wrong=tuple(dict.fromkeys(each.kind for each in skills if each.is_right is False)),
        skills=skills,
    )
    write_record(path / CALIBRATION_FILE, found)
    return found


def _save_answers(known: KnownSkill, run: RunFolder) -> None:
    manifest = run.manifest
    for key in generate_response.missing(run):
        trace = known.traces[
            key.case, "candidate" if key.arm == manifest.candidate.label else "control"
        ]
        usage = Usage("fixed", 0, 0, free=True)
        trial = Trial(*key, now(), 0, (usage,), "completed", answer_length=len(final_answer(trace)))
        run.save_trial(trial, trace)


def _outcome(known: KnownSkill, result: Result) -> KnownOutcome:
    verdict = result.verdict
    decision = "disputed" if verdict.measured and verdict.passed is None else verdict.decision
    is_right = decision in known.right if verdict.measured else None
    said = [case.errors[0] for case in result.prompts if case.errors]
    if verdict.measured:  # on the case that went furthest the wrong way
        towards = 1 if "better" in known.right else -1
        said = [min(result.prompts, key=lambda case: towards * (case.lead or 0)).explanation or ""]
    return KnownOutcome(
        known.name,
        known.kind,
        known.about,
        known.right,
        decision if verdict.measured else None,
        is_right,
        is_right is False and decision in ("better", "worse", "equivalent"),
        result.preference or Preference(0, 0, 0),
        said[0],
    )
