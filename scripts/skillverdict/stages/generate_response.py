"""Stage 1: a response for every case, arm and run."""

from skillverdict.analysis.tally import trial_cost
from skillverdict.core.cases import Case
from skillverdict.core.manifest import Arm
from skillverdict.core.pool import Job, Receipt
from skillverdict.core.records import Trial, TrialKey, is_done
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.trace import Trace
from skillverdict.skills.load import load_snapshot
from skillverdict.stages.runner import TrialUnit


def missing(run: RunFolder) -> list[tuple[Case, Arm, int]]:
    trials = run.trials()
    return [
        (case, arm, number)
        for case, number in run.manifest.pairs()
        for arm in run.manifest.arms
        if not is_done(trials.get(TrialKey(case.id, arm.label, number)))
    ]


def jobs(run: RunFolder) -> list[Job[tuple[Trial, Trace]]]:
    return [_job(run, *trial) for trial in missing(run)]


def _job(run: RunFolder, case: Case, arm: Arm, number: int) -> Job[tuple[Trial, Trace]]:
    settings = run.manifest.settings

    def build() -> TrialUnit:
        skills = (load_snapshot(run.snapshot_path(arm.label), arm.skill),) if arm.skill else ()
        return TrialUnit(TrialKey(case.id, arm.label, number), case, skills, settings)

    def save(done: tuple[Trial, Trace]) -> Receipt:
        trial, trace = done
        run.save_trial(trial, trace)
        return Receipt(trial_cost(trial, settings), trial.error)

    return Job(
        label=f"response {arm.label} to case {case.id}, run {number}",
        run=str(run.path),
        service=f"the model {settings.model}",
        build=build,
        save=save,
    )
