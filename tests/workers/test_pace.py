"""How many calls go at once, and what happens when the provider cannot keep up."""

import threading
import time

import pytest

from tests.harness.model_server import Fail, Say
from tests.harness.scripts import GOOD, agent, model, responses_shown, wait_until

SPEED = 30


def overloaded_for(seconds, server, status=529):
    def script(request):
        is_down = (request.at - server.requests[0].at) * SPEED < seconds
        return Fail(status, retry_after=None) if is_down else model()(request)

    return script


@pytest.mark.parametrize("status", [529, 429])
def test_two_minutes_of_overload_lose_no_pair(project, server, status):
    project.write_prompts(20)
    server.script = overloaded_for(120, server, status)
    ran = project.eval("--json", CLOCK_SPEED=str(SPEED))
    assert (ran.code, ran.json["losses"]["lost_pairs"]) == (0, 0)
    assert "All calls pause" in ran.err and "answers again" in ran.err
    refused = len(server.requests) - (20 * 4 + 42)
    assert refused <= 32 + 10, "one call probes while the others wait"
    assert ran.json["performance"]["B"]["latency_p50_seconds"] < 120 / SPEED, (
        "waiting is not latency"
    )


def test_an_outage_is_given_up_after_ten_minutes(project, server):
    server.script = lambda _: Fail(529)
    ran = project.eval(CLOCK_SPEED="300")
    assert ran.code == 3 and "over ten minutes" in ran.out and len(server.requests) < 14 + 40


def test_one_request_that_is_always_refused_loses_its_pair_alone(project, server):
    server.script = lambda r: Fail(503) if "Question 1?" in r.text else model()(r)
    ran = project.eval("--json", "--concurrency", "4", CLOCK_SPEED="200")
    assert (ran.code, ran.json["losses"]["lost_pairs"]) == (0, 1)


class Crowd:
    """Counts the requests that are in the server at once."""

    def __init__(self, script, room=1_000):
        self.script, self.room, self.now, self.most, self.refused = script, room, 0, 0, 0
        self._lock = threading.Lock()

    def __call__(self, request):
        with self._lock:
            if self.now >= self.room:
                self.refused += 1
                return Fail(429)
            self.now += 1
            self.most = max(self.most, self.now)
        time.sleep(0.05)
        with self._lock:
            self.now -= 1
        return self.script(request)


def test_a_rate_limit_narrows_the_run(project, server):
    project.write_prompts(15)
    server.script = crowd = Crowd(model(), room=3)
    assert project.eval("--json", "--load", "force").json["losses"]["lost_pairs"] == 0
    assert 0 < crowd.refused < len(server.requests) * 0.6


@pytest.mark.parametrize(("flags", "most"), [(["--concurrency", "2"], 2), (["--budget", "9"], 4)])
def test_a_cap_and_a_budget_hold_the_width_down(project, server, flags, most):
    server.script = crowd = Crowd(model())
    project.eval(*flags)
    assert 0 < crowd.most <= most


def test_all_responses_start_at_once_and_a_pair_is_judged_when_it_is_whole(project, server):
    project.write_prompts(10)
    everyone = threading.Barrier(20, timeout=30)

    def answering(request):
        everyone.wait()
        if "Question 10" in request.text:
            wait_until(lambda: len(list(filter(responses_shown, server.requests))) == 18)
        return Say(GOOD)

    server.script = model(answering)
    assert (
        project.eval("--json", "-b", "openai", "--retries", "0").json["losses"]["lost_pairs"] == 0
    )


@pytest.fixture(params=["openai", "anthropic"])
def one_at_a_time(request, project, server):
    turn = threading.Lock()

    def script(request):
        with turn:
            time.sleep(0.1)
        return agent(request)

    server.script = script
    project.env["SKILLVERDICT_BACKEND"] = request.param


def test_waiting_in_a_servers_queue_is_no_timeout(project, one_at_a_time):
    project.write_prompts(12)
    result = project.eval(
        "--json", "--perspective", "cost", "--timeout", "2.2", "--retries", "0"
    ).json
    assert [arm["success_rate"] for arm in result["performance"].values()] == [1, 1]


def test_times_from_a_queue_never_decide(project, server, one_at_a_time):
    project.eval("--perspective", "cost")
    assert project.run("verdict", "run", "--metric", "latency").code == 3
    server.script = crowd = Crowd(agent)
    ran = project.eval("--json", "--perspective", "performance", "--concurrency", "8")
    assert (ran.code, crowd.most) == (0, 1)
