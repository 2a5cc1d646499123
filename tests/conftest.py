import pytest

from tests.support import scripts
from tests.support.model_server import ModelServer
from tests.support.project import Project


@pytest.fixture
def server():
    with ModelServer(scripts.model()) as running:
        yield running


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path, server)
