"""`eval.yaml` with `scenarios`."""

from skillverdict.core.cases import Case, Check
from skillverdict.core.documents import Node


def read_scenarios(document: Node) -> list[Case]:
    return [_case(number, node) for number, node in enumerate(document["scenarios"], 1)]


def _case(number: int, node: Node) -> Case:
    node.allow_only(("name", "prompt", "assertions", "timeout"))
    return Case(
        id=str(number),
        prompt=node["prompt"].text().strip(),
        name=node["name"].text(""),
        checks=tuple(_check(assertion) for assertion in node["assertions"]),
        timeout=node["timeout"].number(0.01) if node["timeout"] else None,
    )


def _check(node: Node) -> Check:
    kind = node["type"].choice(("output_contains", "output_not_contains"))
    return Check(kind, node["value"].text())
