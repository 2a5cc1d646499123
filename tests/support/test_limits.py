"""Each limit of docs/limits.md, from the command line."""

import json
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.harness.model_server import Call, Say
from tests.harness.scripts import PLAIN, model, working

MIB = 2**20


def refusal(ran):
    assert ran.code == 2 and "Fix:" in ran.err, ran.err
    return ran.err


def make_sparse(path, size):
    path.touch()
    os.truncate(path, size)


@pytest.mark.parametrize("file", ["prompts.txt", "skill/SKILL.md", "skillverdict.yaml"])
def test_a_text_file_over_20_mib_is_refused(project, file):
    make_sparse(project.root / file, 20 * MIB + 1)
    assert f"{file}: is over 20 MiB" in refusal(project.eval())


def test_a_file_without_an_end_is_refused(project):
    assert "is over 20 MiB" in refusal(project.eval("--prompts", "/dev/zero"))


def nested(levels, inner="1"):
    return "[" * levels + inner + "]" * levels


def chained(count, value):
    """Anchors, each of which holds the one before as `value` says."""
    lines = (f"a{n + 1}: &a{n + 1} {value.replace('*', f'*a{n}')}" for n in range(count))
    return "\n".join(["a0: &a0 x", *lines])


@pytest.mark.parametrize(
    ("file", "content", "said"),
    [
        ("cases.json", nested(102), "is nested over 100 levels"),
        ("cases.json", nested(100_000), "is nested over 100 levels"),
        ("cases.yaml", nested(100_000), "is nested over 100 levels"),
        ("cases.yaml", chained(20, nested(90, "*")), "is nested over 100 levels"),
        ("cases.yaml", chained(40, "[*, *]"), "expands to over 1,000,000 values"),
        ("cases.yaml", f"a: &a {'x' * MIB}\nb: [{'*a, ' * 50}]", "over 50,000,000 characters"),
        ("cases.csv", f"prompt,should_trigger\n{'x' * 131_073},true", "larger than field limit"),
    ],
    ids=["json", "deep json", "yaml", "deep aliases", "many aliases", "long aliases", "csv cell"],
)
def test_a_document_past_a_limit_is_refused(project, file, content, said):
    project.write(file, content)
    message = refusal(project.eval("--prompts", file))
    assert said in message and f"{file}:" in message


def test_a_document_just_within_the_limits_is_read(project):
    project.write("cases.json", f'[{{"prompt": "One", "trap": {nested(98)}}}]')
    assert project.eval("--prompts", "cases.json", "--dry-run").code == 0


def test_a_skill_may_hold_2000_files_and_folders(project):
    for number in range(2_000 - 2):
        (project.root / f"skill/{number}").touch()
    assert project.eval("--dry-run").code == 0
    project.write("skill/one-more", "")
    assert "skill: holds over 2,000 files" in refusal(project.eval())


def test_a_skill_or_fixture_over_50_mib_is_refused(project):
    project.write_suite({"setup": {"files": [{"path": "a", "source": "large"}]}}, path="eval.yaml")
    make_sparse(project.root / "skill/large", 50 * MIB + 1)
    assert "skill: holds over 2,000 files or 50 MiB" in refusal(project.eval())
    assert "under 50 MiB" in refusal(project.eval("--prompts", "eval.yaml"))


def test_a_suite_of_over_100_000_cases_is_refused(project):
    project.write_prompts(100_001)
    assert "prompts.txt: holds over 100,000 cases" in refusal(project.eval())


def test_a_fixture_counts_once_for_each_case_that_gets_it(project):
    case = {"setup": {"files": [{"path": "a", "source": "large"}]}}
    project.write_suite(*[case] * 1_000, path="eval.yaml")
    make_sparse(project.root / "large", 50 * MIB)
    assert "over 500 MiB of fixtures" in refusal(project.eval("--prompts", "eval.yaml"))


def test_folders_nested_over_100_levels_are_refused(project):
    project.write(f"skill/{'a/' * 101}file", "")
    for ran in (project.eval(), project.run("lint", ".")):
        assert "is nested over 100 folders deep" in refusal(ran)


