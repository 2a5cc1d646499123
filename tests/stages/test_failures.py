"""An error is never a score; running out of time or turns is."""

import time

import pytest

from tests.harness.model_server import Call, Drop, Fail, Say, Tokens
from tests.harness.scripts import GOOD, agent, judge_with, model


def failing_on(*questions):
    return model(lambda r: Fail(500) if any(q in r.text for q in questions) else agent(r))


def test_a_fifth_of_the_pairs_may_be_lost(project, server):
    project.write_prompts(10)
    server.script = failing_on("Question 1?", "Question 2?")
    ran = project.eval("--json")
    assert (ran.code, ran.json["verdict"]["lead"], ran.json["verdict"]["sample_size"]) == (0, 1, 8)
    assert ran.json["losses"] == {
        "planned_pairs": 10,
        "lost_pairs": 2,
        "by_origin": {"provider": 2},
    }
    assert (ran.json["metadata"]["evaluated"], ran.json["metadata"]["failed"]) == (8, 2)
    assert ran.json["prompts"][0]["variant_a"]["quality_total"] is None
    assert ran.json["performance"]["A"]["success_rate"] == 0.8


def test_more_than_a_fifth_is_no_measurement(project, server):
    project.write_prompts(10)
    server.script = failing_on("Question 1?", "Question 2?", "Question 3?")
    ran = project.eval("--json")
    verdict = ran.json["verdict"]
    assert (ran.code, verdict["decision"], verdict["winner"]) == (3, "inconclusive", None)


@pytest.mark.parametrize("backend", ["anthropic", "openai"])
@pytest.mark.parametrize(
    ("failure", "advice"),
    [
        (Fail(401), "Check the key"),
        (Fail(404), "Check the model's name"),
        (Fail(429, "insufficient_quota"), "Add credit"),
    ],
)
def test_a_bad_key_or_model_stops_the_run_at_once(project, server, backend, failure, advice):
    server.script = lambda _: failure
    ran = project.eval("--backend", backend, "--concurrency", "2")
    assert ran.code == 3 and advice in ran.out
    assert len(server.requests) <= 2


def test_a_provider_that_stays_down_is_left_alone(project, server):
    project.write_prompts(30)
    server.script = model(lambda _: Fail(500))
    assert project.eval("--concurrency", "1").code == 3
    assert len(server.answer_requests) == 8 * 3


@pytest.mark.parametrize("backend", ["anthropic", "openai"])
def test_one_layer_retries_and_honours_retry_after(project, server, backend):
    project.write_prompts(1)
    server.script = lambda r: Fail(500, retry_after=0.3) if r.tool_results else agent(r)
    project.eval("--backend", backend, "--perspective", "cost", CLOCK_SPEED=None)
    first, second, third = (request.at for request in server.requests if request.tool_results)
    assert min(second - first, third - second) >= 0.3
    assert len(server.requests) == 5, "the turn before the failure is not repeated"
    failed = next(trial for trial in project.records("run/trials.jsonl") if trial["error"])
    assert len(failed["usage"]) == 1, "and it is on the bill"


def test_a_dropped_connection_is_tried_again(project, server):
    project.write_prompts(1)
    server.script = lambda r: Drop() if r is server.requests[0] else agent(r)
    assert project.eval("--json", "--perspective", "cost").json["losses"]["lost_pairs"] == 0


def test_a_silent_provider_is_an_error_not_a_failed_task(project, server):
    project.write_prompts(1)
    server.script = model(lambda r: server.hang() if r.tool_results else agent(r))
    ran = project.eval("--json", "--timeout", "1", "--retries", "0")
    assert (ran.code, ran.json["losses"]["by_origin"]) == (3, {"provider": 1})


@pytest.mark.parametrize(
    ("limit", "pause", "said"),
    [(["--max-turns", "3"], 0, "out of turns"), (["--timeout", "2"], 0.3, "out of time")],
)
def test_an_agent_that_gives_up_has_failed_the_task(project, server, limit, pause, said):
    def dithering(request):
        time.sleep(pause)
        return Call("load_skill", {"name": "tidy-sql"}) if "Tidies" in request.text else Say(GOOD)

    server.script = model(dithering, judge_with(lambda *_: 4))
    ran = project.eval("--json", "--concurrency", "12", *limit)
    assert (ran.code, ran.json["verdict"]["decision"]) == (0, "worse")
    assert ran.json["averages"]["variant_a"]["quality_total"] == 4
    assert any(said in warning for warning in ran.json["warnings"])


def test_giving_up_is_not_a_saving(project, server):
    cheap = Call("load_skill", {"name": "tidy-sql"}, Tokens(10, 0, 1))
    server.script = lambda request: cheap if "Tidies" in request.text else Say(GOOD)
    verdict = project.eval("--json", "--perspective", "cost", "--max-turns", "1").json["verdict"]
    assert verdict["lead"] == 0


def test_cut_off_answers_are_graded_and_flagged(project, server):
    server.script = model(lambda _: Say("Half an", cut_off=True))
    result = project.eval("--json", MAX_TOKENS="77").json
    assert {request.body["max_tokens"] for request in server.answer_requests} == {77}
    assert result["losses"]["lost_pairs"] == 0
    assert any("6 of 6 responses hit the token limit" in warning for warning in result["warnings"])


def test_an_empty_reply_is_an_error(project, server):
    server.script = model(lambda r: agent(r) if "Tidies" in r.text else Say(""))
    assert project.eval("--json", "--retries", "0").json["losses"]["by_origin"] == {"provider": 6}


def test_a_reply_cut_off_before_any_text_passes_no_check(project, server):
    check = "{type: output_not_contains, value: oops}"
    project.write("prompts.txt", f"scenarios:\n- {{prompt: Question, assertions: [{check}]}}")
    server.script = lambda _: Say("", cut_off=True)
    ran = project.eval("--json", "--metric", "checks")
    assert (ran.code, ran.json["averages"]["variant_a"]["checks_passed"]) == (3, None)
