"""What Claude Code sends for one judged prompt, beside four default calls of it."""

from tests.bench.measure import SKILLVERDICT, Row, cost_of, project_on
from tests.harness.model_server import Say
from tests.harness.project import REPOSITORY
from tests.harness.scripts import PLAIN, model, working

CLAUDE = REPOSITORY / ".venv/agents/node_modules/.bin/claude"
PROMPTS = 5


def rows():
    flags = ["--baseline", "skill", "--prompts", "prompts.txt", "--backend", "claude-code"]
    ours = _bytes_sent(model(working()), SKILLVERDICT, "eval", *flags) / PROMPTS
    default = _bytes_sent(lambda _: Say(PLAIN), CLAUDE, "-p", "Question 1?")
    share = ours / (4 * default)
    what = "Request bytes per prompt, against four `claude -p`"
    yield Row(what, f"{share:.0%} of {4 * default / 1000:.0f} kB", "40%", share <= 0.4)


def _bytes_sent(script, *command):
    with project_on(script) as project:
        project.env |= {"CLAUDE_BIN": str(CLAUDE), "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC": "1"}
        project.write_prompts(PROMPTS)
        cost_of(project, *command)
        return sum(request.size for request in project.server.requests)
