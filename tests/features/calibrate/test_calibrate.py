"""A skill against itself, and decoys before the judge."""

import pytest

from tests.harness.model_server import Say
from tests.harness.repository import EXPERT
from tests.harness.scripts import GOOD, judge_with, model


def calibrated(project, *arguments):
    return project.run(
        "calibrate", "skill", "--prompts", "prompts.txt", "--run-dir", "run", *arguments
    )


def test_calibrate_measures_the_noise_and_what_a_gain_would_take(project, server):
    project.write_prompts(10)
    coin = iter([GOOD, "Plain.", "Plain.", GOOD] * 5)
    server.script = model(lambda _: Say(next(coin)))
    found = calibrated(project, "--json", "--gain", "4", "--concurrency", "1").json
    assert found["noise"] == 8 and found["smallest_gain"] == pytest.approx(6.76, abs=0.01)
    assert found["cases_needed"] == 27
    assert found["cost_needed_usd"] == pytest.approx(2.7 * 42 * 0.00174)
    rates = found["false_winner_rates"]
    assert rates["winner"] == pytest.approx(1 - 252 / 1024, abs=0.06) and rates["decision"] < 0.05
    server.requests.clear()
    assert "takes about 27 cases" in calibrated(project, "--gain", "4").out and not server.requests
    assert not (project.root / "results/history.db").exists()


def test_calibrate_knows_that_five_cases_must_turn_even_without_noise(project):
    project.write_suite(*[EXPERT] * 6)
    found = project.run("calibrate", "skill", "--metric", "checks", "--json").json
    assert (found["noise"], found["smallest_gain"], found["cases_needed"]) == (0, 0.861, 33)


@pytest.mark.parametrize(
    ("score", "fooled"),
    [
        (lambda _, text: 5 if "EXPERT" in text else 3, [0, 0, 0]),
        (lambda position, _: 5 if position == 1 else 3, [1, 0, 1]),
        (lambda _, text: min(5, 1 + len(text) // 20), [0, 1, 0]),
    ],
    ids=["fair", "takes the first", "takes the longer"],
)
def test_calibrate_catches_a_biased_judge(project, server, score, fooled):
    server.script = model(judging=judge_with(score))
    tests = calibrated(project, "--json").json["judge_tests"]
    assert {test["name"]: test["fooled_rate"] for test in tests} == dict(
        zip(("position", "padded", "truncated"), fooled, strict=True)
    )
