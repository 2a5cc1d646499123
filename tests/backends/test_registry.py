NO_KEYS = dict.fromkeys(["ANTHROPIC_API_KEY", "OPENAI_API_KEY", "OPENAI_BASE_URL"])

PLUGIN = """
from skillverdict.backends.base import Availability, Backend, Ending

class Echo(Backend):
    def availability(self):
        return Availability(True, "always")

    def default_model(self):
        return "echo-1"

    def run(self, task, recorder):
        return Ending("completed", "EXPERT" if task.skills else task.case.prompt)
"""


def test_the_first_usable_backend_is_taken_and_named(project):
    assert "sonnet on anthropic" in project.eval("--dry-run").err
    assert "gpt-6.2-sol on openai" in project.eval("--dry-run", ANTHROPIC_API_KEY=None).err


def test_with_none_usable_the_ways_to_get_one_are_listed(project):
    ran = project.eval(**NO_KEYS)
    assert ran.code == 2
    for way in ("npm install", "ANTHROPIC_API_KEY", "OPENAI_BASE_URL", "--backend local"):
        assert way in ran.err
    dry = project.eval("--dry-run", **NO_KEYS)
    assert dry.code == 0 and "No backend is usable yet" in dry.err


def test_doctor_says_what_is_usable_and_why(project, server):
    found = project.run("doctor", "--json", ANTHROPIC_API_KEY=None).json
    assert found["default"] == "openai"
    assert found["backends"]["anthropic"] == {"usable": False, "detail": "set ANTHROPIC_API_KEY"}
    assert not server.requests


def test_a_backend_is_one_module_and_an_entry_point(project):
    project.write("site/echo_backend.py", PLUGIN)
    project.write("site/echo-1.dist-info/METADATA", "Name: echo\nVersion: 1\n")
    entry_point = "[skillverdict.backends]\necho = echo_backend:Echo\n"
    project.write("site/echo-1.dist-info/entry_points.txt", entry_point)
    arguments = "eval", "--baseline", "skill", "--prompts", "prompts.txt", "-b", "echo", "--json"
    result = project.shell("skillverdict", *arguments, PYTHONPATH="site").json
    assert result["metadata"]["judge_backend"] == "anthropic"
    assert result["verdict"]["decision"] == "better"
