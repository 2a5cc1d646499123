"""The cases on which a branch did worse than its base, for a report or a comment."""

from collections.abc import Iterator

from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block
from skillverdict.support.basics import figures
from skillverdict.support.basics.text import count, preview
from skillverdict.verdict.result import FallenCase, Result

MOST_SHOWN = 5


def broken_case_blocks(
    result: Result, prefix: str = "", most: int = MOST_SHOWN, width: int = 600
) -> Iterator[Block]:
    """Each with its old and new answer, cut to so many characters."""
    broken = result.verdict.broken_cases
    for case in broken[:most]:
        yield blocks.Heading(
            f"{prefix}case {case.id} is broken: {case.label}"
            if prefix
            else f"Case {case.id} is broken: {case.label}"
        )
        yield blocks.Paragraph(how_it_fell(case))
        answers = {"Old answer": case.old_answer, "New answer": case.new_answer}
        yield blocks.Facts(
            [(label, preview(text, width) or "(none)") for label, text in answers.items()]
        )
    if rest := [case.id for case in broken[most:]]:
        yield blocks.Paragraph(f"{prefix}Broken too: case {preview(', '.join(rest), 200)}.")


def how_it_fell(case: FallenCase) -> str:
    runs = f"It did worse than the old version in {case.fell_in} of {count(case.runs, 'run')}"
    return f"{runs} ({figures.p_value(case.p_value or 0)}). {preview(case.reason, 300)}"


def fallen_case_notes(result: Result) -> Iterator[str]:
    """On those that fell, and are not shown to be broken."""
    words = {
        "cleared": "Fell in the first run, but not clearly in fresh ones",
        "not retested": "Fell, and not run again",
    }
    for status, said in words.items():
        if ids := [case.id for case in result.verdict.fallen_cases if case.status == status]:
            yield f"{said}: case {preview(', '.join(ids), 200)}."
