"""No key is kept or printed, whatever a real agent program does with it."""

import shlex

import pytest

from tests.harness.model_server import Say
from tests.harness.scripts import PLAIN, in_turn, model
from tests.live.agents import STORED_KEY

REPORTS = [f"--reporter={name}:reports/{name}" for name in ("html", "junit", "json", "markdown")]
EVERYWHERE = "--reuse", "--verbose", "--reporter=console", *REPORTS


def kept_by(project, ran):
    """The run folder, the reports, the cache, the history and what was printed."""
    files = (path for path in project.root.rglob("*") if path.is_file())
    kept = {str(path.relative_to(project.root)): path.read_bytes() for path in files}
    return kept | {"stdout": ran.out.encode(), "stderr": ran.err.encode()}


def with_the_key(kept):
    """Either end counts, as left where a text was shortened."""
    ends = STORED_KEY[:12].encode(), STORED_KEY[-12:].encode()
    return [name for name, content in kept.items() if any(end in content for end in ends)]


def evaluate(agent, *arguments):
    return agent.project.eval("--backend", agent.backend, "--model", agent.model, *arguments)


def test_an_agent_prints_its_environment_and_repeats_and_saves_the_key(agent, server):
    telling = in_turn(
        agent.shell(f"env | tee env.txt; echo {STORED_KEY} | tee {STORED_KEY}.txt"),
        Say(f"{'x' * 180} {STORED_KEY}"),  # a preview ends in the middle of it
    )
    server.script = model(lambda r: telling(r) if "tidy-sql" in r.text else Say(PLAIN))
    judge = "--judge-backend", "openai"
    ran = evaluate(agent, "--shell", "host", *judge, *EVERYWHERE)

    kept = kept_by(agent.project, ran)
    assert ran.code == 0 and with_the_key(kept) == []
    assert "results/history.db" in kept and any(name.startswith("results/cache/") for name in kept)
    files = {event["path"]: event["content"] for event in agent.trace("A") if "path" in event}
    assert "TMPDIR=" in files["env.txt"] and files["[redacted].txt"] == "[redacted]\n"
    assert b"x" * 180 in kept["reports/html"]
    assert server.judge_requests and not any(STORED_KEY in r.text for r in server.judge_requests)


def fail_with(agent, complaint):
    """A launcher in front of the real program, which breaks down once there is work to do."""
    variable = f"{agent.program.upper()}_BIN"
    real = shlex.quote(agent.project.env[variable])
    launcher = agent.project.write(
        agent.project.home / agent.program,
        f'#!/bin/sh\ncase $1 in --version | auth) exec {real} "$@"; esac\n'
        f"{{ {complaint}; }} >&2\nexit 1\n",
    )
    launcher.chmod(0o755)
    agent.project.env[variable] = str(launcher)


def test_an_agent_fails_with_the_key_in_its_last_words(agent):
    # The 300 characters that are kept start in the middle of the key.
    fail_with(agent, f"env; printf '{STORED_KEY} %0285d' 0")
    ran = evaluate(agent, "--perspective", "performance", *EVERYWHERE)
    assert ran.code == 3 and with_the_key(kept_by(agent.project, ran)) == []
    assert "[redacted] 000" in agent.trials("A")[0]["error"]["message"]


def key_in_a_variable_that_codex_names(agent):
    config = agent.project.home / ".codex/config.toml"
    config.write_text(config.read_text() + 'env_key = "GATEWAY"')
    agent.store(".codex/auth.json", {})
    agent.project.env["GATEWAY"] = STORED_KEY


def key_in_a_header_of_codex(agent):
    config = agent.project.home / ".codex/config.toml"
    config.write_text(
        config.read_text().replace('X-Team = "blue"', f'Authorization = "Bearer {STORED_KEY}"')
    )
    agent.store(".codex/auth.json", {})


def key_in_the_config_of_opencode(agent, reference):
    options = {"provider": {"mine": {"options": {"apiKey": reference}}}}
    agent.store(".config/opencode/opencode.json", options)
    agent.store(".local/share/opencode/auth.json", {})


def key_in_a_variable_that_opencode_names(agent):
    key_in_the_config_of_opencode(agent, "{env:GATEWAY}")
    agent.project.env["GATEWAY"] = STORED_KEY


def key_in_a_file_that_opencode_names(agent):
    key_in_the_config_of_opencode(agent, "{file:~/gateway}")
    agent.store("gateway", f"{STORED_KEY}\n")


def opencode_login_in_a_variable(agent):
    login = agent.project.home / ".local/share/opencode/auth.json"
    agent.project.env["OPENCODE_AUTH_CONTENT"] = login.read_text()
    login.unlink()


def claude_login_in_its_own_file(agent):
    login = {"accessToken": STORED_KEY, "expiresAt": 4e12, "scopes": ["user:inference"]}
    agent.store(".claude/.credentials.json", {"claudeAiOauth": login})
    agent.store(".claude/settings.json", {})


@pytest.mark.parametrize(
    ("agent", "move_the_key"),
    [
        ("claude-code", claude_login_in_its_own_file),
        ("codex", key_in_a_variable_that_codex_names),
        ("codex", key_in_a_header_of_codex),
        ("opencode", key_in_a_variable_that_opencode_names),
        ("opencode", key_in_a_file_that_opencode_names),
        ("opencode", opencode_login_in_a_variable),
    ],
    indirect=["agent"],
)
def test_a_key_is_known_wherever_the_agent_takes_it_from(agent, move_the_key):
    move_the_key(agent)
    fail_with(agent, f"echo {STORED_KEY} is refused")
    ran = agent.eval()
    assert with_the_key(kept_by(agent.project, ran)) == []
    assert "[redacted] is refused" in agent.trials("A")[0]["error"]["message"]
