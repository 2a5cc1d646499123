"""Seeded simulations behind the figures in the docs."""

import random

import pytest

from skillverdict.records.early_stopping import plan_checkpoints
from skillverdict.support.basics.stats import holm
from tests.harness.simulation import early_stopping, weekly_alarms


@pytest.mark.parametrize(("cases", "runs"), [(5, 3), (10, 1), (10, 3)])
def test_a_year_of_weeks_raises_under_half_a_false_alarm(cases, runs):
    assert weekly_alarms(cases=cases, runs=runs, years=25)["false"] < 0.5


def test_planted_changes_are_caught():
    rates = weekly_alarms(cases=10, runs=3, years=20)
    assert rates["drop"] >= 0.9 and rates["caught-up"] >= 0.8


def test_stopping_early_finds_a_gain_with_half_the_calls():
    rates = early_stopping(effect=2, runs=1, repeats=300)
    assert rates["better"] > 0.97 and rates["calls"] <= 0.53


def test_stopping_early_keeps_the_error_rate():
    rates = early_stopping(effect=0, runs=1, repeats=500)
    assert rates["better"] <= 0.05 and rates["worse"] <= 0.05


def test_the_looks_never_spend_more_than_there_is():
    for cases in range(1, 200):
        looks = plan_checkpoints(cases, 0.05)
        assert sum(look.alpha for look in looks) == pytest.approx(0.05) and looks[-1].cases == cases
    assert [(look.cases, look.alpha) for look in plan_checkpoints(40, 0.05)] == [
        (10, 0.01),
        (20, 0.01),
        (40, 0.03),
    ]


def test_holm_steps_down_and_holds_the_rate_over_many_skills():
    assert holm([0.03, 0.01, 0.02, 0.5], 0.05) == [False, True, False, False]
    assert holm([0.04, 0.02], 0.05) == [True, True]
    generator = random.Random(1)
    any_false = sum(any(holm([generator.random() for _ in range(10)], 0.05)) for _ in range(20_000))
    assert any_false / 20_000 == pytest.approx(0.049, abs=0.004)
