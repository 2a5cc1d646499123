import pytest

from tests.harness.skill_files import BODY, DESCRIPTION, linted, placed, skill_md, write_skills

INVALID = {
    "empty": ("", "missing-frontmatter", 1),
    "binary": (b"\x00\x01binary", "unreadable-skill", 1),
    "unclosed": ("---\nname: tidy\n", "invalid-frontmatter", 1),
    "a list": ("---\n- name\n---\nText", "invalid-frontmatter", 1),
    "blank line first": ("\n" + skill_md(), "invalid-frontmatter", 1),
    "unquoted colon": (skill_md(description="Use when: asked"), "invalid-frontmatter", 3),
    "key twice": (skill_md(more="name: tidy\n"), "invalid-frontmatter", 4),
    "no name": (skill_md(name=""), "missing-name", 2),
    "name as a list": (skill_md(name="[a]"), "invalid-name", 2),
    "other name": (skill_md(name="other"), "name-mismatch", 2),
    "no description": (skill_md(description='" "'), "missing-description", 3),
    "long description": (skill_md(description="x" * 1025), "invalid-description", 3),
    "long compatibility": (
        skill_md(more=f"compatibility: {'x' * 501}\n"),
        "invalid-compatibility",
        4,
    ),
}
VALID = {
    "a date": skill_md(more="metadata:\n  updated: 2024-01-02\n"),
    "tools as a list": skill_md(more="allowed-tools: [Read, Grep]\n"),
    "tools with commas": skill_md(more="allowed-tools: Read, Grep\n"),
    "an agent's key": skill_md(more="user-invocable: false\n"),
    "longest description": skill_md(description="x" * 1024),
    "full-width name": skill_md(name="\uff54idy"),
    "from Windows": skill_md().replace("\n", "\r\n").encode("utf-8-sig"),
}


@pytest.mark.parametrize("case", INVALID)
def test_an_invalid_skill_is_a_finding_with_its_line(project, case):
    text, rule, line = INVALID[case]
    code, skill = linted(project, {"SKILL.md": text})
    assert (code, skill["valid"], skill["status"]) == (1, False, "fail")
    assert placed(skill, "high") == [(rule, line)]
    assert skill["findings"][0]["file"] == "lot/tidy/SKILL.md"


@pytest.mark.parametrize("case", VALID)
def test_a_valid_skill_raises_no_warning(project, case):
    code, skill = linted(project, {"SKILL.md": VALID[case]})
    assert (code, skill["valid"], placed(skill, "high", "medium", "low")) == (0, True, [])


def test_malformed_names_are_invalid(project):
    names = ["Upper", "under_score", "two--hyphens", "last-", "x" * 65]
    write_skills(project, {name: {} for name in names})
    skills = project.run("lint", "lot", "--json").json["skills"]
    assert [placed(skill, "high") for skill in skills] == [[("invalid-name", 2)]] * len(names)


def test_odd_keys_and_a_lower_case_file_name_are_warnings_at_most(project):
    text = skill_md(more="version: 1\nallowed_tools: Read\nuser-invocable: maybe\n")
    code, skill = linted(project, {"SKILL.md": None, "skill.md": text})
    assert (code, skill["valid"]) == (0, True)
    assert placed(skill, "medium") == [("file-name", 1), ("unknown-key", 5), ("field-type", 6)]
    assert placed(skill, "low") == [("unknown-key", 4)]


def test_a_dangling_skill_md_is_a_finding(project):
    (project.root / "gone").mkdir()
    (project.root / "gone/SKILL.md").symlink_to("nowhere.md")
    for path in ("gone", "gone/SKILL.md"):
        ran = project.run("lint", path, "--json")
        assert (ran.code, placed(ran.json["skills"][0], "high")) == (1, [("unreadable-skill", 1)])


def test_dead_links_are_found_in_the_skill_and_its_references(project):
    body = "[a](references/guide.md#top)\n[b](references/gide.md)\nRun `scripts/go.py`.\n"
    files = {"SKILL.md": skill_md(body=body), "references/guide.md": "\n[c](gone.md)"}
    code, skill = linted(project, files | {"scripts/other.py": "x"})
    assert (code, skill["valid"], skill["status"]) == (0, True, "warning")
    assert placed(skill, "high", "medium") == [
        ("dead-link", 6),
        ("missing-file", 7),
        ("dead-link", 2),
    ]
    assert skill["findings"][0]["fix"] == "did you mean references/guide.md?"


def test_what_only_looks_like_a_dead_link_is_passed_over(project):
    body = (
        "[a](https://example.com/a.md) [b](#top) [c](url) [d]({name}.md) `[e](gone.md)`\n"
        "[f](my%20notes.md) [g](<my notes.md>) [h](notes(1).md) other/scripts/x.py\n"
        "```md\n[i](gone.md)\n```\n"
    )
    files = {"SKILL.md": skill_md(body=BODY + body), "my notes.md": "", "notes(1).md": ""}
    assert linted(project, files)[1]["findings"] == []


def test_the_profile_gives_advice(project):
    _, skill = linted(project, {"SKILL.md": skill_md(body="word " * 4_000)})
    assert skill["profile"]["tier"] == "comprehensive"
    assert [finding["rule"] for finding in skill["findings"]] == [
        f"profile-{name}" for name in ("very-long", "no-headings", "no-examples", "no-steps")
    ]


def test_near_duplicate_descriptions_name_each_other(project):
    descriptions = {"a": DESCRIPTION, "b": "Draws maps.", "c": DESCRIPTION.replace("hard", "tough")}
    write_skills(project, {n: {"SKILL.md": skill_md(n, d)} for n, d in descriptions.items()})
    skills = project.run("lint", "lot", "--json").json["skills"]
    assert [placed(skill, "medium") for skill in skills] == [[], [], [("similar-description", 3)]]
    assert "lot/a" in skills[2]["findings"][0]["message"]


@pytest.mark.parametrize(("more", "expected"), [("", 1), ("disable-model-invocation: true\n", 0)])
def test_the_budget_counts_the_descriptions_that_are_listed(project, more, expected):
    write_skills(project, {n: {"SKILL.md": skill_md(n, n * 1_000, more)} for n in "abcdefgh"})
    assert project.run("lint", "lot", "--json").out.count("description-budget") == expected
