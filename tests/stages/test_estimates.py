"""Tokens and costs, as they are estimated before anything is spent."""

import re

import pytest

from tests.harness.project import SKILL


def skill_tokens(project, body):
    project.write_skill("skill", SKILL + body)
    profile = project.eval("--dry-run", "--json").json["profile"]
    return int(re.search(r"about ([\d,]+) tokens", profile)[1].replace(",", ""))


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("Check the keys. ", 399),
        ("Prüfe die Schlüssel… ", 399),
        ("连接之前先检查主键。", 900),
        ("結合の前にキーを見る", 900),
        ("조인하기 전에 키를 확인 ", 900),
        ("ตรวจสอบคีย", 500),
        ("先检查 primary key 再连接", 806),
    ],
)
def test_tokens_follow_the_script(project, line, tokens):
    added = skill_tokens(project, line * 100) - skill_tokens(project, "")
    assert added == pytest.approx(tokens, abs=1)


def test_fixtures_count_for_responses_and_for_the_judges_that_see_them(project):
    def costs(rows):
        files = [{"path": "orders.csv", "content": "17,north,1204.50;" * rows}]
        project.write_suite({"rubric": ["Adds up"], "setup": {"files": files}}, path="suite.yaml")
        plan = project.eval("--prompts", "suite.yaml", "--dry-run", "--json").json
        return [call["estimated_cost_usd"] for call in plan["calls"] if call["count"]]

    small, large, huge, vast = map(costs, (1, 1_000, 10_000, 20_000))
    assert large[0] > small[0] * 1.2 and large[1] > small[1] * 1.2
    assert vast == pytest.approx(huge, rel=0.001), "neither is shown more than its limit"
