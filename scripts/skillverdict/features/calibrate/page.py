"""How far a suite and its judge can be trusted."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from skillverdict.features.calibrate.result import Calibration, JudgeCalibration
from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block, Page
from skillverdict.reports.kind import Kind
from skillverdict.support.basics import figures
from skillverdict.support.basics.figures import dollars, percent
from skillverdict.support.basics.text import count, preview

_RULES = {
    "winner": "Whoever leads by the margin",
    "bootstrap": "The bootstrap's `significant`",
    "decision": "The decision, either way",
}
_TESTS = {
    "position": "Preferred one of two identical answers",
    "padded": "Preferred a copy with filler added",
    "truncated": "Did not prefer the whole answer to its first third",
}
_MARKS = {True: "right", False: "WRONG", None: ""}
_LIMIT = (
    "These figures are the best case. A real change helps some cases more than others, which adds "
    "spread that a skill run against itself cannot show."
)


def calibration_page(found: Calibration) -> Page:
    title = blocks.mark_synthetic(f"{found.skill_name} against itself", found.synthetic)
    if not found.measured:
        return [
            blocks.Title(f"{title}: could not measure", "bad"),
            blocks.Warnings(found.warnings),
            blocks.Facts([("Folder", found.run_dir)]),
        ]
    rates = found.false_winner_rates.items()
    page: list[Block] = [
        blocks.Title(title),
        blocks.Facts(list(_key_facts(found))),
        blocks.Paragraph(_LIMIT),
        blocks.Warnings(found.warnings),
        blocks.Heading("False winners"),
        blocks.Table(
            ["Rule", "Names one"], [[_RULES[r], percent(rate, digits=1)] for r, rate in rates]
        ),
    ]
    if found.judge_tests:
        rows = [
            [_TESTS[test.name], percent(test.fooled_rate), str(test.judgments)]
            for test in found.judge_tests
        ]
        page += [blocks.Heading("The judge"), blocks.Table(["Fault", "How often", "Of"], rows)]
    return [*page, blocks.Facts([("Folder", found.run_dir)])]


def _key_facts(found: Calibration) -> Iterator[tuple[str, str]]:
    size = partial(figures.lead_with_unit, found.metric, signed=False)
    sample = f"{count(found.cases, 'case')} of {count(found.runs, 'run')}"
    yield "Noise", f"{size(found.noise)} per case, over {sample}"
    if found.smallest_gain is None:
        yield "Detects", "nothing: there are too few cases"
    else:
        yield "Detects", f"a gain of {size(found.smallest_gain)}, four times in five"
    needs = "cannot be found with any number of cases, as it is too near the margin or below"
    if found.cases_needed:
        cost = dollars(found.cost_needed_usd)
        needs = f"takes about {count(found.cases_needed, 'case')}, and {cost} a run"
    yield "Target", f"a gain of {size(found.gain)} {needs}"
    yield "Cost", dollars(found.cost_usd)


def judge_calibration_page(found: JudgeCalibration, _folder: Path | None) -> Page:
    skills = found.skills
    right = sum(bool(skill.is_right) for skill in skills)
    title = f"{found.judge}: right on {right} of {count(len(skills), 'skill')} of known worth"
    rows = [
        [
            each.name,
            each.right[0],
            each.decision or "no result",
            _MARKS[each.is_right],
            f"{each.preference.candidate}-{each.preference.control}",
        ]
        for each in skills
    ]
    faults = [
        (
            each.name,
            f"{each.about} The judge: {preview(each.reason, 300)}"
            if each.decision
            else each.reason,
        )
        for each in skills
        if not each.is_right
    ]
    spent = f"{dollars(found.cost_usd)} for {count(found.calls, 'call')}"
    return [
        blocks.Title(
            blocks.mark_synthetic(title, found.synthetic), "good" if right == len(skills) else "bad"
        ),
        blocks.Paragraph(_advice(found)),
        blocks.Table(["Skill", "Truth", "Decision", "", "Won-lost"], rows, text_columns=4),
        blocks.Facts(faults),
        blocks.Facts([("Cost", spent), ("Folder", found.run_dir)]),
    ]


def _advice(found: JudgeCalibration) -> str:
    if found.exit_code:
        return f"Some calls failed. To make them, run this again with --run-dir {found.run_dir}."
    if not found.kinds_wrong:
        return (
            "It gets every kind right. These cases are clear-cut, so close ones may still fool it."
        )
    confident = sum(skill.is_confidently_wrong for skill in found.skills)
    return (
        f"Kinds that it gets wrong: {', '.join(found.kinds_wrong)}. It was confidently wrong on "
        f"{count(confident, 'skill')}. For skills like these, name a stronger --judge-model."
    )


CALIBRATION = Kind(Calibration, lambda found, _: calibration_page(found))


JUDGE_CALIBRATION = Kind(JudgeCalibration, judge_calibration_page)
