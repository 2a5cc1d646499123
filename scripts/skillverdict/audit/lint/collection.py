"""What is wrong only among skills: an agent chooses from one list of all their descriptions."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from skillverdict.audit.lint.reading import Reading
from skillverdict.core.findings import Finding
from skillverdict.core.text import count

# Claude Code's limits, in characters; the budget is that of a model with 200,000 tokens of context.
LISTING_BUDGET = 8_000
_LONGEST_ENTRY = 1_536
# The share of their words that two descriptions have in common (Jaccard's index).
NEAR_DUPLICATE = 0.7


def collection_findings(skills: Sequence[Reading]) -> list[Finding]:
    listed = [skill for skill in skills if _is_listed(skill)]
    return [*_over_budget(listed), *_near_duplicates(listed)]


def _is_listed(skill: Reading) -> bool:
    is_hidden = skill.field("disable-model-invocation").lower() == "true"
    return bool(skill.field("description")) and not is_hidden


def _entry_size(skill: Reading) -> int:
    text = " - ".join(filter(None, (skill.field("description"), skill.field("when_to_use"))))
    return len(f"- {skill.subject.name}: {text[:_LONGEST_ENTRY]}\n")


def _over_budget(skills: Sequence[Reading]) -> Iterator[Finding]:
    if (size := sum(map(_entry_size, skills))) > LISTING_BUDGET:
        longest = max(skills, key=_entry_size)
        yield longest.finding(
            "description-budget",
            "medium",
            f"Installed together, {count(len(skills), 'skill')} take {size:,} characters to list. "
            f"Past about {LISTING_BUDGET:,}, Claude Code drops descriptions.",
            "shorten the descriptions, starting with this one, or install fewer skills at once",
            longest.fields["description"].line,
        )


def _near_duplicates(skills: Sequence[Reading]) -> Iterator[Finding]:
    words = [set(re.findall(r"\w+", skill.field("description").lower())) for skill in skills]
    for later, earlier, share in _similar_pairs(words):
        skill, other = skills[later], skills[earlier].subject
        yield skill.finding(
            "similar-description",
            "medium",
            f"The description shares {share:.0%} of its words with that of {other.path}.",
            "say what sets the two apart, or merge them",
            skill.fields["description"].line,
        )


def _similar_pairs(sets: Sequence[set[str]]) -> Iterator[tuple[int, int, float]]:
    """Each set that is like an earlier one, that one, and how alike they are.

    Sets so alike must share one of their rarest words, so only those that do are compared.
    """
    frequency = Counter(word for words in sets for word in words)
    holders: defaultdict[str, list[int]] = defaultdict(list)
    for index, words in enumerate(sets):
        by_rarity = sorted(words, key=lambda word: (frequency[word], word))
        rarest = by_rarity[: len(words) - math.floor(NEAR_DUPLICATE * len(words)) + 1]
        for other in sorted({other for word in rarest for other in holders[word]}):
            shared = len(words & sets[other])
            if (share := shared / (len(words) + len(sets[other]) - shared)) >= NEAR_DUPLICATE:
                yield index, other, share
                break
        for word in rarest:
            holders[word].append(index)
