import pytest

from tests.harness.project import SKILL


def installed(project, *arguments):
    ran = project.eval("--backend", "mock", *arguments)
    assert ran.code == 0, ran.err
    root = project.root / "run/snapshots/A"
    return {path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file()}


@pytest.mark.parametrize("named", ["skill", "skill/SKILL.md"])
def test_the_whole_folder_is_installed_under_its_name_less_its_suites(project, named):
    for path in (
        "evals/evals.json",
        "evals/files/a.csv",
        "tests/eval.yaml",
        "tests/answer.txt",
        ".env",
        ".git/config",
    ):
        project.write(f"skill/{path}", "hidden")
    project.write("skill/mine.txt", "A question?")
    project.write("skill/scripts/run.sh", "echo").chmod(0o755)
    assert installed(project, "--baseline", named, "--prompts", "skill/mine.txt") == {
        "tidy-sql/SKILL.md",
        "tidy-sql/references/rules.md",
        "tidy-sql/scripts/run.sh",
    }
    assert (project.root / "run/snapshots/A/tidy-sql/scripts/run.sh").stat().st_mode & 0o100


def test_a_loose_file_is_installed_alone_and_its_missing_references_are_noted(project):
    project.write("main.md", SKILL)
    assert installed(project, "--baseline", "main.md") == {"tidy-sql/SKILL.md"}
    assert "mentions references/rules.md" in project.read("run/verdict.md")


def test_a_loose_file_needs_no_frontmatter(project):
    project.write("notes.md", "# How we write SQL\n\nBriefly.")
    assert installed(project, "--baseline", "notes.md") == {"notes/SKILL.md"}
    assert 'description: "How we write SQL"' in project.read("run/snapshots/A/notes/SKILL.md")


def test_a_name_cannot_lead_out_of_its_folder(project):
    project.write_skill("skill", SKILL.replace("tidy-sql", "../../up"))
    assert "up/SKILL.md" in installed(project)


def test_an_unquoted_colon_is_read_and_pointed_out(project):
    project.write_skill("skill", SKILL.replace("Use for", "Use when: there are"))
    result = project.eval("--json").json
    assert result["verdict"]["decision"] == "better"
    assert "SKILL.md:3 is not valid YAML" in result["warnings"][0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "SKILL.md: is empty"),
        ("Just text.", "SKILL.md:1: has no frontmatter"),
        ("---\nname: a\n---\nText", "SKILL.md:1: has no description"),
        ("---\nname: a\ndescription: b\nText", "SKILL.md:1: the frontmatter is never closed"),
        ("---\nname: a\ndescription: b\n\tx: y\n---\n", "SKILL.md:4: invalid YAML"),
        ("---\nname: a\ndescription: [b, c]\n---\n", "SKILL.md:3: `description` must be a text"),
    ],
)
def test_a_skill_that_agents_would_skip_is_refused(project, text, said):
    project.write("skill/SKILL.md", text)
    ran = project.eval()
    assert ran.code == 2 and said in ran.err and "Fix:" in ran.err


def test_links_are_followed_within_the_repository_only(project):
    project.write(".git/config", "token")
    link = project.root / "skill/references/shared.md"
    for target in (project.home, project.root / ".git/config", link.parent, project.root / "gone"):
        link.symlink_to(target)
        ran = project.eval("--dry-run")
        assert ran.code == 2 and "shared.md: is a" in ran.err
        link.unlink()
    link.symlink_to(project.write("shared.md", "Shared."))
    assert "tidy-sql/references/shared.md" in installed(project)
