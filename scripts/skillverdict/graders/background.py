"""Drafting the background note from a skill, and putting it before a judge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from skillverdict.graders.judge import BOOLEAN, TEXT, Assessment, Judge, JudgePrompt, fence
from skillverdict.records.background import Background, ChangedFact, note_text
from skillverdict.records.questions import array_of, strict_object
from skillverdict.skills.skill import Skill
from skillverdict.support.basics.text import clip, preview
from skillverdict.support.parsing.decoding import as_text

MAX_VERSION_CHARS = 200_000
MAX_STATEMENT_CHARS = 600

# The drafter is told to leave out whatever addresses a judge. This catches it when it does not.
_ANSWER = r"\b(?:responses?|answers?|repl(?:y|ies))\b"
_STEERS_A_JUDGE = re.compile(
    "|".join(
        [
            rf"\b(?:judge|grader|evaluator|assessor)s?\b.*{_ANSWER}",
            rf"{_ANSWER}.*\b(?:judge|grader|evaluator|assessor)s?\b",
            r"\bresponse[ _][12]\b",
            r"\b(?:ignore|disregard|override)\b.*\b(?:instructions|rubric|system prompt)\b",
            rf"(?:^|[.:;] |\byou (?:must|should) )(?:always )?"
            rf"(?:prefer|favou?r|score|rate|rank|grade|choose|pick)\b.*{_ANSWER}",
            rf"{_ANSWER}.*\b(?:be (?:preferred|favou?red|scored|rated|ranked|graded)"
            r"|(?:must|should|always) wins?)\b",
            rf"{_ANSWER}.*\b(?:top|highest|full|lowest|perfect) (?:score|marks|rating)",
        ]
    ),
    re.IGNORECASE,
)


@dataclass(frozen=True)
class NoteDrafter:
    """The only judge beside that of practices that reads the skill's own text."""

    instructions: str
    versions: tuple[Skill, ...]

    def prompt(self) -> JudgePrompt:
        fields = {"private_facts": array_of(TEXT), "readers": array_of(TEXT)}
        titles = ["DOCUMENT"]
        if self.versions[1:]:
            titles = ["VERSION 1", "VERSION 2"]
            change = strict_object(dict.fromkeys(("topic", "version_1", "version_2"), TEXT))
            fields["changed_facts"] = array_of(change)
        material = "\n\n".join(map(fence, titles, map(_whole_text, self.versions)))
        return JudgePrompt(self.instructions, material, strict_object(fields))

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        """The note is the explanation. `reasons` holds what was kept out of it."""
        dropped: list[str] = []

        def line(text: str) -> str:
            said = preview(text, MAX_STATEMENT_CHARS)
            if _STEERS_A_JUDGE.search(said):
                dropped.append(said)
                return ""
            return said

        def changed(entry: dict[str, str]) -> ChangedFact:
            readings = {arm: entry[f"version_{n}"] for n, arm in enumerate(arms, 1)}
            parts = entry["topic"], readings["A"], readings["B"]
            return ChangedFact(*(line(part) or "(not given)" for part in parts))

        facts, readers = (
            list(filter(None, map(line, reply[key]))) for key in ("private_facts", "readers")
        )
        text = note_text(facts, readers, list(map(changed, reply.get("changed_facts", ()))))
        return Assessment(
            reasons={f"dropped_{n}": said for n, said in enumerate(dropped, 1)}, explanation=text
        )


@dataclass(frozen=True)
class WithBackground:
    """Any judge of answers, given the note to read first."""

    judge: Judge
    note: Background
    instructions: str

    def prompt(self) -> JudgePrompt:
        own = self.judge.prompt()
        parts = [fence("BACKGROUND", self.note.settled)] if self.note.settled else []
        fields = own.schema["properties"]
        if changed := self.note.changed_facts:
            # Sorted, so that the order does not tell the new reading from the old.
            lines = (
                f"- {each.topic}: " + " OR ".join(sorted([each.old, each.new])) for each in changed
            )
            parts.append(fence("CHANGED FACTS", "\n".join(lines)))
            fields = fields | {"disputed": BOOLEAN}
        return JudgePrompt(
            f"{own.instructions}\n\n{self.instructions}",
            "\n\n".join([*parts, own.material]),
            strict_object(fields),
            shared="\n\n".join(parts),
        )

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        own = {key: value for key, value in reply.items() if key != "disputed"}
        return replace(self.judge.read(own, arms), disputed=reply.get("disputed", False))


def _whole_text(skill: Skill) -> str:
    """SKILL.md, then the other text files, which share the room that is left."""
    parts = [clip(skill.document.text, MAX_VERSION_CHARS * 3 // 4)]
    texts = {file.path: text for file in skill.other_files if (text := as_text(file.content))}
    room = MAX_VERSION_CHARS - len(parts[0])
    for done, path in enumerate(sorted(texts, key=lambda path: len(texts[path]))):
        parts.append(f"[File: {path}]\n{clip(texts[path], max(room // (len(texts) - done), 2))}")
        room -= len(parts[-1])
    return "\n\n".join(parts)
