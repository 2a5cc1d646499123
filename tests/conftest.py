import signal

import pytest

from tests.harness import scripts
from tests.harness.model_server import ModelServer
from tests.harness.project import Project
from tests.harness.repository import git  # noqa: F401 - a fixture

# A shell's background job ignores Ctrl-C, and the commands that the tests interrupt would too.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def server():
    with ModelServer(scripts.model()) as running:
        yield running


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path, server)
