"""What a run of a skill against itself says about the suite, and decoys about the judge."""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean

from skillverdict.features.calibrate.result import JudgeTest
from skillverdict.records.judgments import OVERALL
from skillverdict.support.basics.stats import POWER, bootstrap, fewest_cases, mean, sign
from skillverdict.verdict.judge_health import preferences_for_a
from skillverdict.verdict.pairs import Pair
from skillverdict.verdict.significance import decide_on_leads, leader

REPEATS = 400
_BOOTSTRAP_DRAWS = 200
_MOST_CASES = 10_000
_SEED = 1


def noise(leads: Sequence[Sequence[float]]) -> float:
    """Around zero, which is known here to be the truth."""
    return math.sqrt(fmean(fmean(runs) ** 2 for runs in leads))


def false_winner_rates(
    leads: Sequence[Sequence[float]], margin: float, alpha: float
) -> dict[str, float]:
    """The two arms are the same, so each pair was as likely to come out the other way round."""
    generator = random.Random(_SEED)
    found = dict.fromkeys(("winner", "bootstrap", "decision"), 0)
    for _ in range(REPEATS):
        per_case = [fmean(lead * generator.choice((-1, 1)) for lead in runs) for runs in leads]
        low, high = bootstrap(per_case, 1 - alpha, _BOOTSTRAP_DRAWS) or (0, 0)
        found["winner"] += leader(fmean(per_case), margin) != "TIE"
        found["bootstrap"] += low > 0 or high < 0
        found["decision"] += decide_on_leads(per_case, margin, alpha).decision in (
            "better",
            "worse",
        )
    return {rule: times / REPEATS for rule, times in found.items()}


@dataclass(frozen=True)
class Sensitivity:
    """Which gains a suite with this noise finds four times in five."""

    spread: float
    margin: float
    alpha: float
    is_coarse: bool  # a case passes or fails, so a gain is a share of the cases that turn

    def smallest_gain(self, cases: int) -> float | None:
        """It must both stand out from the noise and reach the margin."""
        if cases < fewest_cases(self.alpha):
            return None
        z_alpha, z_power = (NormalDist().inv_cdf(level) for level in (1 - self.alpha, POWER))
        error = self.spread / math.sqrt(cases - z_alpha**2 / 2)
        gain = max(z_alpha * error, self.margin) + z_power * error
        return max(gain, self._share_that_shows(cases)) if self.is_coarse else gain

    def cases_for(self, gain: float) -> int | None:
        def is_enough(cases: int) -> bool:
            return (self.smallest_gain(cases) or math.inf) <= gain

        cases = bisect_left(range(_MOST_CASES + 1), True, key=is_enough)
        return cases if cases <= _MOST_CASES else None

    def _share_that_shows(self, cases: int) -> float:
        """Cases that tie are no evidence, so even without noise enough of them must turn."""

        def is_enough(thousandths: int) -> bool:
            share = thousandths / 1000
            too_few = sum(
                math.comb(cases, turned) * share**turned * (1 - share) ** (cases - turned)
                for turned in range(fewest_cases(self.alpha))
            )
            return 1 - too_few >= POWER

        return bisect_left(range(1001), True, key=is_enough) / 1000


def judge_test(name: str, pairs: Sequence[Pair]) -> JudgeTest:
    """Arm A has the real answer, and arm B the decoy."""
    if name == "position":
        picks = [lean for pair in pairs for lean in _leans(pair)]
        return JudgeTest(name, len(picks), mean(lean != 0 for lean in picks))
    verdicts = [sign(sum(_leans(pair))) for pair in pairs if _leans(pair)]
    fooled = (verdict < 0 if name == "padded" else verdict <= 0 for verdict in verdicts)
    return JudgeTest(name, len(verdicts), mean(fooled))


def _leans(pair: Pair) -> list[float]:
    alone = [pair.score(arm, OVERALL, "independent") for arm in "AB"]
    return preferences_for_a(pair) or ([alone[0] - alone[1]] if alone[0] and alone[1] else [])
