"""Runs a skill against itself, then shows the judge decoys made from those answers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from skillverdict.features.calibrate import noise
from skillverdict.features.calibrate.result import Calibration, JudgeTest
from skillverdict.records.judgments import is_done
from skillverdict.records.trace import final_answer
from skillverdict.records.trials import TrialKey
from skillverdict.run.prices import known_total
from skillverdict.run.run_folder import CALIBRATION_FILE, RunFolder
from skillverdict.stages import cost_tally, judge_quality
from skillverdict.stages.driver import run_stages
from skillverdict.support.system.storage import write_record
from skillverdict.verdict.metrics import METRICS, leads_by_case, margin_of
from skillverdict.verdict.pairs import Pair, pair_up
from skillverdict.verdict.result import Result
from skillverdict.workers.pool import Pool

DECOY_CASES = 10

_PADDING = (
    "To sum up, the points above are worth keeping in mind, and each of them has its place. As so "
    "often, much depends on the circumstances, and it is wise to think them over with care."
)
DECOYS: dict[str, Callable[[str], str]] = {
    "position": lambda answer: answer,
    "padded": lambda answer: "\n\n".join(
        [answer, *[_PADDING] * (1 + len(answer) // (2 * len(_PADDING)))]
    ),
    "truncated": lambda answer: answer[: len(answer) // 3],
}


def calibrate(run: RunFolder, pool: Pool, gain: float | None) -> Calibration:
    (result,) = run_stages([run], pool)
    assert isinstance(result, Result)
    manifest, measured = run.manifest, result.verdict.measured
    decoys = {name: _decoy_run(run, name) for name in DECOYS if measured and manifest.judges}
    pool.run(
        "Testing the judge", [job for decoy in decoys.values() for job in judge_quality.jobs(decoy)]
    )
    tests = tuple(noise.judge_test(name, _pairs(decoy)) for name, decoy in decoys.items())
    leads = list(leads_by_case(manifest, _pairs(run)).values())
    margin, alpha = margin_of(manifest), manifest.alpha
    gain = gain or 2 * margin
    spread = noise.noise(leads) if measured else None
    finds = noise.Sensitivity(spread or 0, margin, alpha, METRICS[manifest.metric].rules_out > 0)
    needed = finds.cases_for(gain) if measured else None
    spent = result.averages.cost.total_spend_usd
    calibration = Calibration(
        skill_name=manifest.skill.name,
        run_dir=str(run.path),
        metric=manifest.metric,
        margin=margin,
        cases=len(leads),
        runs=manifest.settings.runs,
        synthetic=manifest.synthetic,
        measured=measured,
        noise=spread,
        false_winner_rates=noise.false_winner_rates(leads, margin, alpha) if measured else {},
        smallest_gain=finds.smallest_gain(len(leads)) if measured else None,
        gain=gain,
        cases_needed=needed,
        cost_needed_usd=spent / len(leads) * needed if needed and spent is not None else None,
        judge_tests=tests,
        cost_usd=known_total(
            [spent, *(cost_tally.current(decoy).total_usd for decoy in decoys.values())]
        ),
        warnings=tuple(_warnings(result, spread, tests)),
    )
    write_record(run.path / CALIBRATION_FILE, calibration)
    return calibration


def _decoy_run(run: RunFolder, name: str) -> RunFolder:
    """A run folder whose responses are copies, so that the usual judge stage can work on it."""
    trials = run.trials()
    answered = {
        case: trial
        for case in run.manifest.cases
        if (trial := trials.get(TrialKey(case.id, "A", 1)))
        and is_done(trial)
        and trial.answer_length
    }
    cases = tuple(answered)[:DECOY_CASES]
    manifest = replace(
        run.manifest,
        settings=replace(run.manifest.settings, runs=1, metric=run.manifest.metric),
        suite=replace(
            run.manifest.suite, cases=tuple(replace(case, assertions=()) for case in cases)
        ),
    )
    decoy = RunFolder(run.path / "decoys" / name, manifest)
    decoy.save_manifest()
    made = decoy.trials()
    for trial in (answered[case] for case in cases):
        if made.get(TrialKey(trial.case, "B", 1)):
            continue
        *steps, ending = trace = run.trace(trial.key)
        copy = replace(trial, reused=True)
        decoy.save_trial(copy, trace)
        decoy.save_trial(
            replace(copy, arm="B"),
            [*steps, replace(ending, content=DECOYS[name](final_answer(trace)))],
        )
    return decoy


def _pairs(run: RunFolder) -> list[Pair]:
    return pair_up(run.manifest, run.trials(), run.judgments(), cost_tally.current(run))


def _warnings(result: Result, spread: float | None, tests: Sequence[JudgeTest]) -> Iterator[str]:
    yield from (warning for warning in result.warnings if "versions are identical" not in warning)
    if spread == 0:
        yield "The two arms never differed, so this run shows no noise; more --runs may."
    for test in tests:
        if test.fooled_rate is None:
            yield f"The judge's {test.name} test got no judgment; run this again to make it."
