"""What the judge stages share: one judge call as a job."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from skillverdict.backends.registry import open_backend
from skillverdict.graders.judge import Assessment, Judge, ask_judge
from skillverdict.records.judgments import Judgment, JudgmentKey
from skillverdict.records.trials import Usage
from skillverdict.run.cache import cache_for
from skillverdict.run.run_folder import RunFolder
from skillverdict.run.tally import judgment_cost
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.clock import now
from skillverdict.workers.pool import Job, Ready, Receipt
from skillverdict.workers.retry import as_failure


@dataclass(frozen=True)
class JudgeUnit:
    """All that one judgment needs, so that any machine can make it."""

    key: JudgmentKey
    judge: Judge
    settings: Settings

    def __call__(self) -> Judgment:
        settings, started = self.settings, now()
        usage: list[Usage] = []
        assessment, failure = Assessment(), None
        try:
            reply = ask_judge(
                open_backend(settings.judge_backend).ask, self.judge.prompt(), usage, settings
            )
            assessment = self.judge.read(reply, self.key.arms)
        except Exception as error:  # whatever it is, the calls made so far must be on record
            failure = as_failure(error)
        return Judgment(
            settings.judge_model, *self.key, started, tuple(usage), failure, **vars(assessment)
        )


def judge_job(
    run: RunFolder,
    key: JudgmentKey,
    judge: Callable[[], Judge],
    trials_started: tuple[str, ...] = (),
) -> Job[Judgment]:
    settings = run.manifest.settings

    cache, cache_key = cache_for(run.manifest), ""

    def build() -> Callable[[], Judgment]:
        nonlocal cache_key
        unit = JudgeUnit(key, judge(), settings)
        cache_key = cache.judgment_key(key, unit.judge.prompt().material) if cache else ""
        kept = cache and cache.get(cache_key, Judgment)
        return Ready(replace(kept, case=key.case, reused=True)) if kept else unit

    def save(judgment: Judgment) -> Receipt:
        run.judgment_log.append(replace(judgment, trials_started=trials_started))
        if judgment.reused:
            return Receipt(0, None)
        if cache and not judgment.error:
            cache.put(cache_key, judgment)
        return Receipt(judgment_cost(judgment, settings), judgment.error)

    subject = f"case {key.case}, run {key.run}" if key.case else "the skill"
    return Job(
        label=f"{key.kind} judge on {subject} ({' then '.join(key.arms)})",
        run=str(run.path),
        service=f"the judge {settings.judge_model}",
        build=build,
        save=save,
    )
