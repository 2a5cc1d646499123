"""How the agents and the judge behaved, apart from the scores."""

from collections.abc import Sequence

from skillverdict.analysis.pairs import Pair
from skillverdict.core.records import Judgment, Trial
from skillverdict.core.results import JudgeHealth, Performance
from skillverdict.core.stats import mean, percentile


def performance(trials: Sequence[Trial]) -> Performance:
    answered = [trial for trial in trials if not trial.error]
    latencies = [trial.seconds for trial in answered]
    load_times = [t.seconds_to_load for t in answered if t.seconds_to_load is not None]
    return Performance(
        trials=len(trials),
        success_rate=mean(not trial.error and not trial.gave_up for trial in trials),
        latency_p50_seconds=percentile(latencies, 50),
        latency_p95_seconds=percentile(latencies, 95),
        latency_p99_seconds=percentile(latencies, 99),
        load_rate=mean(trial.skill_loaded for trial in answered),
        seconds_to_load=percentile(load_times, 50),
    )


def judge_health(pairs: Sequence[Pair]) -> JudgeHealth | None:
    judged = [pair for pair in pairs if pair.judgments]
    if not judged:
        return None
    return JudgeHealth(
        pairs=len(judged),
        order_disagreement_rate=mean(len(set(map(_favourite, p.judgments))) > 1 for p in judged),
        longer_won_rate=mean(map(_longer_won, judged)),
    )


def _favourite(judgment: Judgment) -> int:
    return _sign(_a_less_b(judgment))


def _longer_won(pair: Pair) -> bool | None:
    winner = _sign(sum(map(_a_less_b, pair.judgments)))
    longer = _sign(pair.trials["A"].answer_length - pair.trials["B"].answer_length)
    return winner == longer if winner and longer else None


def _a_less_b(judgment: Judgment) -> float:
    return sum(judgment.scores["A"].values()) - sum(judgment.scores["B"].values())


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)
