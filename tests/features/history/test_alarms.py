"""Which weeks of a history raise an alarm."""

import pytest

from skillverdict.features.history.alarms import alarms
from skillverdict.records.measurement import CaseLevel
from tests.harness.simulation import measurement


def weeks_with_a_drop(passing):
    """`passing` is how many of ten cases pass in each week."""
    runs = [
        measurement({str(n): CaseLevel("", float(n < passed)) for n in range(10)}, margin=0.1)
        for passed in passing
    ]
    return [week for week, run in enumerate(runs) if any(alarms(run, runs[:week]))]


@pytest.mark.parametrize(
    ("passing", "expected"),
    [
        ([10, 10, 10, 0, 0, 0], [3]),
        ([10, 10, 10, 0, 10, 10, 0], [3, 6]),
        ([0, 0, 0, 0, 0, 10, 10, 0], [7]),
        ([*[10] * 7, 6, 0, 0], [8]),
        ([10, 10, 10, 3], [3]),
        ([10, 10, 10, 6], []),
        ([10, 6, 9, 5, 10, 7, 4], []),
    ],
    ids=[
        "said once",
        "twice",
        "a gain undone",
        "a slide",
        "seven turn",
        "four turn",
        "always unsteady",
    ],
)
def test_alarms(passing, expected):
    assert weeks_with_a_drop(passing) == expected
