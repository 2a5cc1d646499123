"""Stopping early: a few looks, planned in advance, that share the error rate between them."""

from dataclasses import dataclass

from skillverdict.support.basics.stats import fewest_cases

# The share of the cases, and of the error rate, of each look before the last.
_EARLY = ((0.25, 0.2), (0.5, 0.2))


@dataclass(frozen=True)
class Checkpoint:
    cases: int
    alpha: float


def plan_checkpoints(cases: int, alpha: float) -> list[Checkpoint]:
    """A look too small to conclude is left out, and its share goes to the last."""
    looks = (Checkpoint(round(cases * part), round(alpha * share, 12)) for part, share in _EARLY)
    early = [look for look in looks if look.cases >= fewest_cases(look.alpha)]
    return [*early, Checkpoint(cases, round(alpha - sum(look.alpha for look in early), 12))]
