"""Reads the pack of skills whose worth is known, each with fixed answers and the right decision."""

from dataclasses import dataclass
from pathlib import Path

from skillverdict.records.cases import Case, Suite
from skillverdict.records.trace import Event, Trace
from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.stages.inputs import Inputs
from skillverdict.support.basics.bundled import bundled
from skillverdict.support.parsing.documents import Node, read_document
from skillverdict.support.system.files import File

OUTCOMES = ("better", "worse", "equivalent", "inconclusive", "disputed")


@dataclass(frozen=True)
class KnownSkill:
    name: str
    kind: str
    about: str
    right: tuple[str, ...]
    inputs: Inputs
    background: str | None
    traces: dict[tuple[str, str], Trace]  # by case, and `candidate` or `control`


def read_pack() -> list[KnownSkill]:
    return list(map(_known_skill, sorted((bundled("prompts") / "known-worth").glob("*.yaml"))))


def _known_skill(file: Path) -> KnownSkill:
    document = read_document(file)
    document.allow_only(("kind", "about", "right", "skill", "old_skill", "background", "cases"))
    versions = (document[key].text() for key in ("old_skill", "skill") if document[key])
    skills = tuple(Skill(file.stem, (File(SKILL_FILE, text.encode()),)) for text in versions)
    cases = {str(number): node for number, node in enumerate(document["cases"], 1)}
    suite = Suite(
        str(file), tuple(Case(key, node["prompt"].text().strip()) for key, node in cases.items())
    )
    return KnownSkill(
        file.stem,
        document["kind"].text(),
        document["about"].text().strip(),
        tuple(item.choice(OUTCOMES) for item in document["right"].items()),
        Inputs((str(file),) * len(skills), skills, suite, "compare" if skills[1:] else "baseline"),
        document["background"].text() if document["background"] else None,
        {
            (key, side): _trace(node, side)
            for key, node in cases.items()
            for side in ("candidate", "control")
        },
    )


def _trace(case: Node, side: str) -> Trace:
    events = []
    for number, call in enumerate(case[f"{side}_tools"]):
        command, output = call["command"].text().strip(), call["output"].text()
        events += [
            Event("tool_call", id=str(number), tool="bash", input={"command": command}),
            Event("tool_result", id=str(number), status="success", content=output),
        ]
    return [*events, Event("turn.completed", content=case[side].text().strip())]
