"""The GitHub Action's comment script, against a stand-in for `gh`."""

import json
import shlex
import sys

import pytest

from tests.harness.project import REPOSITORY

MARKER = "<!-- skillverdict -->\n"
ACTIONS = {"login": "github-actions[bot]", "type": "Bot"}
OWNER = {"login": "owner", "type": "User"}
OTHERS = [
    {"id": 0, "user": {"login": "stranger", "type": "User"}, "body": f"{MARKER}A copy"},
    {"id": 1, "user": ACTIONS, "body": f"Another workflow quotes {MARKER}"},
]


class PullRequest:
    def __init__(self, project):
        self.project, self.comments = project, OTHERS
        stand_in = shlex.join([sys.executable, str(REPOSITORY / "tests/live/gh.py")])
        project.write("bin/gh", f'#!/bin/sh\nexec {stand_in} "$@"').chmod(0o755)
        project.env |= {
            "PATH": f"{project.root}/bin:{project.env['PATH']}",
            "RUNNER_TEMP": str(project.root),
            "GITHUB_REPOSITORY": "team/skills",
            "NUMBER": "7",
            "PULL_REQUEST": "state.json",
        }

    def push(self, summary, user=ACTIONS, refused=()):
        """None for an evaluation that wrote no summary."""
        project = self.project
        file = project.write("skillverdict-results/summary.md", summary or "")
        if summary is None:
            file.unlink()
        state = {"user": user, "refused": refused, "comments": self.comments}
        project.write("state.json", json.dumps(state))
        ran = project.shell("bash", REPOSITORY / ".github/actions/evaluate/comment.sh")
        self.comments = json.loads(project.read("state.json"))["comments"]
        assert ran.code == 0 and self.comments[: len(OTHERS)] == OTHERS
        assert ("::warning::" in ran.out) == bool(refused)

    @property
    def ours(self):
        return [comment["body"] for comment in self.comments[len(OTHERS) :]]


@pytest.fixture
def pull_request(project):
    return PullRequest(project)


@pytest.mark.parametrize("user", [ACTIONS, OWNER], ids=["default token", "personal token"])
def test_the_first_push_comments_and_the_next_updates_in_place(pull_request, user):
    for summary in ('## Worse: `$(true)` "é"\n', "## Better\n"):
        pull_request.push(summary, user)
        assert pull_request.ours == [MARKER + summary]


def test_no_change_starts_no_comment_but_replaces_an_old_verdict(pull_request):
    project = pull_request.project
    identity = "-c", "user.name=A", "-c", "user.email=a@example.com"
    for command in (["init"], ["add", "skill"], [*identity, "commit", "-m", "A skill"]):
        project.shell("git", *command)
    unchanged = project.run("eval", "skill", "--against", "HEAD", "--reporter", "markdown").out

    pull_request.push(unchanged)
    assert pull_request.ours == []
    pull_request.push("## Better\n")
    pull_request.push(unchanged)
    assert pull_request.ours == [MARKER + unchanged]


def test_a_run_without_a_summary_replaces_an_old_verdict(pull_request):
    pull_request.push("## Better\n")
    pull_request.push(None)
    (comment,) = pull_request.ours
    assert "could not run" in comment


def test_a_token_without_permission_warns_and_leaves_the_result_to_the_gate(pull_request):
    pull_request.push("## Better\n", refused=["POST"])
    assert pull_request.ours == []
    pull_request.push("## Better\n")
    for method in ("GET", "PATCH"):
        pull_request.push("## Worse\n", refused=[method])
        assert pull_request.ours == [f"{MARKER}## Better\n"]


def test_each_named_use_keeps_a_comment_of_its_own(pull_request):
    project = pull_request.project
    pull_request.push("## Better\n")
    for summary in ("## Worse\n", "## Equivalent\n"):
        project.write("skillverdict_opus-results/summary.md", summary)
        project.env["LABEL"] = "skillverdict_opus"
        pull_request.push("## Not this one\n")
    named = "<!-- skillverdict_opus -->\n`opus`\n\n## Equivalent\n"
    assert pull_request.ours == [f"{MARKER}## Better\n", named]
