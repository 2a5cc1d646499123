import psutil
import pytest

from tests.support.project import REPOSITORY

AGENTS = REPOSITORY / ".venv/agents/node_modules/.bin"


@pytest.fixture(autouse=True, scope="session")
def only_loopback():
    """A real agent must have no way to reach a hosted model."""
    if [name for name, link in psutil.net_if_stats().items() if link.isup] != ["lo"]:
        pytest.exit("run these through `make test-live`, which takes the network away", 2)


@pytest.fixture
def claude(project):
    project.env["CLAUDE_BIN"] = str(AGENTS / "claude")
    return project
