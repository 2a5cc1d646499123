"""What an agent says it was offered is checked against what the arm installed."""

import json

import pytest

from skillverdict.backends.agents.claude_stream import ClaudeStream
from skillverdict.backends.recorder import Recorder
from skillverdict.workers.retry import CallError


def failure_at_start(installed, offered):
    init = {"type": "system", "subtype": "init", "skills": offered}
    with pytest.raises(CallError) as raised:
        ClaudeStream(Recorder(installed)).feed(json.dumps(init))
    return raised.value.failure


@pytest.mark.parametrize(
    ("installed", "offered"),
    [([], ["sql"]), (["sql"], ["local:sql", "other"]), (["sql"], ["local:sql", "sql"])],
)
def test_a_skill_from_elsewhere_voids_the_trial(installed, offered):
    assert failure_at_start(installed, offered).origin == "contamination"


def test_a_skill_that_the_agent_dropped_stops_the_run():
    failure = failure_at_start(["sql"], ["doctor"])
    assert failure.stops == "run" and "did not accept the skill `sql`" in failure.message
