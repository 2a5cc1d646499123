"""What the benchmarks share: a project on the scripted server, and a stopwatch."""

import re
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tests.harness.model_server import ModelServer
from tests.harness.project import Project

SKILLVERDICT = Path(sys.executable).with_name("skillverdict")
REPEATS = 3


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool = True


class Cost(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.mebibytes:.0f} MiB"


@contextmanager
def project_on(script):
    with tempfile.TemporaryDirectory() as root, ModelServer(script) as server:
        yield Project(Path(root), server)


def after(seconds, script):
    def slowed(request):
        time.sleep(seconds)
        return script(request)

    return slowed


def write_checked_suite(project, cases):
    project.write_suite(*[{"assertions": [{"type": "output_contains", "value": "answer"}]}] * cases)
    return "--baseline", "skill", "--prompts", "skill/tests/eval.yaml"


def cost_of(project, *command):
    started, peaks = time.monotonic(), [0]
    process = project.start(*command)
    threading.Thread(target=_watch_memory, args=(process, peaks), daemon=True).start()
    out, err = process.communicate()
    assert process.returncode == 0, err or out
    return Cost(time.monotonic() - started, peaks[-1] / 1024)


def medians(*measurements, repeats=REPEATS):
    """In turns, so that a busy moment on the machine does not fall on one of them alone."""
    rounds = [[measure() for measure in measurements] for _ in range(repeats)]
    return [Cost(*map(median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def _watch_memory(process, peaks):
    """The figure from `wait4` would start at the size of this process, which forked it."""
    with suppress(OSError, TypeError):
        while True:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peaks.append(int(re.search(r"VmHWM:\s+(\d+)", status)[1]))
            time.sleep(0.02)
