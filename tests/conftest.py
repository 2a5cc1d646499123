import pytest

pytest.register_assert_rewrite("tests.support")

from tests.support import scripts  # noqa: E402
from tests.support.model_server import ModelServer  # noqa: E402
from tests.support.project import Project  # noqa: E402


@pytest.fixture
def server():
    with ModelServer(scripts.model()) as running:
        yield running


@pytest.fixture
def project(tmp_path, server):
    return Project(tmp_path, server)
