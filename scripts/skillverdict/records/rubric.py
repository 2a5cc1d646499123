"""A judge's instructions and scale."""

from dataclasses import dataclass

SCALE = (1, 2, 3, 4, 5)


def as_share(score: float) -> float:
    """From 0 at the bottom of the scale to 1 at its top."""
    return (score - min(SCALE)) / (max(SCALE) - min(SCALE))


@dataclass(frozen=True)
class Dimension:
    name: str
    question: str
    levels: tuple[str, ...]  # what each score on the scale looks like
    advice: str = ""  # for the author, when this dimension is weak


@dataclass(frozen=True)
class Pattern:
    """Advice for a skill that does well on one dimension and badly on another."""

    high: str
    low: str
    advice: str


@dataclass(frozen=True)
class Rubric:
    instructions: str
    dimensions: tuple[Dimension, ...]
    patterns: tuple[Pattern, ...] = ()

    @property
    def names(self) -> list[str]:
        return [dimension.name for dimension in self.dimensions]

    @property
    def prompt(self) -> str:
        """All that the judge is told. Advice is not in it, so editing that re-judges nothing."""
        parts = [self.instructions.strip()]
        for dimension in self.dimensions:
            scale = [f"{n}: {level}" for n, level in zip(SCALE, dimension.levels, strict=True)]
            parts.append("\n".join([f"## {dimension.name}", dimension.question, *scale]))
        return "\n\n".join(parts)
