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
    """Every record is synced to disk, which in memory takes no time."""
    memory = Path("/dev/shm")
    is_roomy = memory.is_dir() and shutil.disk_usage(memory).free > 4 * 2**30
    if (
        config.getoption("dist") == "worksteal"
        and is_roomy
        and not os.statvfs(memory).f_flag & os.ST_NOEXEC
    ):
        os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(memory))


@pytest.fixture
def server():
    with ModelServer(scripts.model()) as running:
        yield running


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path, server)
