"""Seeded simulations and properties of the decision rule."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest

from skillverdict.support.basics.stats import DRAWS, fewest_cases, percentile, sign_flip
from skillverdict.verdict.significance import cases_needed, decide_on_leads, leader
from tests.harness.simulation import decision_rates

MARGIN, ALPHA = 0.5, 0.05


def samples(count, seed, sizes=range(1, 13)):
    generator = random.Random(seed)
    for _ in range(count):
        shift = generator.choice([-2, -0.5, 0, 0.5, 2])
        size = generator.choice(sizes)
        yield generator, [round(generator.gauss(shift, 1.5) * 2) / 2 for _ in range(size)]


@pytest.mark.parametrize(("cases", "runs"), [(5, 1), (5, 5), (7, 3), (10, 1), (10, 3)])
def test_a_skill_with_no_average_effect_is_rarely_better_or_worse(cases, runs):
    rates = decision_rates(effect=0, cases=cases, runs=runs, repeats=3000)
    assert 0 < rates["better"] <= 0.05
    assert 0 < rates["worse"] <= 0.05


def test_the_sampled_test_agrees_with_the_exact_one(monkeypatch):
    for _, leads in samples(15, 9, [15, 16]):
        sampled = sign_flip(leads, ALPHA).p_above
        with monkeypatch.context() as patch:
            patch.setattr("skillverdict.support.basics.stats.EXACT_UP_TO", 16)
            exact = sign_flip(leads, ALPHA).p_above
        standard_error = (exact * (1 - exact) / DRAWS) ** 0.5
        assert abs(sampled - exact) <= 4 * standard_error + 1 / DRAWS


def test_a_real_gain_is_usually_found():
    assert decision_rates(effect=2, cases=10, runs=3, repeats=500)["better"] > 0.8


def test_scoring_the_candidate_higher_never_loses_a_better():
    seen = 0
    for generator, leads in itertools.chain(samples(600, 1), samples(30, 2, [15, 40])):
        if decide_on_leads(leads, MARGIN, ALPHA).decision == "better":
            seen += 1
            raised = [lead + generator.choice([0, 0, 0.5, 16]) for lead in leads]
            assert decide_on_leads(raised, MARGIN, ALPHA).decision == "better"
    assert seen > 50


def test_swapping_the_arms_mirrors_the_result():
    mirror = {"better": "worse", "worse": "better"}
    for _, leads in itertools.chain(samples(400, 3), samples(20, 4, [15, 40])):
        one, other = (
            decide_on_leads(leads, MARGIN, ALPHA),
            decide_on_leads([-x for x in leads], MARGIN, ALPHA),
        )
        assert other.decision == mirror.get(one.decision, one.decision)
        assert (other.lead, other.p_value) == (-one.lead, one.p_value)
        assert other.interval == (one.interval and (-one.interval[1], -one.interval[0]))


def test_the_p_value_is_that_of_flipping_every_sign():
    for _, leads in samples(80, 5, range(1, 9)):
        exact = [Fraction(lead) / 10 for lead in leads]
        flips = itertools.product((1, -1), repeat=len(leads))
        sums = [
            sum(sign * lead for sign, lead in zip(signs, exact, strict=True)) for signs in flips
        ]
        expected = sum(total >= sum(exact) for total in sums) / len(sums)
        assert sign_flip([lead / 10 for lead in leads], ALPHA).p_above == expected


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.125])
def test_the_interval_inverts_the_test(alpha):
    for _, leads in itertools.chain(samples(150, 6, range(7, 12)), samples(5, 7, [20])):
        test = sign_flip(leads, alpha)
        assert (test.low > 0) == (test.p_above <= alpha)
        assert (test.high < 0) == (test.p_below <= alpha)
        assert sign_flip([x - test.low + 1e-6 for x in leads], alpha).p_above <= alpha
        assert sign_flip([x - test.low - 1e-6 for x in leads], alpha).p_above > alpha


@pytest.mark.parametrize(
    ("leads", "decision"),
    [
        ([9] * 4, "inconclusive"),
        ([0] * 4, "inconclusive"),
        ([0.5] * 5, "better"),
        ([-0.5] * 5, "worse"),
        ([0.25] * 8, "equivalent"),
        ([9, 9, 9, 9, 0], "inconclusive"),
        ([3, -3, 2, -2, 1, -1], "inconclusive"),
    ],
)
def test_decisions(leads, decision):
    assert decide_on_leads(leads, MARGIN, ALPHA).decision == decision


def test_the_cases_said_to_settle_it_usually_do():
    needed = cases_needed([3, -1, 3, -1, 1], MARGIN, ALPHA)  # a mean of 1, a spread of 2
    generator = random.Random(8)
    decisions = Counter(
        decide_on_leads([generator.gauss(1, 2) for _ in range(needed)], MARGIN, ALPHA).decision
        for _ in range(100)
    )
    assert 65 <= decisions["better"] <= 92


def test_small_helpers():
    assert [fewest_cases(alpha) for alpha in (0.125, 0.05, 0.01)] == [3, 5, 7]
    assert [leader(x, 0.5) for x in (0.5, 0.49, -0.5, None)] == ["A", "TIE", "B", None]
    assert [percentile(range(1, 21), p) for p in (50, 95, 99)] == [10, 19, 20]
