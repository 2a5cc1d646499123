import shutil
from pathlib import Path

import psutil
import pytest

from tests.live.agents import AGENTS, PROGRAMS


@pytest.fixture(autouse=True, scope="session")
def only_loopback():
    """A real agent must have no way to reach a hosted model."""
    if [name for name, link in psutil.net_if_stats().items() if link.isup] != ["lo"]:
        pytest.exit("run these through `make test-live`, which takes the network away", 2)


@pytest.fixture
def claude(project):
    project.env["CLAUDE_BIN"] = str(PROGRAMS / "claude")
    return project


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    """Copilot unpacks 235 MB into each new one."""
    folder = tmp_path_factory.mktemp("cache")
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(params=AGENTS)
def agent(request, project, server, cache):
    agent = AGENTS[request.param](project)
    project.env |= {
        f"{agent.program.upper()}_BIN": str(PROGRAMS / agent.program),
        "PATH": f"{project.env['PATH']}:{Path(shutil.which('node')).parent}",
        "XDG_CACHE_HOME": str(cache),
        "SSL_CERT_DIR": "/etc/ssl/certs",  # Copilot makes no request without any
        "ANTHROPIC_API_KEY": None,
        "OPENAI_API_KEY": None,
    }
    agent.log_in(server.url)
    project.write_prompts(1)
    return agent
