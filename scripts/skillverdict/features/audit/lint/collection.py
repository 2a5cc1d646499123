"""What is wrong only among skills: an agent chooses from one list of all their descriptions."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from skillverdict.features.audit.lint.skill_facts import SkillFacts
from skillverdict.features.audit.result import Finding
from skillverdict.support.basics.text import count

# Claude Code's limits, in characters; the budget is that of a model with 200,000 tokens of context.
LISTING_BUDGET = 8_000
_LONGEST_ENTRY = 1_536
# The share of their words that two descriptions have in common (Jaccard's index).
NEAR_DUPLICATE = 0.7


@dataclass(frozen=True)
class Listing:
    """A skill as that list shows it."""

    path: Path
    main: Path
    description: str
    line: int  # of the description
    size: int

    def finding(self, rule: str, message: str, fix: str) -> Finding:
        return Finding(rule, "medium", str(self.main), self.line, message, fix)


def listing_of(skill: SkillFacts) -> Listing | None:
    """None for a skill that is not listed."""
    subject, description = skill.subject, skill.field("description")
    if not description or skill.field("disable-model-invocation").lower() == "true":
        return None
    text = " - ".join(filter(None, (description, skill.field("when_to_use"))))
    size = len(f"- {subject.name}: {text[:_LONGEST_ENTRY]}\n")
    return Listing(
        subject.path, subject.main, description, skill.fields["description"].line or 1, size
    )


def collection_findings(entries: Sequence[Listing]) -> dict[Path, list[Finding]]:
    """By the path of the skill."""
    findings = defaultdict(list)
    for entry, finding in (*_over_budget(entries), *_near_duplicates(entries)):
        findings[entry.path].append(finding)
    return findings


def _over_budget(entries: Sequence[Listing]) -> Iterator[tuple[Listing, Finding]]:
    if (size := sum(entry.size for entry in entries)) > LISTING_BUDGET:
        longest = max(entries, key=lambda entry: entry.size)
        message = (
            f"Installed together, {count(len(entries), 'skill')} take {size:,} characters to list. "
            f"Past about {LISTING_BUDGET:,}, Claude Code drops descriptions."
        )
        fix = "shorten the descriptions, starting with this one, or install fewer skills at once"
        yield longest, longest.finding("description-budget", message, fix)


def _near_duplicates(entries: Sequence[Listing]) -> Iterator[tuple[Listing, Finding]]:
    words = [set(re.findall(r"\w+", entry.description.lower())) for entry in entries]
    for later, earlier, share in _similar_pairs(words):
        entry, other = entries[later], entries[earlier]
        message = f"The description shares {share:.0%} of its words with that of {other.path}."
        fix = "say what sets the two apart, or merge them"
        yield entry, entry.finding("similar-description", message, fix)


def _similar_pairs(sets: Sequence[set[str]]) -> Iterator[tuple[int, int, float]]:
    """Each set that is like an earlier one, that one, and how alike they are.

    Sets so alike must share one of their rarest words, so only those that do are compared.
    """
    frequency = Counter(word for words in sets for word in words)
    bit_of = {word: index for index, word in enumerate(frequency)}
    masks = [sum(1 << bit_of[word] for word in words) for words in sets]  # quick to intersect
    holders: defaultdict[str, list[int]] = defaultdict(list)
    for index, words in enumerate(sets):
        by_rarity = sorted(words, key=lambda word: (frequency[word], word))
        rarest = by_rarity[: len(words) - math.floor(NEAR_DUPLICATE * len(words)) + 1]
        for other in sorted({other for word in rarest for other in holders[word]}):
            shared = (masks[index] & masks[other]).bit_count()
            if (share := shared / (len(words) + len(sets[other]) - shared)) >= NEAR_DUPLICATE:
                yield index, other, share
                break
        for word in rarest:
            holders[word].append(index)
