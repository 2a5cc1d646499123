"""The statistics of a broken case: how many runs show it, and when to stop paying for them.

A case is suspected because it fell in the first run, so that run is no evidence. Its fresh runs are
a test of fixed size, which is cut short only where that cannot make it pass more often.
"""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Literal

from skillverdict.support.basics.stats import fisher, sign_test

FEWEST_RUNS = 6
RUNS_IN_A_ROUND = 3

# Whether the old and the new version did well in one pair. A judge can say so of one at most.
RunOutcome = tuple[bool, bool]
FELL, ROSE = (True, False), (False, True)

Standing = Literal["broken", "cleared", "unsettled"]


def chance_of_fall(outcomes: Sequence[RunOutcome], is_judged: bool) -> float:
    """How often the old version would lead so far by luck."""
    old, new = (sum(outcome[side] for outcome in outcomes) for side in (0, 1))
    return sign_test(old, new) if is_judged else fisher(old, new, len(outcomes))


@cache
def runs_needed(level: float, is_judged: bool) -> int:
    """Enough to show a broken case even if one run goes astray."""
    astray = ROSE if is_judged else (True, True)
    sizes = itertools.count(FEWEST_RUNS)
    return next(n for n in sizes if chance_of_fall([*[FELL] * (n - 1), astray], is_judged) <= level)


def standing_after(fresh: Sequence[RunOutcome], level: float, is_judged: bool) -> Standing:
    needed = runs_needed(level, is_judged)
    seen = list(fresh[:needed])
    to_come = needed - len(seen)
    if chance_of_fall(seen + [ROSE] * to_come, is_judged) <= level:
        return "broken"
    first = seen[:RUNS_IN_A_ROUND]
    is_mostly_sound = len(first) == RUNS_IN_A_ROUND and first.count(FELL) * 2 < len(first)
    if is_mostly_sound or chance_of_fall(seen + [FELL] * to_come, is_judged) > level:
        return "cleared"
    return "unsettled"


def fell_beyond_chance(
    tests: Sequence[tuple[Sequence[RunOutcome], bool]], level: float
) -> list[bool]:
    """For runs that were all planned beforehand: each case's outcomes, and whether they are judged.

    Half of the error rate goes to single cases, and half to all of one kind together.
    """
    best = [chance_of_fall(_as_bad_as_can_be(own), judged) for own, judged in tests]
    # Tarone's correction: a case that could not have been significant takes no share.
    shares = next(k for k in itertools.count(1) if sum(p <= level / 2 / k for p in best) <= k)
    alone = [chance_of_fall(*test) <= level / 2 / shares for test in tests]
    together = {
        kind: chance_of_fall(
            [each for own, judged in tests if judged == kind for each in own], kind
        )
        <= level / 4
        for kind in (False, True)
    }
    if any(alone):
        return alone
    return [together[judged] and own.count(FELL) > own.count(ROSE) for own, judged in tests]


def _as_bad_as_can_be(outcomes: Sequence[RunOutcome]) -> list[RunOutcome]:
    good, runs = sum(map(sum, outcomes)), len(outcomes)
    return [(number < good, number < good - runs) for number in range(runs)]
