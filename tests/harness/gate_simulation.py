"""Simulated pull requests. `python -m tests.harness.gate_simulation` prints the docs' table."""

import random
from statistics import fmean

from skillverdict.support.basics.stats import fewest_cases, holm
from skillverdict.verdict.metrics import METRICS
from skillverdict.verdict.regression import REGRESSION_SHARE
from skillverdict.verdict.retest import FELL, RUNS_IN_A_ROUND, runs_needed, standing_after
from skillverdict.verdict.significance import decide_on_leads

ALPHA = 0.05


def checked_case(generator, is_broken):
    """One case in four is flaky. The others pass 98% of the time, and a broken one 2%."""
    old = 0.98 if is_broken or generator.random() < 0.75 else generator.uniform(0.3, 0.9)
    new = 0.02 if is_broken else old
    return lambda: (generator.random() < old, generator.random() < new)


def judged_case(generator, is_broken):
    """The judge prefers either side a quarter of the time, or the old one 96% if it is broken."""
    weights = (96, 1, 3) if is_broken else (25, 25, 50)
    return lambda: generator.choices([FELL, FELL[::-1], (False, False)], weights)[0]


def pull_request(generator, *, is_judged, skills, cases, broken):
    """Whether the gate fails, and the pairs that it took. Only the first skill is broken."""
    make = judged_case if is_judged else checked_case
    margin = METRICS["preference" if is_judged else "checks"].margin
    level = ALPHA * (REGRESSION_SHARE if cases >= fewest_cases(ALPHA) else 1) / skills
    fails, pairs, means = False, skills * cases, []
    for skill in range(skills):
        suite = [make(generator, not skill and number < broken) for number in range(cases)]
        first = [run() for run in suite]
        leads = [new - old for old, new in first]
        # The slow test is skipped where it is sure to find nothing.
        is_low = sum(leads) < -2
        means.append(decide_on_leads(leads, margin, ALPHA) if is_low else None)
        suspects = [run for run, outcome in zip(suite, first, strict=True) if outcome == FELL]
        for run in suspects:
            fresh, own = [], level / len(suspects)
            while (standing := standing_after(fresh, own, is_judged)) == "unsettled":
                more = min(RUNS_IN_A_ROUND, runs_needed(own, is_judged) - len(fresh))
                fresh += [run() for _ in range(more)]
            fails, pairs = fails or standing == "broken", pairs + len(fresh)
    share = 1 - REGRESSION_SHARE if skills > 1 else 1
    upheld = holm([mean.p_value / share if mean else 1 for mean in means], ALPHA)
    worse = any(
        stays and mean.decision == "worse" for mean, stays in zip(means, upheld, strict=True)
    )
    return fails or worse, pairs


def failure_rate(repeats, **branch):
    """How often the gate fails, and the mean number of responses."""
    generator = random.Random(str(branch))
    failed, pairs = zip(*(pull_request(generator, **branch) for _ in range(repeats)), strict=True)
    return fmean(failed), 2 * fmean(pairs)


BRANCHES = [
    *(
        ("harmless", skills, cases, 0)
        for skills, cases in [(1, 3), (1, 7), (1, 20), (1, 50), (3, 7), (10, 3), (10, 20)]
    ),
    ("breaks one case", 1, 20, 1),
    ("breaks one case", 10, 20, 1),
    ("breaks every case", 1, 3, 3),
]

if __name__ == "__main__":
    print(
        "| The edit | Skills x cases | Hard checks: fails | Responses | Judged: fails | Responses |"
    )
    print("|---|---|--:|--:|--:|--:|")
    for edit, skills, cases, broken in BRANCHES:
        branch = {"skills": skills, "cases": cases, "broken": broken}
        rates = (failure_rate(2_000, is_judged=kind, **branch) for kind in (False, True))
        cells = " | ".join(f"{failed:.1%} | {responses:.0f}" for failed, responses in rates)
        print(f"| {edit} | {skills} x {cases} | {cells} |", flush=True)
