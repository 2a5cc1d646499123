"""Reads a rubric: a bundled one from judges/, or the user's own."""

import re
from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from pathlib import Path

from skillverdict.records.rubric import SCALE, Dimension, Pattern, Rubric
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.bundled import bundled
from skillverdict.support.parsing.documents import Node, read_document
from skillverdict.verdict.result import Variant

# The kinds that a user can replace, and whose scores stand side by side in a report.
REPLACEABLE = ("quality", "practices")
# Scores stand beside these keys in the judge's reply and in verdict.json.
_RESERVED = {"reason", *(field.name for field in fields(Variant))}


def load_rubrics(settings: Settings, kinds: Sequence[str]) -> dict[str, Rubric]:
    return {kind: load_rubric(kind, getattr(settings, f"{kind}_rubric", "")) for kind in kinds}


@cache
def load_rubric(kind: str, own_file: str = "") -> Rubric:
    path = Path(own_file).expanduser() if own_file else bundled("judges") / f"{kind}.yaml"
    document = read_document(path)
    document.allow_only(("instructions", "dimensions", "patterns"))
    dimensions = tuple(_dimension(*entry) for entry in document["dimensions"].entries())
    if not dimensions and kind in (*REPLACEABLE, "pairwise", "independent"):
        raise document["dimensions"].error(
            "is missing or empty", fix="add one, with a `question` and five `levels`"
        )
    names = [dimension.name for dimension in dimensions]
    patterns = tuple(
        Pattern(
            node["high"].choice(names), node["low"].choice(names), node["advice"].text().strip()
        )
        for node in document["patterns"]
    )
    return Rubric(document["instructions"].text(), dimensions, patterns)


def _dimension(name: str, node: Node) -> Dimension:
    if name in _RESERVED or not re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name):
        raise node.error(
            "cannot be a dimension's name",
            fix=f"use lower case and underscores, and none of: {', '.join(sorted(_RESERVED))}",
        )
    node.allow_only(("question", "levels", "advice"))
    scores = [str(score) for score in SCALE]
    node["levels"].allow_only(scores)
    return Dimension(
        name,
        question=node["question"].text().strip(),
        levels=tuple(node["levels"][score].text().strip() for score in scores),
        advice=node["advice"].text("").strip(),
    )
