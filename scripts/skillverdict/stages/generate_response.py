"""Stage 1: a response for every case, arm and run."""

from pathlib import Path

from skillverdict.analysis.tally import trial_cost
from skillverdict.core.paths import repository_of
from skillverdict.core.pool import Job, Receipt
from skillverdict.core.records import Trial, TrialKey, is_done
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.trace import Trace
from skillverdict.skills.load import load_snapshot
from skillverdict.stages.runner import TrialUnit


def planned(run: RunFolder) -> list[TrialKey]:
    return [key for pair in run.manifest.pairs() for key in run.manifest.trial_keys(*pair)]


def missing(run: RunFolder) -> list[TrialKey]:
    trials = run.trials()
    return [key for key in planned(run) if not is_done(trials.get(key))]


def jobs(run: RunFolder) -> list[Job[tuple[Trial, Trace]]]:
    return [_job(run, key) for key in missing(run)]


def _job(run: RunFolder, key: TrialKey) -> Job[tuple[Trial, Trace]]:
    settings = run.manifest.settings

    def build() -> TrialUnit:
        installed = run.manifest.arm(key.arm).skill
        skills = (load_snapshot(run.snapshot_path(key.arm), installed),) if installed else ()
        return TrialUnit(key, run.manifest.case(key.case), skills, settings, _answer_keys(run))

    def save(done: tuple[Trial, Trace]) -> Receipt:
        trial, trace = done
        run.save_trial(trial, trace)
        return Receipt(trial_cost(trial, settings), trial.error)

    return Job(
        label=f"response {key.arm} to case {key.case}, run {key.run}",
        run=str(run.path),
        service=f"the model {settings.model}",
        build=build,
        save=save,
    )


def _answer_keys(run: RunFolder) -> tuple[Path, ...]:
    """Where an agent with a shell could look up the expected answers, or the skill."""
    sources = [
        run.manifest.suite.source,
        *(arm.skill.source for arm in run.manifest.arms if arm.skill),
    ]
    paths = [Path(source).resolve() for source in sources]
    return tuple(
        dict.fromkeys([run.path.resolve(), *(repository_of(path) or path for path in paths)])
    )
