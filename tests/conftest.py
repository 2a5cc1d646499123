import os
import shutil
import signal
from pathlib import Path

import pytest

from tests.harness import scripts
from tests.harness.model_server import ModelServer
from tests.harness.project import Project
from tests.harness.repository import git  # noqa: F401 - a fixture

# A shell's background job ignores Ctrl-C, and the commands that the tests interrupt would too.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_configure(config):
    """What makes `make test` quick. The live tests, which run in one process, do without."""
    if config.getoption("dist") == "worksteal":
        os.environ["MALLOC_ARENA_MAX"] = "1"  # fewer pages for each forked command to touch
        # Every record is synced to disk, which in memory takes no time.
        memory = Path("/dev/shm")
        is_roomy = memory.is_dir() and shutil.disk_usage(memory).free > 4 * 2**30
        if is_roomy and not os.statvfs(memory).f_flag & os.ST_NOEXEC:
            os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(memory))
    if (worker := os.environ.get("PYTEST_XDIST_WORKER")) and hasattr(os, "sched_setaffinity"):
        # Threads that hand the interpreter from core to core spend a third of their time on that.
        cores = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {cores[int(worker.removeprefix("gw")) % len(cores)]})


def pytest_xdist_auto_num_workers():
    """Two for each core, since many tests wait for a process or a pause."""
    return min(2 * (os.cpu_count() or 1), 8)


@pytest.fixture
def server():
    with ModelServer(scripts.model()) as running:
        yield running


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path, server)
