"""A branch's changed skills, short enough for a comment."""

from collections.abc import Iterator

from skillverdict.core.batch import Batch, Member
from skillverdict.core.figures import dollars
from skillverdict.core.money import total
from skillverdict.core.text import count, preview
from skillverdict.reports.headline import describe
from skillverdict.reports.page import Block, Paragraph, Table, Title, Warnings

# Together these keep the Markdown well under GitHub's 65,536 characters.
MAX_ROWS = 50
MAX_NOTES = 40
MAX_NOTE_CHARS = 400

_ORDER = ("failed", "broken", "not measured")


def pull_request_page(batch: Batch) -> list[Block]:
    members = sorted(batch.skills, key=lambda member: (member.status not in _ORDER, member.name))
    results = [member.result for member in members if member.result]
    if not members:
        return [
            Title(f"No skill has changed since {batch.against}", "good"),
            _capped(list(batch.notes)),
        ]
    tally = ", ".join(f"{number} {status}" for status, number in batch.counts.items())
    synthetic = " (synthetic)" if any(result.metadata.synthetic for result in results) else ""
    toothless = [
        m.name
        for m in members
        if m.result and (gate := m.result.verdict.gate) and gate.passed and not gate.enough_cases
    ]
    spend = [result.averages.cost for result in results]
    cost = f"This run cost {dollars(total(each.total_spend_usd for each in spend))}."
    if reused := sum(each.reused_calls for each in spend):
        cost += (
            f" It reused {count(reused, 'call')}, which saved "
            f"{dollars(total(each.saved_usd for each in spend))}."
        )
    return [
        Title(
            f"{count(len(members), 'changed skill')} against {batch.against}: {tally}{synthetic}",
            "bad" if batch.exit_code else "good",
        ),
        Warnings(
            [
                "Too few cases for the gate to fire, so a pass is no evidence: "
                f"{preview(', '.join(toothless), 300)}."
            ]
            if toothless
            else []
        ),
        Table(["Skill", "Status", "Decision", "Lead"], list(map(_row, members[:MAX_ROWS])), 4),
        Paragraph(f"And {len(members) - MAX_ROWS} more." if members[MAX_ROWS:] else ""),
        _capped(
            [
                *(f"{member.name}: {note}" for member in members for note in _notes(member)),
                *batch.notes,
            ]
        ),
        Paragraph(cost),
    ]


def _row(member: Member) -> list[str]:
    if not member.result:
        return [member.name, member.status, "", ""]
    verdict = member.result.verdict
    lead = (
        describe(verdict, verdict, "case" if verdict.unit == "case" else "pair")
        if verdict.measured
        else ""
    )
    return [member.name, member.status, verdict.decision, lead]


def _notes(member: Member) -> Iterator[str]:
    if member.reason:
        yield member.reason
    if result := member.result:
        if result.verdict.decision != "better":
            yield f"{result.verdict.message} {result.recommendations[0]}"
        yield from (warning for warning in result.warnings if not warning.startswith("Reused"))


def _capped(notes: list[str]) -> Warnings:
    more = (
        [f"And {len(notes) - MAX_NOTES} more notes, in results.json."] if notes[MAX_NOTES:] else []
    )
    return Warnings([*(preview(note, MAX_NOTE_CHARS) for note in notes[:MAX_NOTES]), *more])
