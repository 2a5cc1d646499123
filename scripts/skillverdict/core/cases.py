"""What a skill is asked to do, whichever file format that came from."""

from dataclasses import dataclass

from skillverdict.core.records import LIMITS
from skillverdict.core.settings import Settings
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


def limit_for(case: Case, settings: Settings, outcome: str) -> float | None:
    """The limit behind an outcome. A case's own goes before the setting."""
    if outcome not in LIMITS:
        return None
    limit: float | None = getattr(case, LIMITS[outcome], None) or getattr(settings, LIMITS[outcome])
    return limit
