"""Chains the five stages, for any number of runs on one pool."""

from collections.abc import Callable, Sequence
from typing import Any

from skillverdict.core.pool import Job, Pool
from skillverdict.core.results import Result
from skillverdict.core.run_folder import RunFolder
from skillverdict.stages import (
    cost_tally,
    generate_response,
    judge_practices,
    judge_quality,
    verdict,
)
from skillverdict.stages.models import check_judge, check_model

Stage = Callable[[RunFolder], Sequence[Job[Any]]]


def check_ready(run: RunFolder) -> None:
    """A backend with nothing left to do need not be usable."""
    if generate_response.missing(run):
        check_model(run)
    if judge_quality.missing(run) or judge_practices.missing(run):
        check_judge(run)


def evaluate(runs: Sequence[RunFolder], pool: Pool) -> list[Result]:
    def jobs(*stages: Stage) -> list[Job[Any]]:
        return [job for stage in stages for run in runs for job in stage(run)]

    # The practices judge needs no responses. Going first, it exposes a bad judge key at once.
    pool.run("Generating", jobs(judge_practices.jobs, generate_response.jobs))
    pool.run("Judging", jobs(judge_quality.jobs))
    for run in runs:
        cost_tally.reprice(run)
    return [verdict.conclude(run, pool.why_stopped(str(run.path))) for run in runs]
