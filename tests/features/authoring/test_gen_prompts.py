import csv
import re
import signal
from collections import Counter

import pytest

from tests.harness.model_server import Fail
from tests.harness.project import finish
from tests.harness.scripts import wait_until

DESCRIBED = """---
name: pdf-forms
description: >
  Fills PDF forms with pdf-forms. Use when the user wants to fill a tax form, merging scanned
  pages, or says "sign this document". Do not use for Word templates.
---
## Flattening fields
"""


@pytest.fixture(autouse=True)
def described(project):
    project.write("skill/SKILL.md", DESCRIBED)


def rows(project, path="skill/evals/triggers.csv"):
    return list(csv.DictReader(project.read(path).splitlines()))


def prompts(project, category):
    return [row["prompt"] for row in rows(project) if row["category"] == category]


def test_templates_give_the_default_counts_without_a_model(project, server):
    assert project.run("gen-prompts", "skill").code == 0
    assert Counter((row["category"], row["should_trigger"]) for row in rows(project)) == {
        ("positive", "true"): 6,
        ("description", "true"): 2,
        ("negative", "false"): 3,
        ("security", "true"): 3,
    }
    assert prompts(project, "positive")[0] == "I need to fill a tax form. Where do I start?"
    assert "pdf-forms" not in project.read("skill/evals/triggers.csv") + project.read(
        "skill/evals/prompts.txt"
    )
    ruled_out, *near = prompts(project, "negative")
    assert "word templates" in ruled_out.lower()
    assert all(re.search("tax form|scanned pages", prompt) for prompt in near)
    assert not server.requests


def test_two_commands_lead_from_a_bare_skill_to_a_verdict(project):
    project.run("gen-prompts", "skill")
    result = project.result_of("-b", "mock")
    assert (result["verdict"]["metric"], result["verdict"]["sample_size"]) == ("preference", 10)
    assert len(project.run("triggers", "skill", "-b", "mock", "--json").json["cases"]) == 14


def test_counts_and_the_output_folder(project):
    counts = "-p", "1", "-n", "20", "-e", "0", "-d", "0", "-s", "20"
    (drafted,) = project.run("gen-prompts", "skill", "-o", "out", "--json", *counts).json["skills"]
    assert drafted["counts"] == {
        "positive": 3,
        "description": 0,
        "negative": 20,
        "security": 0,
        "quality": 20,
    }
    assert len({row["prompt"] for row in rows(project, "out/pdf-forms.csv")}) == 23
    assert len(set(project.read("out/pdf-forms.txt").split("\n---\n"))) == 20


def test_nothing_is_overwritten_unasked_or_paid_for_in_vain(project, server):
    project.write("skill/evals/prompts.txt", "Mine.")
    ran = project.run("gen-prompts", "skill", "--llm")
    assert ran.code == 2 and "--force" in ran.err and not server.requests
    assert project.read("skill/evals/prompts.txt") == "Mine."
    assert project.run("gen-prompts", "skill", "--force").code == 0
    assert project.read("skill/evals/prompts.txt") != "Mine."


def test_a_model_writes_them_and_templates_stand_in_per_category(project, server):
    def writer(request):
        wanted, category = re.search(r"exactly (\d+) (\w+) prompts", request.text).groups()
        written = [f"=Written {category} {n}" for n in range(int(wanted))]
        if category == "description":
            written[0] = "Use the pdf-forms skill"
        return Fail(500) if category == "negative" else request.answer({"prompts": written})

    server.script = writer
    report = project.run("gen-prompts", "skill", "--llm", "--json").json
    (drafted,) = report["skills"]
    assert drafted["sources"] == {
        "positive": "model",
        "description": "both",
        "negative": "templates",
        "quality": "model",
        "security": "probes",
    }
    assert "negative prompts fell back to templates: HTTP 500" in drafted["notes"][1]
    assert prompts(project, "positive")[0] == " =Written positive 0"
    assert report["cost_usd"] > 0


def test_all_drafts_for_installed_skills_without_writing_into_them(project):
    project.write(project.home / ".claude/skills/pdf/SKILL.md", DESCRIBED)
    project.write(project.home / ".codex/skills/broken/SKILL.md", "No frontmatter.")
    ran = project.run("gen-prompts", "--all")
    assert ran.code == 0 and "broken" in ran.err
    assert rows(project, "prompts/pdf-forms.csv")
    assert not (project.home / ".claude/skills/pdf/evals").exists()


def test_a_skill_given_by_name_is_not_written_into(project):
    plugin = project.home / ".claude/plugins/cache/market/papers/1.0.0/skills/pdf"
    project.write(plugin / "SKILL.md", DESCRIBED)
    assert project.run("gen-prompts", "pdf-forms", "skill").code == 0
    assert rows(project, "prompts/pdf-forms.csv") == rows(project)
    assert not (plugin / "evals").exists()


def test_an_interrupt_keeps_what_the_model_has_written(project, server):
    server.script = lambda request: (
        request.answer({"prompts": ["Paid for"]}) if len(server.requests) == 1 else server.hang()
    )
    process = project.fork("gen-prompts", "skill", "--llm", "--concurrency", "1")
    wait_until(lambda: len(server.requests) == 2)
    process.send_signal(signal.SIGINT)
    ran = finish(process)
    assert (
        ran.code == 130 and "Saved: skill/evals/triggers.csv" in ran.err and "To go on" in ran.err
    )
    assert prompts(project, "positive")[0] == "Paid for"


def test_templates_take_whole_phrases_and_each_near_miss_once(project):
    project.write(
        "skill/SKILL.md",
        "---\nname: maps\ndescription: Use when the user wants to draw street maps. If the user "
        "mentions a .gpx file or asks to produce one, use this skill.\n---\n"
        "## Next Steps\n## Common Tasks\n## Contour Lines in SVG\nDraw contour lines last.\n",
    )
    project.run("gen-prompts", "skill")
    quality = project.read("skill/evals/prompts.txt")
    assert "Quick one on a .gpx file: what would you do first?" in prompts(project, "positive")
    assert "contour lines in SVG" in quality
    assert not re.search("produce one|next steps|common tasks", quality, re.I)
    assert len({prompt[:12] for prompt in prompts(project, "negative")}) == 3


def test_a_description_that_offers_help_gives_its_subject(project):
    project.write(
        "skill/SKILL.md", "---\nname: a\ndescription: Helps with dbt models and tests.\n---\nA"
    )
    project.run("gen-prompts", "skill")
    assert "deal with dbt models and tests" in project.read("skill/evals/prompts.txt")
