"""Simulated evaluations. `python -m tests.support.simulation` prints the table in the docs."""

import random
from collections import Counter
from statistics import fmean

from skillverdict.analysis.decision import leader, weigh

MARGIN, ALPHA = 0.5, 0.05
CASE_SPREAD = 1.5  # a skill helps on some cases and harms on others
RUN_SPREAD = 2.0  # two runs of one case differ as well


def case_leads(generator, effect, cases, runs):
    """Quality leads per case, in the half points that averaging two orders gives."""
    truths = [generator.gauss(effect, CASE_SPREAD) for _ in range(cases)]
    return [
        fmean(round(generator.gauss(truth, RUN_SPREAD) * 2) / 2 for _ in range(runs))
        for truth in truths
    ]


def decision_rates(*, effect, cases, runs, repeats):
    generator, seen = random.Random(f"{effect} {cases} {runs}"), Counter()
    for _ in range(repeats):
        evidence = weigh(case_leads(generator, effect, cases, runs), MARGIN, ALPHA)
        seen.update([evidence.decision, leader(evidence.lead, MARGIN)])
    return Counter({name: times / repeats for name, times in seen.items()})


if __name__ == "__main__":
    print("| Cases x runs | `winner` A | false `better` | false `worse` | 2-point gain found |")
    print("|---|--:|--:|--:|--:|")
    for size in ((5, 1), (5, 3), (10, 1), (10, 3)):
        none, gain = (
            decision_rates(effect=effect, cases=size[0], runs=size[1], repeats=10_000)
            for effect in (0, 2)
        )
        shares = none["A"], none["better"], none["worse"], gain["better"]
        print(f"| {size[0]} x {size[1]} | " + " | ".join(f"{share:.1%}" for share in shares) + " |")
