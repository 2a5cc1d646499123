"""Stage 2: each pair of responses, judged in both orders."""

from functools import partial

from skillverdict.core.pool import Job
from skillverdict.core.records import Judgment, JudgmentKey, is_done
from skillverdict.core.run_folder import RunFolder, started_times
from skillverdict.graders.exhibit import exhibit
from skillverdict.graders.scoring import QualityJudge
from skillverdict.stages.judging import judge_job


def planned(run: RunFolder) -> list[JudgmentKey]:
    return [key for pair in run.manifest.pairs() for key in run.manifest.quality_keys(*pair)]


def missing(run: RunFolder) -> list[JudgmentKey]:
    judgments = run.judgments()
    return [key for key in planned(run) if not is_done(judgments.get(key))]


def jobs(run: RunFolder) -> list[Job[Judgment]]:
    """Only pairs in which both arms have answered can be judged."""
    trials = run.trials()
    return [
        judge_job(run, "quality", key, partial(_judge, run, key), started_times(key, trials))
        for key in missing(run)
        if all(is_done(trials.get(key.trial(arm.label))) for arm in run.manifest.arms)
    ]


def _judge(run: RunFolder, key: JudgmentKey) -> QualityJudge:
    responses = tuple(exhibit(run.trace(key.trial(arm))) for arm in key.arms)
    return QualityJudge(
        run.manifest.rubrics["quality"], run.manifest.case(key.case).prompt, responses
    )
