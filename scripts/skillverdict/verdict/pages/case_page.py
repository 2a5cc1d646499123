"""One case in full: its prompt, its checks, both answers and what the judges said."""

from collections.abc import Iterator, Sequence

from skillverdict.records.cases import Case
from skillverdict.records.trace import Trace
from skillverdict.records.trials import Judgment
from skillverdict.reports.page import (
    Block,
    Columns,
    Facts,
    Heading,
    Page,
    Paragraph,
    Table,
    Title,
    Verbatim,
    Warnings,
)
from skillverdict.reports.trace_blocks import answer_blocks
from skillverdict.support.basics import figures
from skillverdict.support.basics.figures import percent
from skillverdict.verdict.result import CaseResult, Result


def case_page(
    result: Result,
    outcome: CaseResult,
    case: Case | None,
    traces: dict[str, Trace],
    judgments: Sequence[Judgment],
) -> Page:
    """The traces and judgments are those of one run. Without its folder, there are none."""
    verdict, titles = result.verdict, result.metadata.arm_titles
    warnings = list(outcome.errors)
    if outcome.inconsistent_runs:
        warnings.append(
            "Runs that count as a tie because the judge's pick changed with the "
            f"order: {outcome.inconsistent_runs}."
        )
    if result.metadata.synthetic:
        warnings.append("SYNTHETIC: the mock backend made this up.")
    page: list[Block] = [
        Title(f"Case {outcome.id}: {outcome.label}"),
        Facts(
            [(f"Lead of {verdict.candidate}", figures.lead_with_unit(verdict.metric, outcome.lead))]
        ),
        Warnings(warnings),
        Verbatim(case.prompt if case else outcome.label),
        *check_blocks(outcome, titles),
    ]
    answers = {arm: [Verbatim(start)] for arm, start in outcome.answers.items()} | {
        arm: list(answer_blocks(trace)) for arm, trace in traces.items()
    }
    page.append(
        Columns(
            [[Heading(f"Answer {arm} ({titles[arm]})"), *blocks] for arm, blocks in answers.items()]
        )
    )
    said = [fact for judgment in judgments if case for fact in _reasons(judgment, case)]
    if outcome.explanation:
        page += [Heading("The judge's reasons"), Paragraph(outcome.explanation), Facts(said)]
    return page


def check_blocks(outcome: CaseResult, titles: dict[str, str]) -> Iterator[Block]:
    rows = [
        [
            check.label + ("" if check.scored else " (not scored)"),
            *(f"{percent(check.pass_rate[arm])}: {check.evidence[arm]}" for arm in titles),
        ]
        for check in outcome.checks
    ]
    if rows:
        yield Table(["Check", *(f"{arm}: {title}" for arm, title in titles.items())], rows, 3)


def _reasons(judgment: Judgment, case: Case) -> Iterator[tuple[str, str]]:
    criteria = {f"criterion_{number}": text for number, text in enumerate(case.rubric, 1)}
    for name, reason in judgment.reasons.items():
        subject = f"On {name}" if name in judgment.arms else criteria.get(name, name.capitalize())
        yield f"{subject} (shown {' then '.join(judgment.arms)})", reason
