"""Simulated evaluations. `python -m tests.harness.simulation` prints the tables in the docs."""

import math
import random
import sys
from collections import Counter
from statistics import NormalDist, fmean

from skillverdict.features.history.alarms import alarms
from skillverdict.records.early_stopping import plan_checkpoints
from skillverdict.records.measurement import CaseLevel, Measurement
from skillverdict.verdict.metrics import METRICS
from skillverdict.verdict.significance import decide_on_leads, leader

MARGIN, ALPHA = 0.5, 0.05
CASE_SPREAD = 1.5  # a skill helps on some cases and harms on others
RUN_SPREAD = 2.0  # two runs of one case differ as well
WEEK_SPREAD = 0.3  # and in some weeks the model or judge is a little better on every case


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
        evidence = decide_on_leads(case_leads(generator, effect, cases, runs), MARGIN, ALPHA)
        seen.update([evidence.decision, leader(evidence.lead, MARGIN)])
    return Counter({name: times / repeats for name, times in seen.items()})


def judged_pair(generator, truth, ties):
    """The mean of two orders. `ties` is about how often one order finds no difference."""
    gap, blur = generator.gauss(truth, RUN_SPREAD), 1.0
    unnoticed = NormalDist(0, math.hypot(CASE_SPREAD, RUN_SPREAD, blur)).inv_cdf(0.5 + ties / 2)
    seen = (generator.gauss(gap, blur) for _ in range(2))
    return fmean(math.copysign(1, each) if abs(each) > unnoticed else 0 for each in seen)


def preference_rates(*, effect, cases, ties, repeats):
    generator, seen = random.Random(f"preference {effect} {cases} {ties}"), Counter()
    for _ in range(repeats):
        leads = [
            judged_pair(generator, generator.gauss(effect, CASE_SPREAD), ties) for _ in range(cases)
        ]
        seen[decide_on_leads(leads, METRICS["preference"].margin, ALPHA).decision] += 1
    return Counter({name: times / repeats for name, times in seen.items()})


def early_stopping(*, effect, runs, repeats, cases=40):
    """The rate of each decision and, under `calls`, the share of the cases that was paid for."""
    generator, seen = random.Random(f"early {effect} {runs}"), Counter()
    for _ in range(repeats):
        leads = case_leads(generator, effect, cases, runs)
        for look in plan_checkpoints(cases, ALPHA):
            if look.cases == cases and abs(fmean(leads)) < MARGIN:
                break  # no winner is possible, and the slowest test need not say so
            if (
                decision := decide_on_leads(leads[: look.cases], MARGIN, look.alpha).decision
            ) != "inconclusive":
                break
        seen.update({decision: 1, "calls": look.cases / cases})
    return Counter({name: times / repeats for name, times in seen.items()})


def weekly_run(generator, usual, *, runs=1, drop=0, catch_up=0):
    """`usual` is each case's level without the skill, which adds three points."""
    week, noise = generator.gauss(0, WEEK_SPREAD), RUN_SPREAD / (2 * runs) ** 0.5
    cases = {}
    for number, base in enumerate(usual):
        level = generator.gauss(base + 3 + week - drop, noise)
        control = generator.gauss(base + week + catch_up, noise)
        cases[str(number)] = CaseLevel("", level, control, level - control)
    decision = decide_on_leads([case.lead for case in cases.values()], MARGIN, ALPHA).decision
    return measurement(cases, decision=decision)


def measurement(cases, *, margin=MARGIN, decision=None):
    """A run under conditions that never change."""
    names = "skill path timestamp run_dir skill_version suite model judge setup"
    return Measurement(
        **dict.fromkeys(names.split(), ""),
        mode="baseline",
        metric="quality",
        margin=margin,
        usable=True,
        figures={},
        cases=cases,
        decision=decision,
    )


def weekly_alarms(*, cases, runs, years):
    """False alarms a year, and how often a planted change is caught in its first week."""
    generator, seen = random.Random(f"weekly {cases} {runs}"), Counter()
    for _ in range(years):
        usual, history = [generator.gauss(12, CASE_SPREAD) for _ in range(cases)], []
        for _ in range(52):
            run = weekly_run(generator, usual, runs=runs)
            seen["false"] += any(alarms(run, history))
            history.append(run)
        for kind, change in (("drop", {"drop": 2}), ("caught-up", {"catch_up": 3})):
            planted = weekly_run(generator, usual, runs=runs, **change)
            seen[kind] += kind in [alarm.kind for alarm in alarms(planted, history)]
    return {name: seen[name] / years for name in ("false", "drop", "caught-up")}


def verdict_rows():
    yield "Cases x runs", "`winner` A", "false `better`", "false `worse`", "2-point gain found"
    for cases, runs in ((5, 1), (5, 3), (10, 1), (10, 3)):
        none, gain = (
            decision_rates(effect=effect, cases=cases, runs=runs, repeats=10_000)
            for effect in (0, 2)
        )
        shares = none["A"], none["better"], none["worse"], gain["better"]
        yield f"{cases} x {runs}", *(f"{share:.1%}" for share in shares)


def preference_rows():
    yield "Cases", "Ties", "false `better`", "false `worse`", "2-point gain found"
    for cases in (5, 8, 13, 20, 40):
        for ties in (0, 0.3, 0.6):
            none, gain = (
                preference_rates(effect=e, cases=cases, ties=ties, repeats=r)
                for e, r in ((0, 10_000), (2, 1_000))
            )
            shares = none["better"], none["worse"], gain["better"]
            yield str(cases), f"{ties:.0%}", *(f"{share:.1%}" for share in shares)


def early_rows():
    yield "True gain", "Runs per case", "`better`", "`worse`", "Calls made"
    for effect, runs in ((0, 1), (2, 1), (2, 3)):
        rates = early_stopping(effect=effect, runs=runs, repeats=2_000)
        yield (
            str(effect),
            str(runs),
            *(f"{rates[name]:.1%}" for name in ("better", "worse", "calls")),
        )


def weekly_rows():
    yield "Cases x runs", "False alarms a year", "2-point drop caught", "Catching up caught"
    for cases, runs in ((5, 3), (10, 1), (10, 3)):
        rates = weekly_alarms(cases=cases, runs=runs, years=300)
        yield (
            f"{cases} x {runs}",
            f"{rates['false']:.2f}",
            f"{rates['drop']:.0%}",
            f"{rates['caught-up']:.0%}",
        )


TABLES = {
    "preference": preference_rows,
    "verdict": verdict_rows,
    "stop-early": early_rows,
    "weekly": weekly_rows,
}

if __name__ == "__main__":
    for table in sys.argv[1:] or TABLES:
        header, *rows = TABLES[table]()
        for row in (header, ["---", *["--:"] * len(header[1:])], *rows):
            print(f"| {' | '.join(row)} |")
        print()
