"""From differences to `better`, `worse`, `equivalent` or `inconclusive`."""

import statistics
from collections.abc import Sequence

from skillverdict.support.basics import stats
from skillverdict.verdict.result import Decision, Evidence, Winner


def decide_on_leads(leads: Sequence[float], margin: float, alpha: float) -> Evidence:
    """The sign-flip test of the leads, and the decision that it supports."""
    if not leads:
        return Evidence("inconclusive", None, None, None, 0)
    test = stats.sign_flip(leads, alpha)
    return Evidence(
        decision=_decide(test, margin),
        lead=test.mean,
        interval=None if test.low is None or test.high is None else (test.low, test.high),
        p_value=min(test.p_above, test.p_below),
        sample_size=len(leads),
    )


def cases_needed(leads: Sequence[float], margin: float, alpha: float) -> int | None:
    """About how many cases in all would settle it, if more of them behave like these."""
    if len(leads) < 2:
        return stats.fewest_cases(alpha) if leads else None
    size = abs(statistics.fmean(leads))
    # A lead that reaches the margin must be told from zero; a smaller one, from the margin.
    distance = size if stats.round_off(size) >= margin else margin - size
    if not distance:
        return None
    return max(stats.cases_to_detect(distance, statistics.stdev(leads), alpha), len(leads) + 1)


def leader(a_less_b: float | None, margin: float) -> Winner | None:
    """Who is ahead, which says nothing about whether the lead is real."""
    if a_less_b is None:
        return None
    if abs(stats.round_off(a_less_b)) < margin or not stats.round_off(a_less_b):
        return "TIE"
    return "A" if a_less_b > 0 else "B"


def _decide(test: stats.SignFlip, margin: float) -> Decision:
    if test.low is None or test.high is None:
        return "inconclusive"
    if test.mean >= margin and test.low > 0:
        return "better"
    if test.mean <= -margin and test.high < 0:
        return "worse"
    return "equivalent" if -margin < test.low and test.high < margin else "inconclusive"
