"""The background note: what judges cannot know by themselves, as Markdown that a user can edit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_CHANGED = re.compile(r"^[-*]\s(.+)\n\s+[-*]\sold:\s(.+)\n\s+[-*]\snew:\s(.+)$\n?", re.MULTILINE)
_HEADING_OR_COMMENT = re.compile(r"^#+ .*|<!--.*?-->", re.MULTILINE)
_HOW_TO_SETTLE = "<!-- To settle one, delete it here and write the true reading as a fact. -->"


@dataclass(frozen=True)
class ChangedFact:
    """A private fact on which two versions of a skill disagree."""

    topic: str
    old: str
    new: str


@dataclass(frozen=True)
class Background:
    source: str = ""  # the user's file; empty for a note that is drafted
    original: str | None = None  # as it was read or drafted; None while the draft is still to come
    text: str | None = None  # with the user's edits in the run folder

    @property
    def changed_facts(self) -> tuple[ChangedFact, ...]:
        return tuple(
            ChangedFact(*map(str.strip, found)) for found in _CHANGED.findall(self.text or "")
        )

    @property
    def settled(self) -> str:
        """All but the changed facts. Empty if that leaves only headings."""
        rest = _CHANGED.sub("", self.text or "").replace(
            f"## Changed facts\n\n{_HOW_TO_SETTLE}", ""
        )
        return rest.strip() if _HEADING_OR_COMMENT.sub("", rest).strip() else ""

    @property
    def statements(self) -> list[str]:
        """The settled items of a list, and the paragraphs around it."""
        parts = re.split(r"\n\s*\n|^[-*]\s", _HEADING_OR_COMMENT.sub("", self.settled), flags=re.M)
        return [" ".join(part.split()) for part in parts if part.strip()]

    @property
    def is_empty(self) -> bool:
        return self.text is not None and not (self.settled or self.changed_facts)


def note_text(facts: Sequence[str], readers: Sequence[str], changed: Sequence[ChangedFact]) -> str:
    """Each statement is one line. Empty headings stay, to show where a user may add some."""
    sections = [
        "## Private facts",
        "\n".join(f"- {fact}" for fact in facts),
        "## Readers",
        "\n".join(f"- {line}" for line in readers),
    ]
    if changed:
        entries = (f"- {each.topic}\n  - old: {each.old}\n  - new: {each.new}" for each in changed)
        sections += ["## Changed facts", _HOW_TO_SETTLE, "\n".join(entries)]
    return "\n\n".join(filter(None, sections)) + "\n"
