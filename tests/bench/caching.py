"""How much of what an API is sent could come from its prompt cache."""

import json

from tests.bench.measure import SKILLVERDICT, Row, cost_of, project_on
from tests.harness.project import REPOSITORY
from tests.harness.scripts import model

SKILL = REPOSITORY / "examples/in-house/warehouse-exports"


def rows():
    with project_on(model()) as project:
        flags = "--backend", "anthropic", "--load", "force"
        cost_of(
            project,
            SKILLVERDICT,
            "eval",
            "--baseline",
            SKILL,
            "--prompts",
            SKILL / "evals/prompts.txt",
            *flags,
        )
        texts = [_in_cache_order(request.body) for request in project.server.requests]
    prefixes = [text.rpartition('"cache_control"')[0] for text in texts]
    share = (sum(map(len, prefixes)) - sum(map(len, set(prefixes)))) / sum(map(len, texts))
    yield Row(
        "Input bytes in a marked prefix that was sent before",
        f"{share:.0%}",
        "60% or more",
        share >= 0.6,
    )


def _in_cache_order(body):
    return json.dumps([body.get(key) for key in ("tools", "system", "messages")])
