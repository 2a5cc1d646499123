import json

import pytest

from tests.harness.model_server import Call, Say
from tests.harness.scripts import GOOD, fair_judge, model, responses_shown, working


def advice_for(project, server, expert_scores, practices=4):
    def judging(request):
        reply = fair_judge(request)
        cards = json.loads(reply.text)
        for n, (_, text) in enumerate(responses_shown(request), 1):
            if "EXPERT" in text:
                cards[f"response_{n}"] |= expert_scores(request) | {"reason": "It skips the join."}
        if "reason" in cards:
            cards |= {"claude_centric_design": practices, "reason": "The trigger is vague."}
        return request.answer(cards)

    server.script = model(judging=judging)
    return "\n".join(project.eval("--json", "--metric", "quality").json["recommendations"])


def test_a_pattern_of_dimensions_gets_its_advice(project, server):
    advice = advice_for(project, server, lambda _: {"domain_depth": 3})
    assert "Domain depth scores 3.0 against 5.0 for actionability" in advice
    assert "only an insider knows" in advice


def test_the_worst_case_comes_with_the_judges_reason(project, server):
    poor = dict.fromkeys(["actionability", "specificity", "domain_depth"], 1)
    advice = advice_for(project, server, lambda r: poor if "Question 4" in r.text else {})
    assert "Read case 4" in advice and "It skips the join." in advice


def test_weak_practices_and_high_cost_are_named(project, server):
    advice = advice_for(project, server, lambda _: {}, practices=2)
    assert "Claude centric design scores 2.0" in advice and "The trigger is vague." in advice
    assert "costs 3.0 times as much" in advice
    assert "Read case" not in advice and "Domain depth" not in advice


@pytest.mark.parametrize("reads", [True, False])
def test_file_reads_are_blamed_only_if_there_were_any(project, server, reads):
    loading = working(*[Call("read_file", {"path": "references/rules.md"})] * reads)
    server.script = model(lambda r: Say(GOOD) if isinstance(reply := loading(r), Say) else reply)
    advice = " ".join(project.eval("--json").json["recommendations"])
    assert "times as much" in advice and ("Each file opened" in advice) == reads
