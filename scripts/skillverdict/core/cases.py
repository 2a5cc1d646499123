"""What a skill is asked to do, whichever file format that came from."""

from dataclasses import dataclass

from skillverdict.core.text import preview


@dataclass(frozen=True)
class Check:
    """A test of a trial that needs no model."""

    type: str
    value: str = ""

    @property
    def label(self) -> str:
        return f"{self.type} {preview(self.value, 60)}".strip()


@dataclass(frozen=True)
class Case:
    id: str
    prompt: str
    name: str = ""
    checks: tuple[Check, ...] = ()
    timeout: float | None = None

    @property
    def label(self) -> str:
        return preview(self.name or self.prompt, 60)


@dataclass(frozen=True)
class Suite:
    source: str
    cases: tuple[Case, ...]
