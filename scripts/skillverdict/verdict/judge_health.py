"""How the judge behaved, apart from its scores."""

from collections.abc import Sequence

from skillverdict.records.judgments import PREFERENCE
from skillverdict.support.basics.stats import mean, sign
from skillverdict.verdict.pairs import Pair
from skillverdict.verdict.result import JudgeHealth


def judge_health(pairs: Sequence[Pair]) -> JudgeHealth | None:
    judged = [pair for pair in pairs if preferences_for_a(pair)]
    if not judged:
        return None
    return JudgeHealth(
        pairs=len(judged),
        order_disagreement_rate=mean(
            len(set(map(sign, preferences_for_a(pair)))) > 1 for pair in judged
        ),
        longer_won_rate=mean(map(_longer_won, judged)),
    )


def preferences_for_a(pair: Pair) -> list[float]:
    """How far the judge favoured A, in each order."""
    return [each.scores["A"][PREFERENCE] for each in pair.judged("pairwise")] + [
        sum(each.scores["A"].values()) - sum(each.scores["B"].values())
        for each in pair.judged("quality")
    ]


def _longer_won(pair: Pair) -> bool | None:
    winner = sign(sum(preferences_for_a(pair)))
    longer = sign(pair.trials["A"].answer_length - pair.trials["B"].answer_length)
    return winner == longer if winner and longer else None
