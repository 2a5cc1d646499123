"""Stage 2: the responses, before every judge that the run's metric needs."""

from collections.abc import Callable
from functools import partial

from skillverdict.graders.background import WithBackground
from skillverdict.graders.criteria_judges import AssertionJudge, IndependentJudge, PairwiseJudge
from skillverdict.graders.judge import Judge
from skillverdict.graders.quality_judges import PreferenceJudge, QualityJudge
from skillverdict.records.cases import Case
from skillverdict.records.judgments import Judgment, JudgmentKey, is_done
from skillverdict.records.rubric import Rubric
from skillverdict.records.trace import Trace
from skillverdict.run.run_folder import RunFolder, started_times
from skillverdict.stages.judge_call import judge_job
from skillverdict.workers.pool import Job

_JUDGES: dict[str, Callable[[Rubric, Case, tuple[Trace, ...]], Judge]] = {
    "quality": QualityJudge,
    "pairwise": PairwiseJudge,
    "independent": IndependentJudge,
    "assertions": AssertionJudge,
}


def planned(run: RunFolder) -> list[JudgmentKey]:
    return [
        key for pair in run.manifest.pairs_to_run() for key in run.manifest.judgment_keys(*pair)
    ]


def missing(run: RunFolder) -> list[JudgmentKey]:
    judgments = run.judgments()
    return [key for key in planned(run) if not is_done(judgments.get(key))]


def jobs(run: RunFolder) -> list[Job[Judgment]]:
    """Only pairs in which both arms have answered can be judged, and only once there is a note."""
    if run.manifest.draft_key:
        return []
    trials = run.trials()
    return [
        judge_job(run, key, partial(_judge, run, key), started_times(key, trials))
        for key in missing(run)
        if all(is_done(trials.get(key.trial(arm.label))) for arm in run.manifest.arms)
        and not (run.manifest.mode == "bench" and trials[key.trial("A")].gave_up)
    ]


def _judge(run: RunFolder, key: JudgmentKey) -> Judge:
    manifest, traces = run.manifest, tuple(run.trace(key.trial(arm)) for arm in key.arms)
    judge = _JUDGES[key.kind](manifest.rubrics[key.kind], manifest.case(key.case), traces)
    if isinstance(judge, QualityJudge) and manifest.asks_preference:
        judge = PreferenceJudge(judge, manifest.instructions(key.kind))
    if manifest.note:
        judge = WithBackground(judge, manifest.note, manifest.instructions("with-background"))
    return judge
