import random
import shutil
from fnmatch import fnmatchcase

import pytest

from skillverdict.support.parsing.patterns import glob_matches
from tests.harness.model_server import Call, Say
from tests.harness.project import KEY
from tests.harness.scripts import model, working

WRITE = Call("write_file", {"path": "out/report.csv", "content": "Total,42"})

needs_sandbox = pytest.mark.skipif(not shutil.which("bwrap"), reason="bubblewrap is not installed")


def rates(project, *arguments):
    checks = project.result_of(*arguments)["prompts"][0]["checks"]
    return [(check["pass_rate"]["A"], check["pass_rate"]["B"]) for check in checks]


def tool_results(project):
    return [
        event for event in project.records("run/skill/traces/1-A-1.jsonl") if "status" in event
    ][1:]


def command(line, **expected):
    return {"type": "run_command_and_assert", "command_to_run": line, **expected}


def test_every_check_can_pass_and_fail(project, server):
    expected = [
        ({"type": "output_contains", "value": "expert"}, (1, 0)),
        ({"type": "output_not_contains", "value": "expert"}, (0, 1)),
        ({"type": "output_matches", "pattern": r"(?<word>thorough)\s+ANSWER"}, (1, 0)),
        ({"type": "output_not_matches", "pattern": "^a plain"}, (1, 0)),
        ({"type": "file_exists", "path": "**/*.csv"}, (1, 0)),
        ({"type": "file_exists", "path": "*.csv"}, (0, 0)),
        ({"type": "file_not_exists", "path": "out/*"}, (0, 1)),
        ({"type": "file_contains", "path": "out/*.{csv,tsv}", "value": "Total"}, (1, 0)),
        ({"type": "file_contains", "path": "out/*", "value": "total"}, (0, 0)),
        ({"type": "file_not_contains", "path": "out/*", "value": "43"}, (1, 0)),
        ({"type": "exit_success"}, (1, 1)),
    ]
    limits = {
        "expect_tools": ["create"],
        "reject_tools": ["Write"],
        "max_turns": 1,
        "max_tokens": 1050,
    }
    project.write_suite({"assertions": [check for check, _ in expected], **limits})
    server.script = model(working(WRITE))
    assert rates(project) == [rate for _, rate in expected] + [(1, 0), (0, 1), (0, 1), (0, 1)]


def test_a_pattern_that_runs_away_is_stopped_and_is_no_score(project, server):
    runaway = {"type": "output_not_matches", "pattern": "^(a|a)+$"}
    project.write_suite({"assertions": [runaway, {"type": "exit_success"}]})
    server.script = model(lambda r: Say("a" * 60 + "!" if "Tidies" in r.text else "b"))
    result = project.result_of("--metric", "checks")
    assert result["prompts"][0]["checks"][0]["pass_rate"] == {"A": None, "B": 1}
    assert result["verdict"]["lead"] == 0
    assert any("ran away" in warning for warning in result["warnings"])


def test_writing_stays_in_the_workspace(project, server):
    project.write_suite({"rubric": ["Is good"]})
    paths = "../up.txt", str(project.home / "up.txt"), "nul\0.txt"
    server.script = model(working(*(Call("write_file", {"path": p, "content": ""}) for p in paths)))
    project.result_of()
    assert [result["status"] for result in tool_results(project)] == ["denied"] * 3
    assert not (project.home / "up.txt").exists()


def test_with_the_shell_off_nothing_runs_and_the_report_names_the_flag(project, server):
    touch = f"touch '{project.home}/ran'"
    project.write_suite(
        {"assertions": [command(touch), {"type": "exit_success"}]},
        {"setup": {"commands": [touch]}, "rubric": ["Is good"]},
    )
    server.script = model(working(Call("bash", {"command": touch})))
    result = project.result_of()
    assert not (project.home / "ran").exists()
    assert result["prompts"][0]["checks"][0]["pass_rate"] == {"A": None, "B": None}
    assert sum("--shell sandbox or host" in warning for warning in result["warnings"]) == 3


