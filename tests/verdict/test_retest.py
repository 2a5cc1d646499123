"""Seeded simulations and properties of the test for a broken case."""

import itertools
import random

import pytest

from skillverdict.support.basics.stats import fisher, sign_test
from skillverdict.verdict.retest import CaseTest, fell_beyond_chance
from tests.harness.gate_simulation import failure_rate


@pytest.mark.parametrize("is_judged", [False, True])
def test_the_gate_meets_its_goals(is_judged):
    def rate(repeats, skills, cases, broken):
        return failure_rate(
            repeats, is_judged=is_judged, skills=skills, cases=cases, broken=broken
        )[0]

    assert max(rate(400, 1, 3, 0), rate(400, 1, 10, 0), rate(200, 5, 7, 0)) <= 0.05
    assert rate(200, 1, 20, 1) >= 0.9 and rate(200, 1, 3, 3) >= 0.95


def test_the_exact_tests_count_what_they_say():
    for each, first, second in itertools.product(range(1, 5), repeat=3):
        if max(first, second) <= each:
            splits = list(itertools.combinations(range(2 * each), first + second))
            as_uneven = sum(sum(place < each for place in split) >= first for split in splits)
            assert fisher(first, second, each) == pytest.approx(as_uneven / len(splits))
    assert (sign_test(6, 0), sign_test(5, 1), sign_test(0, 0)) == (1 / 64, 7 / 64, 1)


def test_planned_runs_rarely_call_a_flaky_case_broken():
    generator, alarms = random.Random(3), 0
    for _ in range(1_500):
        rates = [generator.random() for _ in range(generator.randrange(1, 9))]
        runs = generator.randrange(2, 9)
        tests = [
            CaseTest(
                str(p),
                False,
                [(generator.random() < p, generator.random() < p) for _ in range(runs)],
            )
            for p in rates
        ]
        alarms += any(fell_beyond_chance(tests, 0.05))
    assert 0 < alarms / 1_500 <= 0.05
