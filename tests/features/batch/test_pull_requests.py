"""`eval --against`, on real git repositories."""

import shutil

import pytest

from tests.harness.project import QUICK, REPOSITORY, SKILL
from tests.harness.repository import EXPERT, RULES, commit, on_main, only_result, pr


def test_no_changed_skill_means_no_calls_and_needs_no_key(project, git, server):
    project.write("README.md", "Other work.")
    project.write("skill/build.log", "Ignored.")
    (project.root / RULES).touch()
    ran = pr(project, ANTHROPIC_API_KEY=None, OPENAI_API_KEY=None, OPENAI_BASE_URL=None)
    assert (ran.code, ran.out.strip(), server.requests) == (
        0,
        "## No skill has changed since main",
        [],
    )


@pytest.mark.parametrize("committed", [True, False])
def test_a_worse_reference_fails_the_gate_and_the_checkout_is_untouched(project, git, committed):
    project.write(RULES, "Nothing useful.")
    if committed:
        commit(git)
    index = (project.root / ".git/index").read_bytes()
    ran = pr(project, GITHUB_STEP_SUMMARY=str(project.home / "step.md"))
    assert ran.code == 1 and "| skill   | failed   | worse" in ran.out
    assert (project.home / "step.md").read_text() == ran.out
    assert (project.root / ".git/index").read_bytes() == index
    assert git("status", "--short") == ("" if committed else f" M {RULES}\n")


def test_a_script_or_a_linked_file_is_a_change_too(project, git):
    (project.root / "skill/shared.md").symlink_to("../shared/notes.md")
    project.write("shared/notes.md", "Old.")
    on_main(git)
    assert pr(project, "--json").json["skills"] == []
    for path in ("shared/notes.md", "skill/scripts/new.sh"):
        project.write(path, "New.")
        assert only_result(pr(project, "--json"))["metadata"]["skill_a"] == "main:skill"
        on_main(git)


def test_what_main_did_after_the_merge_base_is_not_the_branchs(project, git):
    git("checkout", "-q", "main")
    project.write(RULES, "Nothing useful.")
    commit(git)
    git("checkout", "-q", "feature")
    assert pr(project, "--json").json["skills"] == []


def test_a_new_skill_is_compared_with_none_and_a_removed_one_is_named(project, git):
    shutil.rmtree(project.root / "skill")
    project.write(
        "fresh/SKILL.md", "---\nname: fresh\ndescription: Writes poems.\n---\nRhyme each line."
    )
    project.write_suite(EXPERT, path="fresh/tests/eval.yaml")
    ran = pr(project, "--json", "--load", "force")
    assert (ran.code, only_result(ran)["metadata"]["mode"]) == (0, "baseline")
    assert ran.json["notes"] == ["skill was removed."]
    assert "Too few cases for the gate to fire" in pr(project, "--load", "force").out.split("|")[0]


def test_a_moved_skill_is_compared_with_its_old_self(project, git, server):
    (project.root / "skill").rename(project.root / "moved")
    summary = pr(project, "--json").json
    assert not server.requests and "moved from skill" in summary["notes"][0]
    project.write("moved/SKILL.md", SKILL.replace("name: tidy-sql", "name: neat-sql"))
    assert only_result(pr(project, "--json", "-b", "mock"))["metadata"]["skill_a"] == "main:skill"


def test_a_changed_suite_is_pointed_out_and_serves_both_versions(project, git, server):
    project.write_suite({"prompt": "Question anew?", **EXPERT})
    assert "Its suite has changed" in pr(project).out and not server.requests
    project.write(RULES, "REFERENCE-MARK, reworded.")
    assert "Its suite has changed" in pr(project).out
    assert all("Question anew?" in request.text for request in server.answer_requests)


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("data/in.txt", "Its suite has changed"),
        ("skillverdict.yaml", "skillverdict.yaml has changed"),
    ],
)
def test_whatever_else_could_bend_the_gate_is_pointed_out(project, git, path, said):
    project.write("data/in.txt", "Old.")
    project.write_suite({"setup": {"files": [{"path": "in.txt", "source": "../data/in.txt"}]}})
    on_main(git)
    project.write(RULES, "Nothing useful.")
    assert "has changed" not in pr(project, "-b", "mock").out
    project.write(path, "margin: 5")
    assert said in pr(project, "-b", "mock").out


