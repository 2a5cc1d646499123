"""A branch's changed skills, short enough for a comment."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from skillverdict.features.batch.page import folded_verdict, status_counts
from skillverdict.features.batch.result import Batch, Member
from skillverdict.reports.blocks import Block, Page, Paragraph, Table, Title, Warnings
from skillverdict.run.prices import known_total
from skillverdict.support.basics.figures import dollars
from skillverdict.support.basics.text import count, preview
from skillverdict.verdict.pages.case_page import quoted
from skillverdict.verdict.pages.fallen_cases import broken_case_blocks, fallen_case_notes
from skillverdict.verdict.pages.headline import changed_facts, describe_lead, preferred_in
from skillverdict.verdict.result import CostComparison

# Together these keep the Markdown well under GitHub's 65,536 characters.
MAX_ROWS = 50
MAX_NOTES = 40
MAX_FACTS = 40
MAX_BROKEN_CASES = 10
MAX_NOTE_CHARS = 400

_ORDER = ("failed", "broken", "not measured")


def pull_request_page(batch: Batch, folder: Path | None) -> Page:
    members = sorted(batch.skills, key=lambda member: (member.status not in _ORDER, member.name))
    if not members:
        return [Title(f"No skill has changed since {batch.against}", "good"), _capped(batch.notes)]
    title = (
        f"{count(len(members), 'changed skill')} against {batch.against}: {status_counts(batch)}"
    )
    notes = (f"{member.name}: {note}" for member in members for note in _notes(member))
    return [
        Title(title, "bad" if batch.exit_code else "good"),
        *_changed_facts(members),
        Warnings(list(_toothless_gates(members))),
        Table(["Skill", "Status", "Decision", "Lead"], list(map(_row, members[:MAX_ROWS])), 4),
        Paragraph(f"And {len(members) - MAX_ROWS} more." if members[MAX_ROWS:] else ""),
        *_broken_cases(members),
        _capped([*notes, *batch.notes]),
        Paragraph(_cost([member.result.averages.cost for member in members if member.result])),
        *(fold for m in batch.skills for fold in folded_verdict(m, folder, m.name, m.status)),
    ]


def _changed_facts(members: Sequence[Member]) -> Iterator[Block]:
    results = {m.name: m.result for m in members[:MAX_ROWS] if m.result and m.result.changed_facts}
    for name, result in results.items():
        yield from changed_facts(result, f"{name}: ", max(MAX_FACTS // len(results), 1))


def _broken_cases(members: Sequence[Member]) -> Iterator[Block]:
    results = {m.name: m.result for m in members if m.result and m.result.verdict.broken_cases}
    for name, result in islice(results.items(), MAX_BROKEN_CASES):
        yield from broken_case_blocks(
            result, f"{name}: ", max(MAX_BROKEN_CASES // len(results), 1), 400
        )


def _toothless_gates(members: Sequence[Member]) -> Iterator[str]:
    gates = ((member.name, member.result.verdict.gate) for member in members if member.result)
    if names := ", ".join(n for n, gate in gates if gate and gate.passed and not gate.enough_cases):
        yield (
            f"Too few cases for the gate to fire, so a pass is no evidence: {preview(names, 300)}."
        )


def _cost(spend: Sequence[CostComparison]) -> str:
    sentence = f"This run cost {dollars(known_total(each.total_spend_usd for each in spend))}."
    if reused := sum(each.reused_calls for each in spend):
        saved = dollars(known_total(each.saved_usd for each in spend))
        sentence += f" It reused {count(reused, 'call')}, which saved {saved}."
    return sentence


def _row(member: Member) -> list[str]:
    if not member.result:
        return [member.name, member.status, "", ""]
    verdict = member.result.verdict
    lead = (
        describe_lead(verdict, verdict, "case" if verdict.unit == "case" else "pair")
        if verdict.measured and verdict.sample_size
        else ""
    )
    if lead and member.result.preference:
        lead = f"{preferred_in(member.result.preference)}: {lead}"
    return [member.name, member.status, verdict.decision, lead]


def _notes(member: Member) -> Iterator[str]:
    if member.reason:
        yield member.reason
    if result := member.result:
        if (gate := result.verdict.gate) and not gate.passed and not result.verdict.broken_cases:
            yield from {gate.reason or gate.obstacle} - {"", result.verdict.message}
        yield from fallen_case_notes(result)
        if result.verdict.decision != "better" or result.changed_facts:
            yield f"{result.verdict.message} {result.recommendations[0]}"
        own = (
            (case.id, each)
            for case in result.prompts
            for each in case.mistakes.get(result.verdict.candidate, ())
        )
        yield from islice((f"Case {case}: {quoted(each)}" for case, each in own if each.serious), 3)
        yield from (warning for warning in result.warnings if not warning.startswith("Reused"))


def _capped(notes: Sequence[str]) -> Warnings:
    more = (
        [f"And {len(notes) - MAX_NOTES} more notes, in results.json."] if notes[MAX_NOTES:] else []
    )
    return Warnings([*(preview(note, MAX_NOTE_CHARS) for note in notes[:MAX_NOTES]), *more])
