"""Chains the five stages, for any number of runs on one pool."""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import replace
from typing import Any, Protocol

from skillverdict.run.cache import cache_for
from skillverdict.run.run_folder import RunFolder
from skillverdict.stages import (
    cost_tally,
    generate_response,
    judge_practices,
    judge_quality,
    verdict,
)
from skillverdict.stages.models import check_judge, check_judge_name, check_model, check_model_name
from skillverdict.stages.verdict import RunResult
from skillverdict.verdict.holm_correction import corrected
from skillverdict.verdict.result import Result
from skillverdict.workers.pool import Job, Pool


class Stage(Protocol):
    """What the modules of the three paid stages have in common."""

    def planned(self, run: RunFolder) -> Sized: ...

    def missing(self, run: RunFolder) -> Sized: ...

    def jobs(self, run: RunFolder) -> Sequence[Job[Any]]: ...


def check_ready(run: RunFolder) -> None:
    """A backend with nothing left to do need not be usable."""
    if generate_response.missing(run):
        check_model(run)
    if judge_quality.missing(run) or judge_practices.missing(run):
        check_judge(run)


def check_model_names(run: RunFolder) -> None:
    """Apart from `check_ready`, since it asks the provider, which a dry run does not."""
    settings = run.manifest.settings
    if generate_response.missing(run):
        check_model_name(settings)
    if judge_quality.missing(run) or judge_practices.missing(run):
        check_judge_name(settings)


def evaluate(runs: Sequence[RunFolder], pool: Pool) -> list[RunResult]:
    for cache in {each.folder: each for run in runs if (each := cache_for(run.manifest))}.values():
        cache.prune()
    results: dict[RunFolder, RunResult] = {}
    due = list(runs)
    while due:
        results |= _all_stages(due, pool)
        unsettled = _unsettled(results, runs[0].manifest.settings.alpha)
        due = [run for run in unsettled if _take_next_look(run)]
    return [results[run] for run in runs]


def _all_stages(runs: Sequence[RunFolder], pool: Pool) -> dict[RunFolder, RunResult]:
    def jobs(*stages: Stage) -> list[Job[Any]]:
        return [job for stage in stages for run in runs for job in stage.jobs(run)]

    # The practices judge needs no responses. Going first, it exposes a bad judge key at once.
    pool.run("Generating", jobs(judge_practices, generate_response))
    outdated = [job for run in runs for job in generate_response.jobs_for_outdated(run)]
    pool.run("Replacing an earlier model's responses", outdated)
    pool.run("Judging", jobs(judge_quality))
    for run in runs:
        cost_tally.reprice(run)
    return {run: verdict.conclude(run, pool.why_stopped(str(run.path))) for run in runs}


def _unsettled(results: Mapping[RunFolder, RunResult], alpha: float) -> list[RunFolder]:
    """A `worse` that the correction for several skills excuses has settled nothing either."""
    compared = {run: result for run, result in results.items() if isinstance(result, Result)}
    gated = dict(zip(compared, corrected(list(compared.values()), alpha), strict=True))
    return [
        run
        for run, alone in compared.items()
        if alone.verdict.measured
        if alone.verdict.decision == "inconclusive" or alone.exit_code != gated[run].exit_code
    ]


def _take_next_look(run: RunFolder) -> bool:
    """With --stop-early, a look that settles nothing leads to more cases."""
    manifest = run.manifest
    if not manifest.looks[manifest.look + 1 :]:
        return False
    run.manifest = replace(manifest, look=manifest.look + 1)
    run.save_manifest()
    return True
