"""How the agents and the judge behaved, apart from the scores."""

from collections.abc import Sequence

from skillverdict.records.manifest import Manifest
from skillverdict.records.trials import PREFERENCE, Trial
from skillverdict.support.basics.stats import mean, percentile, sign
from skillverdict.verdict.pairs import Pair
from skillverdict.verdict.result import JudgeHealth, Performance


def performance(manifest: Manifest, trials: Sequence[Trial]) -> Performance:
    answered = [trial for trial in trials if not trial.error]
    latencies = [trial.seconds for trial in answered]
    load_times = [t.seconds_to_load for t in answered if t.seconds_to_load is not None]
    return Performance(
        trials=len(trials),
        success_rate=mean(not trial.error and not trial.gave_up for trial in trials),
        latency_p50_seconds=percentile(latencies, 50),
        latency_p95_seconds=percentile(latencies, 95),
        latency_p99_seconds=percentile(latencies, 99),
        load_rate=mean(
            t.skill_loaded for t in answered if manifest.case(t.case).should_trigger is not False
        ),
        seconds_to_load=percentile(load_times, 50),
    )


def judge_health(pairs: Sequence[Pair]) -> JudgeHealth | None:
    judged = [pair for pair in pairs if leans(pair)]
    if not judged:
        return None
    return JudgeHealth(
        pairs=len(judged),
        order_disagreement_rate=mean(len(set(map(sign, leans(pair)))) > 1 for pair in judged),
        longer_won_rate=mean(map(_longer_won, judged)),
    )


def leans(pair: Pair) -> list[float]:
    """How far the judge favoured A, in each order."""
    return [each.scores["A"][PREFERENCE] for each in pair.judged("pairwise")] + [
        sum(each.scores["A"].values()) - sum(each.scores["B"].values())
        for each in pair.judged("quality")
    ]


def _longer_won(pair: Pair) -> bool | None:
    winner = sign(sum(leans(pair)))
    longer = sign(pair.trials["A"].answer_length - pair.trials["B"].answer_length)
    return winner == longer if winner and longer else None
