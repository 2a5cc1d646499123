"""Stage 2: each pair of responses, judged in both orders."""

from functools import partial

from skillverdict.core.cases import Case
from skillverdict.core.pool import Job
from skillverdict.core.records import Judgment, JudgmentKey, TrialKey, is_done
from skillverdict.core.run_folder import RunFolder
from skillverdict.graders.exhibit import exhibit
from skillverdict.graders.scoring import QualityJudge
from skillverdict.stages.judging import judge_job


def missing(run: RunFolder) -> list[tuple[Case, int, JudgmentKey]]:
    judgments = run.judgments()
    return [
        (case, number, key)
        for case, number in run.manifest.pairs()
        for key in run.manifest.quality_keys(case, number)
        if not is_done(judgments.get(key))
    ]


def jobs(run: RunFolder) -> list[Job[Judgment]]:
    """Only pairs in which both arms have answered can be judged."""
    trials = run.trials()
    return [
        judge_job(run, "quality", key, partial(_judge, run, case, number, key))
        for case, number, key in missing(run)
        if all(is_done(trials.get(trial)) for trial in run.manifest.trial_keys(case, number))
    ]


def _judge(run: RunFolder, case: Case, number: int, key: JudgmentKey) -> QualityJudge:
    responses = tuple(exhibit(run.trace(TrialKey(case.id, arm, number))) for arm in key.arms)
    return QualityJudge(run.manifest.rubrics["quality"], case.prompt, responses)