@pytest.mark.parametrize(
    ("links", "said"),
    [
        ({"a": "b", "b": "a"}, "skill/a: is a broken link"),
        ({"references/up": ".."}, "up: is a link to a folder above itself"),
    ],
)
def test_a_link_loop_in_a_skill_is_refused_and_a_search_passes_it_by(project, links, said):
    for link, target in links.items():
        (project.root / "skill" / link).symlink_to(target)
    assert said in refusal(project.eval())
    assert len(project.run("lint", ".", "--json").json["skills"]) == 1


@pytest.mark.parametrize("flag", ["--baseline", "--prompts", "--run-dir"])
def test_a_link_loop_on_the_command_line_is_refused(project, flag):
    (project.root / "loop").symlink_to("loop")
    assert "loop" in refusal(project.eval(flag, "loop"))


def test_links_that_multiply_count_against_the_files(project):
    for level in range(13):  # with over 20 links in a path, Linux at times reports a loop
        (project.root / f"skill/{level}").mkdir()
        for name in "ab" if level else "":
            (project.root / f"skill/{level - 1}/{name}").symlink_to(f"../{level}")
    assert "holds over 2,000 files" in refusal(project.eval())


def events_after(project, server, command):
    project.write_prompts(1)
    server.script = model(working(Call("bash", {"command": command})))
    project.eval("--shell", "host")
    return project.records("run/traces/1-A-1.jsonl")


def test_a_command_that_floods_is_stopped_and_its_output_clipped(project, server):
    *_, kept = (e for e in events_after(project, server, "yes") if e["type"] == "tool_result")
    (shown,) = (r.tool_results[1] for r in server.requests if r.tool_results[1:])
    assert shown.startswith("It printed too much") and "characters left out" in shown
    assert (round(len(shown), -3), round(len(kept["content"]), -3)) == (100_000, 100_000)


def test_a_trace_holds_only_so_much_of_the_files_written(project, server):
    command = "seq 50000 > 0; for n in $(seq 1100); do echo x > $n; done"
    written = [e for e in events_after(project, server, command) if e["type"] == "file.written"]
    assert (len(written), sum("content" in event for event in written)) == (1_000, 100)
    assert round(len(written[0]["content"]), -3) == 40_000


def test_a_judge_sees_the_start_and_end_of_a_huge_answer(project, server):
    project.write_prompts(1)
    server.script = model(lambda r: Say(f"<{'x' * 299_998}>" if "Tidies" in r.text else PLAIN))
    project.eval()
    shown = server.judge_requests[-1].text
    assert "<x" in shown and "x>" in shown and "[200,000 characters left out]" in shown


def task_of(project, adapter, entrypoint):
    spec = {"id": "large", "version": "1.0.0", "adapterType": adapter, "entrypoint": entrypoint}
    project.write("large/skill.json", json.dumps(spec))
    project.write(
        "tasks.json", '[{"inputData": {}, "expectedOutput": "a", "evaluator": "contains"}]'
    )
    ran = project.run("bench", "--skills", "large", "--tasks", "tasks.json", "--json")
    return ran.json["reports"][0]["tasks"][0]


def test_an_executable_skill_whose_output_is_too_deep_has_failed(project):
    project.write("large/out", f'{{"jsonrpc": "2.0", "id": 1, "result": {nested(700)}}}')
    task = task_of(project, "subprocess", "cat out")
    assert task["status"] == "error" and "nested over 100 levels" in task["detail"]


def test_an_http_skill_whose_reply_is_over_16_mib_has_failed(project):
    class Service(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"a" * (16 * MIB + 1))

    with HTTPServer(("127.0.0.1", 0), Service) as service:
        threading.Thread(target=service.handle_request, daemon=True).start()
        task = task_of(project, "http", f"http://127.0.0.1:{service.server_port}")
    assert task["status"] == "error" and "over 16 MiB" in task["detail"]
