"""Many short calls, beside bare threads and inspect-ai."""

import sys
from functools import partial
from pathlib import Path

from tests.bench.measure import (
    SKILLVERDICT,
    Row,
    after,
    cost_of,
    medians,
    project_on,
    write_checked_suite,
)
from tests.harness.model_server import Say
from tests.harness.project import REPOSITORY
from tests.harness.scripts import PLAIN

CALLS, AT_ONCE, LATENCY = 400, 16, 0.2
PEERS = Path(__file__).with_name("peers")
INSPECT_PYTHON = REPOSITORY / ".venv/inspect/bin/python"


def rows():
    with project_on(after(LATENCY, lambda _: Say(PLAIN))) as project:
        flags = f"--backend openai --metric checks --runs 1 --concurrency {AT_ONCE}".split()
        commands = (
            (SKILLVERDICT, "eval", *write_checked_suite(project, CALLS // 2), *flags),
            (sys.executable, PEERS / "bare_threads.py", CALLS, AT_ONCE),
            (INSPECT_PYTHON, PEERS / "inspect_eval.py", CALLS, AT_ONCE),
        )
        ours, bare, inspect = medians(*(partial(_all_calls, project, each) for each in commands))
    ratio = ours.seconds / bare.seconds
    yield Row("400 calls: bare threads", str(bare))
    yield Row("400 calls: inspect-ai", str(inspect))
    yield Row("400 calls: skillverdict", str(ours), "under 100 MiB", ours.mebibytes < 100)
    yield Row("400 calls, against bare threads", f"{ratio:.2f} x", "1.15 x", ratio <= 1.15)


def _all_calls(project, command):
    project.server.requests.clear()
    cost = cost_of(project, *command)
    assert len(project.server.requests) == CALLS
    return cost
