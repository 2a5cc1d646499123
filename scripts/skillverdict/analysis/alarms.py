"""Is this week's run really different from the earlier ones? It must not cry wolf."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from statistics import fmean, stdev

from skillverdict.analysis.decision import weigh
from skillverdict.analysis.run_diff import changes
from skillverdict.core.grouping import grouped
from skillverdict.core.measurement import CaseLevel, Measurement
from skillverdict.core.stats import fewest_cases, mean, sign_flip
from skillverdict.core.text import count
from skillverdict.core.trends import Alarm, Entry, Series, Trends

ALPHA = 0.005  # a test a week, at the usual 5%, would go off several times a year
WINDOW = 8
SPREADS = 3
RUNS_FOR_A_SPREAD = 3

Reading = Callable[[CaseLevel], float | None]


def trends(history: Sequence[Measurement], last: int | None = None) -> Trends:
    series = grouped(history, lambda each: (each.skill, each.mode, each.metric))
    return Trends(tuple(_series(runs, last or len(runs)) for _, runs in sorted(series.items())))


def alarms(run: Measurement, earlier: Sequence[Measurement]) -> Iterator[Alarm]:
    before = _comparable(run, earlier)
    if not before:
        return
    changed = changes(before[-1], run)
    cause = (
        f"Changed since the last run: {', '.join(changed)}."
        if changed
        else "Nothing that we can see has changed."
    )
    if fall := _real_fall(run, before, lambda case: case.level):
        yield Alarm(
            "drop",
            f"its level fell by {fall:.3g} against {count(len(before), 'earlier run')}. {cause}",
        )
    rise = _real_fall(run, before, lambda case: None if case.control is None else -case.control)
    if rise and run.decision != "better" and _used_to_help(run, before):
        yield Alarm(
            "caught-up",
            "it is no longer shown to help, and the model without it "
            f"has gained {rise:.3g}. {cause}",
        )


def _comparable(run: Measurement, earlier: Sequence[Measurement]) -> list[Measurement]:
    """A new skill version or model is what we watch for. A new judge or set-up is a new scale."""
    if run.mode == "compare":  # a branch's version is not the one in use
        return []
    return [
        each
        for each in earlier
        if (each.judge, each.setup) == (run.judge, run.setup)
        and each.cases.keys() & run.cases.keys()
    ][-WINDOW:]


def _real_fall(run: Measurement, before: Sequence[Measurement], read: Reading) -> float | None:
    """It must show across the cases, and stand out from how whole runs have varied before."""
    usual = {
        key: mean(read(each.cases[key]) for each in before if key in each.cases)
        for key in run.cases
    }
    falls = _falls(run, usual, read)
    if len(falls) < fewest_cases(0.05) or (fall := fmean(falls)) < run.margin:
        return None
    has_spread = len(before) >= RUNS_FOR_A_SPREAD
    # With a spread to go by, a small suite may raise the alarm if every one of its cases fell.
    if sign_flip(falls, ALPHA).p_above > (max(ALPHA, 0.5 ** len(falls)) if has_spread else ALPHA):
        return None
    offsets = [mean(_falls(each, usual, read)) or 0 for each in before]
    return None if has_spread and fall <= SPREADS * stdev(offsets) else fall


def _falls(run: Measurement, usual: Mapping[str, float | None], read: Reading) -> list[float]:
    readings = ((usual.get(key), read(case)) for key, case in run.cases.items())
    return [was - now for was, now in readings if was is not None and now is not None]


def _used_to_help(run: Measurement, before: Sequence[Measurement]) -> bool:
    leads = (
        mean(each.cases[key].lead for each in before if key in each.cases) for key in run.cases
    )
    return (
        weigh([lead for lead in leads if lead is not None], run.margin, 0.05).decision == "better"
    )


def _series(runs: Sequence[Measurement], last: int) -> Series:
    entries = (
        Entry(
            timestamp=run.timestamp,
            run_dir=run.run_dir,
            model=run.model,
            decision=run.decision,
            level=run.figures["level"],
            control=run.figures.get("controlLevel"),
            lead=run.figures.get("lead"),
            interval=run.interval,
            cost_usd=run.figures.get("costUsd"),
            changed=tuple(changes(runs[position - 1], run)) if position else (),
            alarms=tuple(alarms(run, runs[:position])),
        )
        for position, run in list(enumerate(runs))[-last:]
    )
    return Series(
        runs[0].skill,
        runs[0].mode,
        runs[0].metric,
        tuple(entries),
        _blind_spot(runs[-1], runs[:-1]),
    )


def _blind_spot(run: Measurement, earlier: Sequence[Measurement]) -> str:
    before = _comparable(run, earlier)
    if not before:
        return (
            ""
            if run.mode == "compare"
            else "No earlier run has this judge, set-up and cases, so no alarm could be raised."
        )
    needed = fewest_cases(0.05 if len(before) >= RUNS_FOR_A_SPREAD else ALPHA)
    shared = sum(any(key in each.cases for each in before) for key in run.cases)
    return (
        f"With {count(shared, 'case')} in common no alarm could be raised: it takes {needed}."
        if shared < needed
        else ""
    )
