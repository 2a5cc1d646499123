"""How each agent program is set up by its user, and what it calls its tools."""

import json
import re
import shlex
from dataclasses import dataclass

import psutil

from tests.harness.model_server import Call, Say
from tests.harness.project import REPOSITORY, Project
from tests.harness.scripts import GOOD, PLAIN, in_turn

PROGRAMS = REPOSITORY / ".venv/agents/node_modules/.bin"
STORED_KEY = "sk-stored-login-0123456789"


def agents_of(project):
    """The names of the processes that work in a trial's folder."""
    found = [process.info for process in psutil.process_iter(["name", "cwd"])]
    return [each["name"] for each in found if (each["cwd"] or "").startswith(str(project.temp))]


@dataclass
class Agent:
    """Its user has logged in, and has no key in the environment unless that is the only way."""

    project: Project

    def store(self, path, content):
        text = content if isinstance(content, str) else json.dumps(content)
        self.project.write(self.project.home / path, text)

    def eval(self, *arguments):
        choice = "--backend", self.backend, "--model", self.model
        return self.project.eval(*choice, "--json", "--perspective", "performance", *arguments)

    def trials(self, arm):
        return [each for each in self.project.records("run/trials.jsonl") if each["arm"] == arm]

    def trace(self, arm):
        return self.project.records(f"run/traces/1-{arm}-1.jsonl")

    def with_the_skill(self, *steps):
        """A script that loads the skill, reads its reference and takes these steps."""

        def script(request):
            if "tidy-sql" not in request.text:
                return Say(PLAIN)
            folder = self.skill_folder(request.text)
            reference = self.read(f"{folder}/references/rules.md")
            return in_turn(self.load(folder), reference, *steps, Say(GOOD))(request)

        return script

    def skill_folder(self, text):
        found = re.search(r"/[^\s`>]*/skills/tidy-sql", text)
        return found and found[0]


class ClaudeCode(Agent):
    backend, program, model = "claude-code", "claude", "sonnet"
    raw_flags = "--allowedTools=Skill,Read", "-p", "--verbose", "--output-format=stream-json"
    skills = ".claude/skills"

    def log_in(self, url):
        self.store(".claude/settings.json", {"env": {"ANTHROPIC_API_KEY": STORED_KEY}})
        self.project.env["CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC"] = "1"
        self.project.env["CLAUDE_CODE_MAX_RETRIES"] = "0"

    def load(self, folder):
        return Call("Skill", {"skill": "tidy-sql"})

    def read(self, path):
        return Call("Read", {"file_path": path})

    def write(self, name):
        return Call("Write", {"file_path": name, "content": "text"})

    def shell(self, command):
        return Call("Bash", {"command": command})


class Codex(Agent):
    backend, program, model = "codex", "codex", "gpt-6.3-astra"
    raw_flags = "exec", "--json", "--skip-git-repo-check"
    skills = ".agents/skills"

    def log_in(self, url):
        self.store(".codex/auth.json", {"OPENAI_API_KEY": STORED_KEY})
        self.store(
            ".codex/config.toml",
            f"""
            model_provider = "mine"
            developer_instructions = "PLANTED setting"
            analytics.enabled = false
            features = {{ plugins = false, apps = false }}
            [model_providers.mine]
            name = "Mine"
            base_url = "{url}/v1"
            requires_openai_auth = true
            http_headers = {{ X-Team = "blue" }}
            stream_max_retries = 0
            """,
        )

    def skill_folder(self, text):
        return re.search(r"`r\d` = `(.+(?:scratch|\.agents)/skills)`", text)[1] + "/tidy-sql"

    def load(self, folder):
        return self.read(f"{folder}/SKILL.md")

    def read(self, path):
        return self.shell(f"cat {shlex.quote(path)}")

    def write(self, name):
        patch = f"*** Begin Patch\n*** Add File: {name}\n+text\n*** End Patch"
        return Call("exec", f"text(await tools.apply_patch({json.dumps(patch)}))")

    def shell(self, command):
        return Call("exec", f"text(await tools.exec_command({{cmd: {json.dumps(command)}}}))")


class OpenCode(Agent):
    backend, program, model = "opencode", "opencode", "mine/home-made"
    raw_flags = "run", "--format=json", "--title=raw", "--auto"
    skills = ".agents/skills"

    def log_in(self, url):
        provider = {
            "npm": "@ai-sdk/openai-compatible",
            "options": {"baseURL": f"{url}/v1"},
            "models": {"home-made": {}},
        }
        config = f'// Mine\n{{"provider": {{"mine": {json.dumps(provider)}}},}}'
        self.store(".config/opencode/opencode.jsonc", config)
        self.store(".local/share/opencode/auth.json", {"mine": {"type": "api", "key": STORED_KEY}})
        self.project.env["OPENCODE_DISABLE_MODELS_FETCH"] = "1"

    def load(self, folder):
        return Call("skill", {"name": "tidy-sql"})

    def read(self, path):
        return Call("read", {"filePath": path})

    def write(self, name):
        return Call("write", {"filePath": name, "content": "text"})

    def shell(self, command):
        return Call("bash", {"command": command, "description": "A command"})


class Copilot(Agent):
    backend, program, model = "copilot", "copilot", "home-made"
    raw_flags = "--output-format=json", "--no-auto-update", "--allow-all", "-p"
    skills = ".agents/skills"

    def log_in(self, url):
        """A stored login works only at GitHub. Another provider is named in the environment."""
        self.project.env |= {
            "COPILOT_OFFLINE": "true",
            "COPILOT_PROVIDER_BASE_URL": f"{url}/v1",
            "COPILOT_PROVIDER_API_KEY": STORED_KEY,
        }

    def load(self, folder):
        return Call("skill", {"skill": "tidy-sql"})

    def read(self, path):
        return Call("view", {"path": path})

    def write(self, name):
        return Call("create", {"path": name, "file_text": "text"})

    def shell(self, command):
        return Call("bash", {"command": command, "description": "A command"})


AGENTS = {kind.backend: kind for kind in (ClaudeCode, Codex, OpenCode, Copilot)}
