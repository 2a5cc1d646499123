"""Judges of a case's own criteria: side by side, one at a time, and true or false."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from skillverdict.graders.judge import (
    BOOLEAN,
    SCORE,
    TEXT,
    Assessment,
    JudgePrompt,
    fence,
    squeezed,
)
from skillverdict.graders.judge_material import fenced_responses, fenced_task, response_text
from skillverdict.graders.quality_judges import name_arms
from skillverdict.records.cases import Case
from skillverdict.records.judgments import OVERALL, PREFERENCE
from skillverdict.records.questions import strict_object
from skillverdict.records.rubric import Rubric
from skillverdict.records.trace import Trace
from skillverdict.records.trials import CheckResult

# How far each of the judge's choices favours the first response.
_PREFERENCES = {
    "response_1_much_better": 1.0,
    "response_1_slightly_better": 0.4,
    "equal": 0.0,
    "response_2_slightly_better": -0.4,
    "response_2_much_better": -1.0,
}


@dataclass(frozen=True)
class PairwiseJudge:
    rubric: Rubric
    case: Case
    traces: tuple[Trace, ...]

    def prompt(self) -> JudgePrompt:
        choice = strict_object(
            {"reason": TEXT, "choice": {"type": "string", "enum": list(_PREFERENCES)}}
        )
        criteria = _numbered("criterion", self.case.rubric)
        fields = dict.fromkeys([*criteria, PREFERENCE], choice)
        schema = strict_object(fields | {"response_1_overall": SCORE, "response_2_overall": SCORE})
        return JudgePrompt(
            self.rubric.prompt,
            _material(self.case, criteria, fenced_responses(self.traces)),
            schema,
        )

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        names = [*_numbered("criterion", self.case.rubric), PREFERENCE]
        scores = {
            arm: {name: sign * _PREFERENCES[reply[name]["choice"]] + 0.0 for name in names}
            | {OVERALL: reply[f"response_{position}_overall"]}
            for position, (arm, sign) in enumerate(zip(arms, (1, -1), strict=True), 1)
        }
        reasons = {name: name_arms(reply[name]["reason"], arms) for name in names}
        return Assessment(scores, reasons, reasons[PREFERENCE])


@dataclass(frozen=True)
class IndependentJudge:
    rubric: Rubric
    case: Case
    traces: tuple[Trace, ...]

    def prompt(self) -> JudgePrompt:
        criteria = _numbered("criterion", self.case.rubric)
        card = strict_object({"reason": TEXT, "score": SCORE})
        schema = strict_object(dict.fromkeys([*criteria, OVERALL], card))
        return JudgePrompt(
            self.rubric.prompt,
            _material(self.case, criteria, fenced_responses(self.traces)),
            schema,
        )

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        scores = {name: card["score"] for name, card in reply.items()}
        reasons = {name: card["reason"] for name, card in reply.items()}
        return Assessment({arms[0]: scores}, reasons, reasons[OVERALL])


@dataclass(frozen=True)
class AssertionJudge:
    """Sees all of a response's tool calls, since an assertion may be about the skill's files."""

    rubric: Rubric
    case: Case
    traces: tuple[Trace, ...]

    def prompt(self) -> JudgePrompt:
        statements = _numbered("assertion", self.case.assertions)
        card = strict_object({"quote": TEXT, "reason": TEXT, "holds": BOOLEAN})
        material = _material(self.case, statements, fenced_responses(self.traces, blind=False))
        return JudgePrompt(
            self.rubric.prompt, material, strict_object(dict.fromkeys(statements, card))
        )

    def read(self, reply: dict[str, Any], arms: Sequence[str]) -> Assessment:
        shown = squeezed(response_text(self.traces[0], blind=False))
        results = []
        for name, statement in _numbered("assertion", self.case.assertions).items():
            card = reply[name]
            found = all(squeezed(part) in shown for part in re.split(r"\.\.\.|…", card["quote"]))
            results.append(
                CheckResult(statement, card["holds"], card["reason"], card["quote"], found)
            )
        return Assessment(assertions=tuple(results))


def _numbered(noun: str, texts: Sequence[str]) -> dict[str, str]:
    return {f"{noun}_{number}": text for number, text in enumerate(texts, 1)}


def _material(case: Case, points: dict[str, str], responses: str) -> str:
    listed = "\n".join(f"{name}: {text}" for name, text in points.items())
    return "\n\n".join(
        [fenced_task(case), *([fence("POINTS TO JUDGE", listed)] if points else []), responses]
    )
