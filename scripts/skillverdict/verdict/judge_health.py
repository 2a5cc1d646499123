"""How the judge behaved, apart from its scores."""

from collections.abc import Iterator, Sequence

from skillverdict.records.judgments import PREFERENCE
from skillverdict.support.basics.stats import mean, sign
from skillverdict.verdict.pairs import ARMS, Pair
from skillverdict.verdict.result import JudgeHealth

NEARLY_ALL = 0.8
FEWEST_TO_SUSPECT = 4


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
        each.preferred.get("A", sum(each.scores["A"].values()) - sum(each.scores["B"].values()))
        for each in pair.judged("quality")
    ]


def _longer_won(pair: Pair) -> bool | None:
    winner = sign(sum(preferences_for_a(pair)))
    longer = sign(pair.trials["A"].answer_length - pair.trials["B"].answer_length)
    return winner == longer if winner and longer else None


def length_warning(pairs: Sequence[Pair]) -> Iterator[str]:
    """Judges are known to mistake more text for a better answer."""
    judged = [pair for pair in pairs if pair.is_scored and preferences_for_a(pair)]
    won = list(filter(_longer_won, judged))
    faulted = sum(_is_shorter_faulted(pair) for pair in won)
    if len(won) >= max(FEWEST_TO_SUSPECT, NEARLY_ALL * len(judged)) and faulted * 5 < len(won):
        yield (
            f"The longer answer won {len(won)} of {len(judged)} pairs, and no error was found in "
            f"{len(won) - faulted} of the shorter ones. The judge may be going by length: read a "
            "few."
        )


def _is_shorter_faulted(pair: Pair) -> bool:
    arm = min(ARMS, key=lambda label: pair.trials[label].answer_length)
    is_refuted = any(not assertion.passed for assertion in pair.assertions(arm))
    return bool(pair.mistakes(arm)) or is_refuted or not pair.completed(arm)
