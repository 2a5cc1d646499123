"""The statistics of a broken case: how many runs show it, and when to stop paying for them.

A case is suspected because it fell in the first run, so that run is no evidence. Its fresh runs are
a test of fixed size, which is cut short only where that cannot make it pass more often.
"""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

from skillverdict.support.basics.grouping import grouped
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


class CaseTest(NamedTuple):
    case: str
    is_judged: bool
    outcomes: Sequence[RunOutcome]


def fell_beyond_chance(tests: Sequence[CaseTest], level: float) -> list[bool]:
    """For runs that were all planned beforehand.

    Half of the error rate goes to single tests, and half to all cases of one kind together.
    """
    best = [chance_of_fall(_as_bad_as_can_be(test.outcomes), test.is_judged) for test in tests]
    # Tarone's correction: a test that could not have been significant takes no share.
    shares = next(k for k in itertools.count(1) if sum(p <= level / 2 / k for p in best) <= k)
    alone = [chance_of_fall(test.outcomes, test.is_judged) <= level / 2 / shares for test in tests]
    if any(alone):
        return alone
    together = {
        kind: _chance_together([t for t in tests if t.is_judged == kind], kind) <= level / 4
        for kind in (False, True)
    }
    return [
        together[t.is_judged] and t.outcomes.count(FELL) > t.outcomes.count(ROSE) for t in tests
    ]


def _chance_together(tests: Sequence[CaseTest], is_judged: bool) -> float:
    """A case's checks are not independent, so in each run it counts once: by passing all."""
    outcomes = []
    for own in grouped(tests, lambda test: test.case).values():
        live = (test.outcomes for test in own if any(map(any, test.outcomes)))
        outcomes += [
            (all(old for old, _ in run), all(new for _, new in run))
            for run in zip(*live, strict=True)
        ]
    return chance_of_fall(outcomes, is_judged)


def _as_bad_as_can_be(outcomes: Sequence[RunOutcome]) -> list[RunOutcome]:
    good, runs = sum(map(sum, outcomes)), len(outcomes)
    return [(number < good, number < good - runs) for number in range(runs)]
