import pytest

from tests.harness.project import REPOSITORY


@pytest.mark.parametrize("name", ["pull-request.yml", "weekly.yml"])
def test_actionlint_accepts_the_example_and_the_action_that_it_uses(project, name):
    project.root = REPOSITORY
    ran = project.shell("actionlint", f"examples/workflows/{name}")
    assert (ran.code, ran.out) == (0, "")
