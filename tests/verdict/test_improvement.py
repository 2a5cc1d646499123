import json
import random
import time

import pytest

from skillverdict.support.basics.stats import bootstrap
from tests.harness.model_server import Call
from tests.harness.scripts import fair_judge, judge_with, model, responses_shown, working

RUBRIC = {"rubric": ["Is thorough", "Is polite"]}
EXPERT = {"assertions": [{"type": "output_contains", "value": "expert"}]}


def by_expertise(expert, plain):
    return judge_with(lambda _, text: expert if "EXPERT" in text else plain)


def test_the_score_is_the_weighted_sum_of_its_parts(project, server):
    project.write_suite(RUBRIC | EXPERT)
    server.script = model(judging=by_expertise(4, 3))
    gain = project.result_of()["improvement"]
    parts = gain["breakdown"]
    timed = parts.pop("time")
    assert parts == {
        "rubric": 0.4,
        "overall": 0.4,
        "completion": 1,
        "tokens": -1,
        "errors": 0,
        "tool_calls": -1,
    }
    assert gain["score"] == pytest.approx(0.16 + 0.12 + 0.15 - 0.05 - 0.025 + 0.025 * timed)
    assert gain["normalized_gain"] == 0.5


@pytest.mark.parametrize(
    ("mode", "calls", "rubric"), [("pairwise", 2, 1), ("independent", 2, 0.8), ("both", 4, 1)]
)
def test_judge_modes(project, server, mode, calls, rubric):
    project.write_suite(RUBRIC)
    result = project.result_of("--judge-mode", mode)
    assert result["improvement"]["breakdown"]["rubric"] == rubric
    assert result["improvement"]["normalized_gain"] == 1
    assert len(server.judge_requests) == calls + 1  # and the draft of the note
    assert all("criterion_2: Is polite" in request.text for request in server.judge_requests[1:])


def test_a_flip_is_a_tie_and_flagged(project, server):
    project.write_suite(RUBRIC)
    server.script = model(judging=judge_with(lambda position, _: 5 if position == 1 else 2))
    result = project.result_of()
    assert (result["improvement"]["breakdown"]["overall"], result["verdict"]["passed"]) == (
        0,
        False,
    )
    assert result["prompts"][0]["inconsistent_runs"] == 1
    assert any("Counted as ties" in warning for warning in result["warnings"])


def test_overhead_alone_never_makes_a_skill_worse(project, server):
    project.write_suite(*[RUBRIC] * 8)
    stumbling = working(Call("read_file", {"path": "missing"}))

    def answering(request):
        time.sleep(0.05 * len(request.tool_results))
        return stumbling(request)

    server.script = model(answering, judge_with(lambda *_: 4))
    verdict = project.result_of("--fail-on", "worse")["verdict"]
    assert verdict["lead"] < -verdict["margin"] and verdict["p_value"] < 0.05
    assert (verdict["decision"], verdict["gate"]["passed"]) == ("inconclusive", True)
    server.script = model(answering, by_expertise(2, 4))
    assert project.result_of("--judge-model", "opus")["verdict"]["decision"] == "worse"


def test_breaking_a_case_fails_the_skill_unless_that_is_allowed(project):
    project.write_suite(
        EXPERT, EXPERT, {"assertions": [{"type": "output_contains", "value": "plain"}]}
    )
    result = project.result_of()
    assert result["verdict"]["lead"] > 0.1 and result["verdict"]["passed"] is False
    assert "fails 1 case (3)" in result["diagnosis"][0]
    assert project.result_of("--no-require-completion")["verdict"]["passed"] is True
    assert not project.result_of("--no-require-completion", "--min-improvement", "0.9")["verdict"][
        "passed"
    ]


def test_prose_assertions_pass_or_fail_each_with_a_quote(project, server):
    case = {
        "prompt": "Question?",
        "expected_output": "GOLD-MARK",
        "assertions": ["Is thorough", "Cites a source"],
    }
    project.write("skill/evals/evals.json", json.dumps({"evals": [case]}))

    def judging(request):
        reply = json.loads(fair_judge(request).text)
        if "assertion_2" in reply:
            reply["assertion_2"] |= {"holds": True, "quote": "See page 12."}
        return request.answer(reply)

    server.script = model(judging=judging)
    result = project.result_of()
    thorough, cites = result["prompts"][0]["checks"]
    assert thorough["pass_rate"] == {"A": 1, "B": 0}
    assert thorough["evidence"]["A"] == 'Because. "A thorough answer: E"'
    assert "not found in the response" in cites["evidence"]["A"]
    assert result["improvement"]["breakdown"]["rubric"] == 0.5
    assert all("GOLD-MARK" in request.text for request in server.judge_requests[1:])
    assert not any("GOLD-MARK" in request.text for request in server.answer_requests)


def test_the_judge_sees_files_and_tool_calls_but_not_which_arm_had_the_skill(project, server):
    fixtures = [{"path": name, "content": f"{name} text"} for name in ("kept.txt", "edited.txt")]
    project.write_suite({"setup": {"files": fixtures}, **RUBRIC})
    server.script = model(
        working(
            Call("read_file", {"path": "references/rules.md"}),
            Call("edit_file", {"path": "edited.txt", "old": "text", "new": "anew"}),
        )
    )
    project.result_of()
    shown = "\n".join(text for _, text in responses_shown(server.judge_requests[1]))
    assert "[File written: edited.txt]\nedited.txt anew" in shown and "kept.txt" not in shown
    assert 'edit {"path": "edited.txt"' in shown
    assert not any(word in shown for word in ("skill", "tidy", "rules.md", "REFERENCE-MARK"))


def test_giving_up_loses_whatever_the_judge_says(project, server):
    project.write_suite(RUBRIC)
    server.script = model(judging=judge_with(lambda _, text: 5 if "no answer" in text else 1))
    assert project.result_of("--max-turns", "1")["improvement"]["score"] == -0.85


def test_a_skill_that_must_stay_unloaded_is_shown_but_not_scored(project, server):
    project.write_suite({"expect_activation": False, **EXPERT})
    result = project.result_of()
    activation = result["prompts"][0]["checks"][1]
    assert (activation["scored"], activation["pass_rate"]) == (False, {"A": 0, "B": None})
    assert result["improvement"]["breakdown"]["completion"] == 1


def test_the_bootstrap_is_seeded_and_near_the_normal_interval():
    generator = random.Random(1)
    values = [generator.gauss(0, 1) for _ in range(100)]
    low, high = bootstrap(values, 0.95)
    assert (low, high) == bootstrap(values, 0.95)
    assert high - low == pytest.approx(2 * 1.96 / 10, rel=0.15)
    assert bootstrap([1], 0.95) is None


@pytest.mark.parametrize(
    ("wanted", "judging", "said"),
    [
        ("expert", by_expertise(4, 4), "hard checks differ"),
        ("plain", fair_judge, "opposite directions"),
    ],
)
def test_the_score_cannot_overrule_the_hard_checks(project, server, wanted, judging, said):
    project.write_suite(*[{"assertions": [{"type": "output_contains", "value": wanted}]}] * 8)
    server.script = model(judging=judging)
    verdict = project.result_of("--min-improvement", "0.2")["verdict"]
    assert verdict["decision"] == "inconclusive" and said in verdict["message"]
