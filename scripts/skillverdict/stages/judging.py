"""What the judge stages share: one judge call as a job."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from skillverdict.analysis.tally import judgment_cost
from skillverdict.backends.registry import open_backend
from skillverdict.core.clock import now
from skillverdict.core.pool import Job, Receipt
from skillverdict.core.records import Judgment, JudgmentKey, Usage
from skillverdict.core.retry import as_failure
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.settings import Settings
from skillverdict.graders.judge import Finding, Judge, consult


@dataclass(frozen=True)
class JudgeUnit:
    """All that one judgment needs, so that any machine can make it."""

    key: JudgmentKey
    judge: Judge
    settings: Settings

    def __call__(self) -> Judgment:
        settings, started = self.settings, now()
        usage: list[Usage] = []
        finding, failure = Finding(), None
        try:
            reply = consult(
                open_backend(settings.judge_backend).ask, self.judge.brief(), usage, settings
            )
            finding = self.judge.read(reply, self.key.arms)
        except Exception as error:  # whatever it is, the calls made so far must be on record
            failure = as_failure(error)
        return Judgment(
            settings.judge_model,
            *self.key,
            started,
            tuple(usage),
            failure,
            **vars(finding),
        )


def judge_job(
    run: RunFolder,
    key: JudgmentKey,
    judge: Callable[[], Judge],
    trials_started: tuple[str, ...] = (),
) -> Job[Judgment]:
    settings = run.manifest.settings

    def save(judgment: Judgment) -> Receipt:
        run.judgment_log.append(replace(judgment, trials_started=trials_started))
        return Receipt(judgment_cost(judgment, settings), judgment.error)

    subject = f"case {key.case}, run {key.run}" if key.case else "the skill"
    return Job(
        label=f"{key.kind} judge on {subject} ({' then '.join(key.arms)})",
        run=str(run.path),
        service=f"the judge {settings.judge_model}",
        build=lambda: JudgeUnit(key, judge(), settings),
        save=save,
    )
