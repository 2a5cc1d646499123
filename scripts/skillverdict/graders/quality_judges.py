"""Scores from 1 to 5 on a rubric's dimensions: the quality and the practices judge."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from skillverdict.graders.judge import BOOLEAN, SCORE, TEXT, Assessment, JudgePrompt, fence
from skillverdict.graders.judge_material import fenced_responses, fenced_task
from skillverdict.records.cases import Case
from skillverdict.records.judgments import Mistake
from skillverdict.records.questions import array_of, strict_object
from skillverdict.records.rubric import Rubric
from skillverdict.records.trace import Trace
from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.support.basics.text import approximate_tokens, clip
from skillverdict.support.parsing.decoding import as_text

MAX_SKILL_CHARS = 150_000
MAX_EXCERPTS_CHARS = 30_000

_FOR_THE_FIRST = {"response_1": 1, "response_2": -1, "tie": 0}


@dataclass(frozen=True)
class QualityJudge:
    """Scores two responses side by side, under labels that say nothing about their arms."""

    rubric: Rubric
    case: Case
    traces: tuple[Trace, ...]

    def prompt(self) -> JudgePrompt:
        card = _score_card(self.rubric)
        return JudgePrompt(
            self.rubric.prompt,
            f"{fenced_task(self.case)}\n\n{fenced_responses(self.traces)}",
            strict_object({"response_1": card, "response_2": card, "explanation": TEXT}),
        )

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        cards = {arm: reply[f"response_{n}"] for n, arm in enumerate(arms, 1)}
        return Assessment(
            scores={
                arm: {name: card[name] for name in self.rubric.names} for arm, card in cards.items()
            },
            reasons={arm: name_arms(card["reason"], arms) for arm, card in cards.items()},
            explanation=name_arms(reply["explanation"], arms),
        )


@dataclass(frozen=True)
class PreferenceJudge:
    """The quality judge, asked also for each response's errors and for the one that it prefers."""

    quality: QualityJudge
    instructions: str

    def prompt(self) -> JudgePrompt:
        mistake = strict_object({"quote": TEXT, "problem": TEXT, "serious": BOOLEAN})
        scoring = self.quality.prompt()
        # The errors come first and the choice last, so that it follows from them.
        fields = {f"response_{n}_errors": array_of(mistake) for n in (1, 2)}
        fields |= scoring.schema["properties"] | {
            "preferred": {"type": "string", "enum": list(_FOR_THE_FIRST)}
        }
        return JudgePrompt(self.instructions, scoring.material, strict_object(fields))

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        first = _FOR_THE_FIRST[reply["preferred"]]
        mistakes = {
            arm: tuple(
                Mistake(each["quote"], name_arms(each["problem"], arms), each["serious"])
                for each in reply[f"response_{n}_errors"]
            )
            for n, arm in enumerate(arms, 1)
        }
        preferred = dict(zip(arms, (first, -first), strict=True))
        return replace(self.quality.read(reply, arms), preferred=preferred, mistakes=mistakes)


@dataclass(frozen=True)
class PracticesJudge:
    """Scores how a skill is written, without running it."""

    rubric: Rubric
    skill: Skill

    def prompt(self) -> JudgePrompt:
        main = fence(SKILL_FILE, clip(self.skill.document.text, MAX_SKILL_CHARS))
        others = fence("OTHER FILES", self._excerpts() or "(there are none)")
        return JudgePrompt(self.rubric.prompt, f"{main}\n\n{others}", _score_card(self.rubric))

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        scores = {name: reply[name] for name in self.rubric.names}
        return Assessment({arms[0]: scores}, {arms[0]: reply["reason"]})

    def _excerpts(self) -> str:
        files, parts = self.skill.other_files, []
        for file in files:
            text = as_text(file.content)
            if text is None:
                parts.append(f"[{file.path}: not text]")
            else:
                excerpt = clip(text, max(MAX_EXCERPTS_CHARS // len(files), 2))
                parts.append(f"[{file.path}: about {approximate_tokens(text)} tokens]\n{excerpt}")
        return "\n\n".join(parts)


def name_arms(text: str, arms: Sequence[str]) -> str:
    """Turn the judge's neutral labels back into the arms that the report speaks of."""
    return re.sub(r"(?i)\b(response)[ _]([12])\b", lambda m: f"{m[1]} {arms[int(m[2]) - 1]}", text)


def _score_card(rubric: Rubric) -> dict[str, Any]:
    # The reason comes first, so that the scores follow from it.
    return strict_object({"reason": TEXT, **dict.fromkeys(rubric.names, SCORE)})
