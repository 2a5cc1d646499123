"""Two runs side by side."""

import re
from collections.abc import Iterator

from skillverdict.features.history.result import RunDiff, SkillDiff
from skillverdict.reports.blocks import Block, Facts, Page, Table, Title, Warnings, tone_of
from skillverdict.support.basics.figures import UNKNOWN, p_value
from skillverdict.support.basics.text import count, preview
from skillverdict.verdict.result import Evidence


def diff_page(diff: RunDiff) -> Page:
    return [
        *(block for skill in diff.skills for block in _skill(skill, *diff.labels)),
        Warnings(diff.notes),
    ]


def _skill(diff: SkillDiff, first: str, second: str) -> Iterator[Block]:
    evidence = diff.evidence
    tone = tone_of({"better": 1, "worse": -1}.get(evidence.decision))
    yield Title(f"{diff.skill}: {second} against {first}: {evidence.decision}", tone)
    yield Facts(
        [*_overall(evidence), ("Differs in", ", ".join(diff.changed) or "nothing that we can see")]
    )
    yield Warnings(diff.notes)
    known = {name: pair for name, pair in diff.figures.items() if set(pair) != {None}}
    yield Table(
        ["", first, second, "Change"],
        [[_words(name), *_change(*pair)] for name, pair in known.items()],
    )
    ordered = sorted(diff.cases, key=lambda case: case.after - case.before)
    if ordered:
        rows = [[preview(case.label, 50), *_change(case.before, case.after)] for case in ordered]
        yield Table(["Case", first, second, "Change"], rows, sortable=True)


def _overall(evidence: Evidence) -> Iterator[tuple[str, str]]:
    if evidence.lead is None or evidence.p_value is None:
        return
    details = [p_value(evidence.p_value), count(evidence.sample_size, "case")]
    if evidence.interval:
        low, high = evidence.interval
        details.insert(0, f"90% interval {low:+.3g} to {high:+.3g}")
    yield "Change", f"{evidence.lead:+.3g} in the skill's own level ({'; '.join(details)})"


def _change(before: float | None, after: float | None) -> list[str]:
    shown = [UNKNOWN if value is None else f"{value:.4g}" for value in (before, after)]
    if before is None or after is None:
        return [*shown, UNKNOWN]
    gap = round(after - before, 9)
    return [*shown, f"{gap:+.3g} {'↑' if gap > 0 else '↓'}" if gap else "0 ="]


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", name).capitalize()
