"""Filters and ranks executable skills by their measurements."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from skillverdict.features.bench.result import SelectedSkill, Selection
from skillverdict.features.bench.strategy import BOUNDS, SORTS, Strategy
from skillverdict.records.measurement import Measurement
from skillverdict.skills.executable import Executable, load_executable
from skillverdict.skills.load import load_skill
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.figures import p_value
from skillverdict.support.basics.stats import sign_flip
from skillverdict.support.basics.text import count

_ALPHA = 0.05


def select(
    candidates: Mapping[Path, Executable],
    known: Sequence[Measurement],
    strategy: Strategy,
    is_current: Callable[[Path, Measurement], bool] = lambda _path, _measured: True,
) -> Selection:
    """Skills are compared on one benchmark: the one that most of them have been run on."""
    by_id = _matched_by_id(candidates, known)
    current = [(path, each) for path, each in by_id if is_current(path, each)]
    outdated = {path for path, _ in by_id} - {path for path, _ in current}
    latest = _latest(current)
    rejected, passing = {}, []
    for path, spec in candidates.items():
        if path in outdated:
            rejected[str(path)] = f"{spec.id}: its results are for another version; run `bench`"
        elif reason := next(_objections(spec, latest.get(path), strategy), None):
            rejected[str(path)] = f"{spec.id}: {reason}"
        else:
            passing.append((path, latest[path]))
    figure, more_is_better = SORTS[strategy.sort_by]
    notes = []
    if passing and all(each.figures.get(figure) is None for _, each in passing):
        notes.append(
            f"No skill reports its {strategy.sort_by}, so they are ranked by compositeScore."
        )
        figure, more_is_better = SORTS["compositeScore"]
    descending = more_is_better if strategy.descending is None or notes else strategy.descending
    passing.sort(key=lambda entry: entry[1].figures[figure] or 0, reverse=descending)
    passing.sort(key=lambda entry: entry[1].figures[figure] is None)  # last in either order
    differ = None
    if len(passing) > 1:
        differ, note = _tell_apart(passing[0][1], passing[1][1])
        notes.append(note)
    chosen = (
        SelectedSkill(rank, each.skill, str(path), each.figures)
        for rank, (path, each) in enumerate(passing[: strategy.top_k], 1)
    )
    return Selection(figure, tuple(chosen), rejected, differ, tuple(notes))


def _matched_by_id(
    candidates: Mapping[Path, Executable], known: Sequence[Measurement]
) -> list[tuple[Path, Measurement]]:
    """The oldest first. Skills that share an id are told apart by their paths."""
    ids = Counter(spec.id for spec in candidates.values())
    return [
        (path, each)
        for each in sorted(known, key=lambda each: each.timestamp)
        if each.mode == "bench" and each.usable
        for path, spec in candidates.items()
        if each.skill == spec.id
        if ids[spec.id] == 1 or Path(each.path).resolve() == path.resolve()
    ]


def _latest(results: Sequence[tuple[Path, Measurement]]) -> dict[Path, Measurement]:
    by_suite: dict[str, dict[Path, Measurement]] = {}
    for path, each in results:
        by_suite[each.suite] = by_suite.pop(each.suite, {}) | {path: each}
    return max(reversed(by_suite.values()), key=len, default={})


def _objections(
    spec: Executable, measured: Measurement | None, strategy: Strategy
) -> Iterator[str]:
    if strategy.adapters and spec.adapter not in strategy.adapters:
        yield f"its adapter is {spec.adapter}"
    if missing := set(strategy.tags) - set(spec.tags):
        yield f"it lacks the tag {min(missing)}"
    if measured is None:
        yield "it has no result on the benchmark"
        return
    for name, bound in strategy.bounds.items():
        if (value := measured.figures[BOUNDS[name]]) is None:
            yield f"it has no {BOUNDS[name]} to meet {name} {bound:g}"
        elif value < bound if name.startswith("min") else value > bound:
            yield f"its {BOUNDS[name]} of {value:g} misses {name} {bound:g}"


def _tell_apart(first: Measurement, second: Measurement) -> tuple[bool, str]:
    gaps = [
        case.level - second.cases[key].level
        for key, case in first.cases.items()
        if key in second.cases
    ]
    test = sign_flip(gaps or [0], _ALPHA)
    # Which of the two leads was not known beforehand, so both directions count.
    chance = min(2 * min(test.p_above, test.p_below), 1)
    evidence = f"{p_value(chance)} over {count(len(gaps), 'task')}"
    if chance > _ALPHA:
        return (
            False,
            f"{first.skill} and {second.skill} cannot be told apart by their scores ({evidence}).",
        )
    ahead, behind = (first, second) if test.mean > 0 else (second, first)
    return True, f"{ahead.skill} scores higher than {behind.skill} beyond chance ({evidence})."


def is_current(skill: Path, measured: Measurement) -> bool:
    """`skill` is a skill.json, or the folder of a SKILL.md."""
    return _digest(skill, measured.withheld) == measured.skill_version


@cache
def _digest(skill: Path, withheld: tuple[str, ...]) -> str | None:
    try:
        if skill.is_dir():
            return load_skill(skill, withheld).digest
        return load_executable(skill, [skill.parent / name for name in withheld]).digest
    except InputError:  # what cannot be loaded is not what was run
        return None