@pytest.mark.parametrize("shell", ["host", pytest.param("sandbox", marks=needs_sandbox)])
def test_commands_set_up_work_and_check(project, server, shell):
    project.write_suite(
        {
            "setup": {"commands": ["echo 6 > number"]},
            "assertions": [
                command("cat", command_arguments="answer", expected_std_output_matches="^42$"),
                command(
                    "touch built; echo no >&2; exit 3",
                    expected_exit_code=3,
                    expected_std_error_contains="no",
                ),
                command("sleep 30", command_timeout=0.2),
                {"type": "file_exists", "path": "built"},
            ],
        }
    )
    server.script = model(
        working(Call("bash", {"command": "echo $(($(cat number) * 7)) > answer; env"}))
    )
    assert rates(project, "--shell", shell) == [(1, 0), (1, 1), (0, 0), (0, 0)]
    assert not any(KEY in request.text for request in server.requests)


@needs_sandbox
def test_the_sandbox_hides_the_suite_the_home_and_the_network(project, server):
    project.write_suite({"rubric": ["Is good"]})
    attempts = (
        f"cat '{project.root}/skill/tests/eval.yaml'",
        f"touch '{project.home}/escaped'",
        f"echo > /dev/tcp/127.0.0.1/{server.server_port}",
        "touch ../scratch/skills/tidy-sql/new",
        "cat ../scratch/skills/tidy-sql/references/rules.md",
    )
    server.script = model(working(*(Call("bash", {"command": each}) for each in attempts)))
    project.result_of("--shell", "sandbox")
    assert [result["status"] for result in tool_results(project)] == ["error"] * 4 + ["success"]


def test_a_sandbox_that_cannot_confine_refuses_to_run(project, server):
    project.write_suite({"rubric": ["Is good"]})
    ran = project.eval_suites("--shell", "sandbox", PATH=str(project.home))
    assert ran.code == 2 and "cannot confine" in ran.err and not server.requests


def test_a_failed_set_up_command_is_an_error_before_the_call(project, server):
    project.write_suite({"setup": {"commands": ["echo broken >&2; false"]}, "rubric": ["Is good"]})
    result = project.result_of("--shell", "host")
    assert result["losses"]["by_origin"] == {"harness": 1} and not server.answer_requests


def test_a_case_has_its_own_timeout(project, server):
    project.write_suite({"timeout": 1, "rubric": ["Is good"]})
    server.script = model(working(Call("bash", {"command": "sleep 60"})))
    assert project.result_of("--shell", "host")["averages"]["variant_a"]["completion_rate"] == 0


def test_globs_agree_with_fnmatch_part_by_part():
    generator = random.Random(1)
    for _ in range(2000):
        parts = generator.choices(
            ["*", "a*", "?", "*.c", "[ab]", "[!a]", "a+"], k=generator.randint(1, 2)
        )
        names = generator.choices(["a", "b", "ab", "x.c", "a+"], k=generator.randint(1, 2))
        expected = len(parts) == len(names) and all(map(fnmatchcase, names, parts))
        assert glob_matches("/".join(parts), "/".join(names)) == expected
        assert glob_matches(f"**/{parts[-1]}", "/".join(names)) == fnmatchcase(names[-1], parts[-1])


def test_reading_the_skill_is_no_tool_use_and_a_missing_program_is_no_score(project, server):
    checks = [
        command("no-such-program"),
        command("./no-such-script"),
        {"type": "file_exists", "path": ".claude/*"},
    ]
    project.write_suite({"assertions": checks, "reject_tools": ["view"]})
    steps = (
        Call("read_file", {"path": "references/rules.md"}),
        Call("write_file", {"path": ".claude/a", "content": ""}),
    )
    server.script = model(working(*steps))
    assert rates(project, "--shell", "host") == [(None, None), (0, 0), (1, 0), (1, 1)]
