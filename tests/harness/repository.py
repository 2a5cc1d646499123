"""A project as a git repository, on a branch off main."""

import pytest

EXPERT = {"assertions": [{"type": "output_contains", "value": "expert"}]}
RULES = "skill/references/rules.md"


@pytest.fixture
def git(project):
    def run(*arguments):
        ran = project.shell(
            "git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", *arguments
        )
        assert ran.code == 0, ran.err
        return ran.out

    project.write(".gitignore", "results/\n*.log\n")
    project.write_suite(*[EXPERT] * 6)
    run("init", "-q", "-b", "main")
    commit(run)
    run("checkout", "-q", "-b", "feature")
    return run


def commit(git):
    git("add", "-A")
    git("commit", "-q", "-m", "Change")


def on_main(git):
    commit(git)
    git("branch", "-f", "main")


def pr(project, *arguments, **env):
    return project.run("eval", ".", "--against", "main", "--runs", "1", *arguments, **env)


def only_result(ran):
    (skill,) = ran.json["skills"]
    return skill["result"]
