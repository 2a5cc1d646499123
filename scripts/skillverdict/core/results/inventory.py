"""A skill that an agent on this machine has installed."""

from dataclasses import dataclass, field

PLATFORMS = ("claude-code", "codex", "opencode", "copilot")


@dataclass(frozen=True)
class Installed:
    name: str
    path: str
    scope: str  # personal, project or plugin
    plugin: str | None = None
    description: str = ""
    platforms: tuple[str, ...] = ()
    duplicates: tuple[str, ...] = ()  # the paths of other skills of this name
    shadowed_by: dict[str, str] = field(default_factory=dict)  # by platform, the path that wins
    problem: str | None = None

    @property
    def full_name(self) -> str:
        return f"{self.plugin}:{self.name}" if self.plugin else self.name
