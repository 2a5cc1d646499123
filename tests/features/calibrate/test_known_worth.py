"""`calibrate --judge`, with scripted judges of known habits."""

from skillverdict.features.calibrate.known_worth import read_pack
from tests.harness.model_server import Fail
from tests.harness.scripts import judge_with, model

JUDGE = "calibrate", "--judge", "--run-dir", "run", "--json"


def test_the_pack_is_large_enough_to_decide_on_each_skill():
    pack = read_pack()
    assert len(pack) >= 12 and len({known.kind for known in pack}) >= 11
    assert all(len(known.inputs.suite.cases) >= 6 for known in pack)


def test_a_judge_that_goes_by_length_is_caught_in_the_stated_number_of_calls(project, server):
    server.script = model(judging=judge_with(lambda _, text: min(1 + len(text) // 300, 5)))
    stated = sum(call["count"] for call in project.run(*JUDGE, "--dry-run").json["calls"])
    assert not server.requests
    found = project.run(*JUDGE).json
    assert found["calls"] == stated == len(server.judge_requests) and not server.answer_requests
    assert {"padding", "readers", "private-facts"} <= set(found["kinds_wrong"])
    assert "tool-evidence" not in found["kinds_wrong"]
    assert "Kinds that it gets wrong" in project.run(*JUDGE[:-1]).out
    assert len(server.requests) == stated and not (project.root / "results").exists()


def test_a_judge_whose_calls_fail_is_neither_right_nor_wrong(project, server):
    server.script = lambda _: Fail(400)
    ran = project.run(*JUDGE)
    assert (ran.code, ran.json["kinds_wrong"]) == (3, [])
    assert {skill["is_right"] for skill in ran.json["skills"]} == {None}