def test_a_suite_that_the_branch_takes_away_is_pointed_out(project, git):
    shutil.rmtree(project.root / "skill/tests")
    project.write(RULES, "Nothing useful.")
    assert "On main it has the suite skill/tests/eval.yaml" in pr(project).out


def test_prompts_inside_the_skill_reach_neither_version_and_their_change_shows(project, git):
    (project.root / "skill/tests/eval.yaml").rename(project.root / "skill/cases.yaml")
    on_main(git)
    project.write(RULES, "Nothing useful.")
    project.write_suite(EXPERT, path="skill/cases.yaml")
    ran = pr(project, "--prompts", "skill/cases.yaml", "--run-dir", "results/run", "-b", "mock")
    kept = {file.name for file in project.root.glob("results/run/*/snapshots/*/*/*")}
    assert "Its suite has changed" in ran.out and kept == {"SKILL.md", "references"}


def test_a_skill_that_the_branch_broke_fails(project, git):
    project.write("skill/SKILL.md", "No frontmatter.")
    ran = pr(project)
    assert ran.code == 2 and "has no frontmatter" in ran.out


def test_a_shallow_clone_gets_the_command_that_mends_it(project, git):
    project.write(RULES, "Nothing useful.")
    commit(git)
    git("clone", "-q", "--depth", "1", project.root.as_uri(), project.home / "clone")
    project.root = project.home / "clone"
    ran = pr(project)
    assert ran.code == 2 and "shallow clone" in ran.err
    git(*ran.err.split("`")[1].split()[1:])
    assert pr(project).code == 1


def test_the_gate_is_corrected_for_the_number_of_skills(project, git):
    project.write_suite(*[EXPERT] * 5)
    shutil.copytree(project.root / "skill", project.root / "second")
    on_main(git)
    project.write(RULES, "Nothing useful.")
    assert pr(project).code == 1
    project.write("second/references/rules.md", "REFERENCE-MARK, reworded.")
    ran = pr(project)
    assert ran.code == 0 and "(Holm)" in ran.out and "no evidence" in ran.out.split("|")[0]


def test_stopping_early_goes_on_until_a_worse_survives_the_correction(project, git):
    project.write_suite(*[EXPERT] * 28)
    shutil.copytree(project.root / "skill", project.root / "second")
    on_main(git)
    project.write(RULES, "Nothing useful.")
    project.write("second/references/rules.md", "REFERENCE-MARK, reworded.")
    ran = pr(project, "--stop-early", "--metric", "checks", "--load", "force", "--json")
    worse = ran.json["skills"][1]["result"]["verdict"]
    assert (ran.code, worse["decision"], worse["sample_size"]) == (1, "worse", 14)


def test_make_pr_and_the_actions_script(project, git):
    project.env |= QUICK | {"SKILLVERDICT_METRIC": "checks"}
    project.write(RULES, "Nothing useful.")
    flags = f"--runs 1 --results-dir {project.home}/results"
    made = project.shell(
        "make",
        "-C",
        REPOSITORY,
        "-o",
        ".venv/.core",
        "pr",
        "BASE=main",
        f"SKILLS={project.root}",
        f"ARGS={flags}",
    )
    assert made.code != 0 and "worse" in made.out and list(project.home.glob("results/cache/*"))

    from_here = "make", "-f", REPOSITORY / "Makefile", "pr", "BASE=main", f"ARGS={flags}"
    assert "worse" in project.shell(*from_here).out

    git("update-ref", "refs/remotes/origin/main", "main")
    step = {
        "MODE": "pull-request",
        "SKILLS": ".",
        "BASE": "main",
        "ARGS": "--runs 1",
        "RUNNER_TEMP": str(project.home),
    }
    script = REPOSITORY / ".github/actions/evaluate/evaluate.sh"
    assert (
        project.shell("bash", script, GITHUB_OUTPUT=str(project.home / "output"), **step).code == 0
    )
    assert (project.home / "output").read_text() == "code=1\n"
    assert "worse" in (project.home / "skillverdict-results/summary.md").read_text()
