"""Executable skills, on real child processes, HTTP servers and MCP servers."""

import json
import shutil
import socket
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import psutil
import pytest

from tests.harness.model_server import Fail
from tests.harness.project import KEY, REPOSITORY
from tests.harness.scripts import judge_with, wait_until

CALCULATOR = REPOSITORY / "examples/calculator"
REPLY = 'print(json.dumps({"jsonrpc": "2.0", "id": 1, "result": %s}), flush=True)'
ECHO = REPLY % "params"


def write_skill(project, name, code="", **spec):
    usual = {
        "id": name,
        "version": "1.0.0",
        "adapterType": "subprocess",
        "entrypoint": "python3 skill.py",
    }
    project.write(f"skills/{name}/skill.json", json.dumps(usual | spec))
    reading = "" if "adapterType" in spec else 'params = json.loads(input())["params"]\n'
    project.write(
        f"skills/{name}/skill.py", f"import json, os, subprocess, sys, time\n{reading}{code}"
    )


def task(data="hi", expected="hi", **more):
    return {"inputData": {"result": data}, "expectedOutput": expected, **more}


def bench(project, tasks, *arguments, **env):
    project.write("tasks.json", json.dumps(tasks))
    return project.run("bench", "--tasks", "tasks.json", "--json", *arguments, **env)


def tasks_of(ran):
    return ran.json["reports"][0]["tasks"]


def leftovers(project):
    return [
        p
        for p in psutil.process_iter(["cwd"])
        if (p.info["cwd"] or "").startswith(str(project.temp))
    ]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.parametrize("template", ["python_script", "mcp_tool", "http_request"])
def test_a_created_skill_passes_its_starter_benchmark(project, template):
    url = f"http://127.0.0.1:{free_port()}/invoke"
    arguments = (
        "create",
        "--name",
        "new",
        "--from-template",
        template,
        "--url",
        url,
        "--description",
        'Says "$hi"',
    )
    assert project.run(*arguments).code == 0
    server = (
        project.start(sys.executable, "skills/new/server.py")
        if template == "http_request"
        else None
    )
    try:
        assert not server or server.stdout.readline().startswith("Listening")
        ran = project.run(
            "bench",
            "--skills",
            "skills/new",
            "--benchmark",
            "skills/new/tests/basic.eval.json",
            "--exit-on-fail",
            "--json",
        )
    finally:
        if server:
            server.kill()
    assert (ran.code, tasks_of(ran)[0]["status"]) == (0, "pass")
    assert not leftovers(project) and project.run(*arguments).code == 2


def test_a_created_skill_md_is_valid_and_has_a_suite(project):
    project.run("create", "--name", "new", "--from-template", "skill_md")
    assert project.run("lint", "skills/new", "--json").json["skills"][0]["status"] == "pass"
    (skill,) = project.run("eval", "skills", "--dry-run", "--json").json["skills"]
    assert (skill["plan"]["total_prompts"], skill["plan"]["suite_diagnosis"]) == (6, [])


def test_eval_does_not_take_a_starter_benchmark_for_a_stray_suite(project):
    project.run("create", "--name", "echo", "--from-template", "python_script")
    assert project.run("eval", ".", "--dry-run", "--json").json["notes"] == []


def test_the_calculator_earns_its_score_by_computing(project):
    metrics = project.run("bench", "--skills", CALCULATOR, "--json").json["reports"][0]["metrics"]
    assert (metrics["totalTasks"], metrics["completionRate"]) == (20, 1)
    unseen = [
        {"inputData": {"expression": text}, "expectedOutput": 1591}
        for text in ("37*43", "__import__('os')")
    ]
    assert [
        each["status"] for each in tasks_of(bench(project, unseen, "--skills", CALCULATOR))
    ] == ["pass", "error"]


def test_the_bundled_benchmarks(project):
    listed = project.run("bench", "--list", "--json").json["benchmarks"]
    assert {each["id"]: each["tasks"] for each in listed} == {
        "coding-easy": 20,
        "skill-quality": 5,
        "web-search-basic": 8,
    }


@pytest.mark.parametrize(
    ("code", "status", "said"),
    [
        (f"print('starting {{'); print('{{\"id\": 7}}'); print('log', end=''); {ECHO}", "pass", ""),
        ('print(json.dumps({"id": 1, "result": params}, indent=2))', "pass", ""),
        (
            f"subprocess.Popen(['sleep', '99'], start_new_session=True); {ECHO}; time.sleep(99)",
            "pass",
            "",
        ),
        ("subprocess.Popen(['sleep', '99']); time.sleep(99)", "timeout", "no reply within"),
        ("raise KeyError('oops')", "error", "KeyError: 'oops'"),
        ("while True: print('x' * 100000)", "error", "printed too much"),
        (
            'print(json.dumps({"id": 1, "error": {"code": 1, "message": "no luck"}}))',
            "error",
            "no luck",
        ),
        (REPLY % '{"result": 1}', "error", "does not fit its outputSchema"),
    ],
    ids=[
        "logs",
        "indented",
        "stays alive",
        "hangs",
        "crashes",
        "floods",
        "error reply",
        "bad output",
    ],
)
def test_a_misbehaving_skill_is_handled_and_leaves_no_process(project, code, status, said):
    write_skill(project, "odd", code, outputSchema={"properties": {"result": {"type": "string"}}})
    (result,) = tasks_of(bench(project, [task(timeoutMs=2000 if status == "timeout" else 30000)]))
    assert result["status"] == status and said in result["detail"]
    wait_until(lambda: not leftovers(project))


@pytest.mark.parametrize(
    ("adapter", "code", "status"),
    [
        ("custom", "def run(data):\n    print('log')\n    return data", "pass"),
        ("custom", "async def run(data):\n    return data", "pass"),
        (
            "langchain",
            "class Chain:\n    def invoke(self, data):\n        return data\nrun = Chain()",
            "pass",
        ),
        ("custom", "import re\ndef run(data):\n    re.match('(a+)+$', 'a' * 99 + '!')", "timeout"),
        ("custom", "def run(data):\n    os._exit(1)", "error"),
    ],
)
def test_python_objects(project, adapter, code, status):
    write_skill(project, "py", code, adapterType=adapter, entrypoint="skill.py:run")
    assert tasks_of(bench(project, [task(timeoutMs=1000)]))[0]["status"] == status


def test_mcp_over_streamable_http(project):
    port = free_port()
    project.run("create", "--name", "remote", "--from-template", "mcp_tool")
    code = project.read("skills/remote/server.py").replace(
        "run()", f"run('streamable-http', host='127.0.0.1', port={port})"
    )
    server = project.start(sys.executable, project.write("serve.py", code))
    write_skill(project, "remote", adapterType="mcp", entrypoint=f"http://127.0.0.1:{port}/mcp")
    try:
        wait_until(lambda: is_listening(port))
        ran = bench(
            project,
            [
                {"inputData": {"query": "hi"}, "expectedOutput": "hi"},
                {"inputData": {}, "expectedOutput": "hi"},
            ],
        )
    finally:
        server.kill()
    assert [each["status"] for each in tasks_of(ran)] == ["pass", "error"]


@pytest.mark.parametrize(
    ("auth", "header"), [("bearer", "Authorization"), ("api-key", "X-API-Key")]
)
def test_http_sends_its_key_from_the_environment_and_retries(project, auth, header):
    seen = []

    class Service(BaseHTTPRequestHandler):
        def do_POST(self):
            seen.append(
                (
                    self.headers[header],
                    json.loads(self.rfile.read(int(self.headers["Content-Length"]))),
                )
            )
            self.send_response(200 if seen[1:] else 503)
            self.end_headers()
            self.wfile.write(b'{"output": {"result": "hi"}}')

    with HTTPServer(("127.0.0.1", 0), Service) as service:
        threading.Thread(target=service.serve_forever, daemon=True).start()
        write_skill(project, "web", adapterType="http", entrypoint="/invoke")
        config = {
            "baseUrl": f"http://127.0.0.1:{service.server_port}",
            "authType": auth,
            "authTokenEnvKey": "WEB",
        }
        project.write("skills/web/adapter.config.json", json.dumps(config))
        assert "needs a key in WEB" in bench(project, [task()]).err
        assert tasks_of(bench(project, [task()], "--retries", "1", WEB=KEY))[0]["status"] == "pass"
        service.shutdown()
    assert seen[1][0].endswith(KEY) and seen[1][1] == {
        "skillId": "web",
        "version": "1.0.0",
        "input": {"result": "hi"},
    }


def test_scorers(project, server):
    write_skill(
        project,
        "echo",
        ECHO,
        inputSchema={"properties": {"result": {"type": ["string", "number"]}}},
    )
    project.write(
        "half.py", "def score(output, expected):\n    return len(output['result']) / expected['of']"
    )
    server.script = judge_with(lambda _, text: 3 if "fair" in text else 2)
    expected = [
        (task(5.0, "5"), "pass", 1),
        (task("HI"), "fail", 0),
        (task("HI", evaluator={"type": "exact_match", "caseSensitive": False}), "pass", 1),
        (task("a Cat", {"type": "contains", "keywords": ["cat", "result"]}), "fail", 0.5),
        (task("x", {"type": "schema", "schema": {"required": ["result"]}}), "pass", 1),
        (task("x", {"type": "json_schema", "schema": {"required": ["other"]}}), "fail", 0),
        (task("fair", {"type": "llm_judge", "rubric": "Is fair"}), "pass", 0.5),
        (task("poor", {"type": "llm_judge", "rubric": "Is fair"}), "fail", 0.25),
        (task("abc", {"type": "custom", "customScorerPath": "half.py", "of": 4}), "pass", 0.75),
        (task("abc", {"type": "custom", "customScorerPath": "half.py", "of": 0}), "unscored", None),
        (task(["list"]), "error", 0),
    ]
    ran = bench(project, [each for each, *_ in expected])
    assert [(each["status"], each["score"]) for each in tasks_of(ran)] == [
        tuple(rest) for _, *rest in expected
    ]
    assert (ran.json["reports"][0]["metrics"]["totalTasks"], len(server.requests)) == (10, 2)


def test_a_judge_that_is_down_is_no_score(project, server):
    write_skill(project, "echo", ECHO)
    server.script = lambda _: Fail(500)
    ran = bench(project, [task("x", {"type": "llm_judge", "rubric": "Is fair"})], "--exit-on-fail")
    assert (ran.code, ran.json["reports"][0]["metrics"]["completionRate"]) == (3, None)


@pytest.mark.parametrize(
    ("method", "score"), [("mean", 0.5), ("weighted_mean", 0.7), ("pass_at_k", 2 / 3)]
)
def test_metrics(project, method, score):
    mark = str(project.home / "ran")
    flaky = f"if params['result'] == 'once': os.mkdir({mark!r})\n{ECHO}"
    write_skill(project, "flaky", flaky)
    tasks = [task(weight=3, tags=["easy"]), task("once", "once"), task("wrong")]
    benchmark = {"tasks": tasks, "scoringMethod": method, "maxLatencyMs": 1}
    ran = bench(project, benchmark, "--runs", "2", "--concurrency", "1", "--exit-on-fail")
    report = ran.json["reports"][0]
    metrics = {
        name: report["metrics"][name]
        for name in ("completionRate", "errorRate", "consistencyScore", "compositeScore", "score")
    }
    assert metrics == pytest.approx(
        {
            "completionRate": 0.5,
            "errorRate": 1 / 6,
            "consistencyScore": 5 / 6,
            "compositeScore": 0.5,
            "score": score,
        }
    )
    assert (ran.code, report["byTag"]["easy"]["completionRate"]) == (1, 1)


@pytest.mark.parametrize(
    ("spec", "said"),
    [
        ({"id": "Bad Id"}, "`id` is not a valid id"),
        ({"version": "1"}, "write it like 1.0.0"),
        ({"adapterType": "htp"}, "did you mean `http`"),
        ({"adapterType": "http"}, "is not a URL"),
        ({"inputSchema": {"type": "thing"}}, "is no valid JSON schema"),
        ({"entrypoint": "no-such-program"}, "is not found"),
    ],
)
def test_a_broken_skill_json_is_named_and_stops_no_other(project, spec, said):
    write_skill(project, "bad", **spec)
    write_skill(project, "good", ECHO)
    ran = bench(project, [task()])
    assert ran.code == 2 and said in ran.json["broken"]["skills/bad/skill.json"]
    assert tasks_of(ran)[0]["status"] == "pass"


def test_find_select_and_diff_over_benchmarked_skills(project):
    write_skill(project, "best", ECHO, tags=["math", "ready"], description="Adds numbers")
    write_skill(project, "close", f"if params['result'] == '0': sys.exit(1)\n{ECHO}", tags=["math"])
    write_skill(project, "poor", REPLY % '"no"', tags=["text"])
    project.write_skill("skills/prose")
    project.write("tasks.json", json.dumps([task(str(n), str(n)) for n in range(8)]))
    formats = "--format", "json", "markdown", "html", "--output-dir", "out"
    ran = project.run(
        "bench",
        "--skills",
        "skills/best",
        "skills/close",
        "skills/poor",
        "--tasks",
        "tasks.json",
        "--run-dir",
        "run",
        *formats,
    )
    assert "best and close cannot be told apart" in ran.out
    assert {path.suffix for path in project.root.glob("out/*")} == {".json", ".md", ".html"}

    def found(*arguments):
        return [skill["id"] for skill in project.run("find", "--json", *arguments).json["skills"]]

    assert found() == ["best", "close", "poor", "tidy-sql"]
    assert (
        found("-t", "math", "ready"),
        found("-q", "queries"),
        found("--min-completion", "0.9"),
    ) == (["best"], ["tidy-sql"], ["best"])

    project.write("strategy.yaml", "filters: {maxErrorRate: 0.1}\nsortBy: completionRate\ntopK: 1")
    selection = project.run(
        "select", "--from", "skills", "--strategy", "strategy.yaml", "--json"
    ).json
    assert ([each["skillId"] for each in selection["selected"]], selection["topTwoDiffer"]) == (
        ["best"],
        True,
    )
    assert "errorRate of 0.125" in selection["rejected"]["skills/close/skill.json"]
    from_file = project.run(
        "select",
        "--from",
        "skills",
        "--reports",
        "run",
        "--store",
        "none.db",
        "--min-completion",
        "0.5",
        "--json",
    )
    assert (len(from_file.json["selected"]), from_file.json["topTwoDiffer"]) == (2, False)

    diff = project.run("report", "diff", "run/best", "run/poor", "--label-b", "v2").out
    assert "v2 against before: worse" in diff and "-1 ↓" in diff
    queried = project.run(
        "bench", "-q", "math", "--top-k", "1", "--tasks", "tasks.json", "--json"
    ).json
    assert (len(queried["reports"]), len(queried["selection"]["selected"])) == (2, 1)


def test_a_skill_that_never_answers_has_no_latency_to_win_with(project):
    write_skill(project, "absent", ECHO, inputSchema={"required": ["other"]})
    write_skill(project, "echo", ECHO)
    metrics = bench(project, [task()]).json["reports"][0]["metrics"]
    assert (metrics["latencyP95Ms"], metrics["compositeScore"]) == (None, 0)

    def selected(strategy):
        project.write("strategy.yaml", strategy)
        ran = project.run("select", "--from", "skills", "--strategy", "strategy.yaml", "--json")
        return ran.json["sortBy"], [each["skillId"] for each in ran.json["selected"]]

    assert selected("sortBy: latency") == ("latencyP95Ms", ["echo", "absent"])
    assert selected("filters: {maxLatencyP95Ms: 99000}") == ("compositeScore", ["echo"])


def test_a_server_that_is_not_started_is_no_score_and_a_resume_calls_it_again(project):
    project.run("create", "--name", "web", "--url", f"http://127.0.0.1:{free_port()}/invoke")
    command = "bench", "--tasks", "skills/web/tests/basic.eval.json", "--run-dir", "run", "--json"
    ran = project.run(*command)
    assert (ran.code, tasks_of(ran)[0]["status"]) == (3, "unscored")
    assert "no connection to http://127.0.0.1" in tasks_of(ran)[0]["detail"]
    assert not project.run("select", "--from", "skills", "--json").json["selected"]
    server = project.start(sys.executable, "skills/web/server.py")
    try:
        assert server.stdout.readline().startswith("Listening")
        ran = project.run(*command)
    finally:
        server.kill()
    assert (ran.code, tasks_of(ran)[0]["status"]) == (0, "pass")


def test_a_server_that_takes_the_request_and_hangs_up_has_an_error(project):
    class Service(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))

    with HTTPServer(("127.0.0.1", 0), Service) as service:
        threading.Thread(target=service.handle_request, daemon=True).start()
        url = f"http://127.0.0.1:{service.server_port}"
        write_skill(project, "web", adapterType="http", entrypoint=url)
        ran = bench(project, [task()])
    assert (ran.code, tasks_of(ran)[0]["status"]) == (0, "error")


@pytest.mark.parametrize(
    ("adapter", "entrypoint", "code", "status"),
    [
        ("langchain", "skill.py:run", "import not_installed", "unscored"),
        ("subprocess", "python3 skill.py", "import not_installed", "unscored"),
        ("mcp", "python3 skill.py", "import not_installed", "unscored"),
        ("custom", "skill.py:run", "def run(data):\n    import not_installed", "error"),
        ("subprocess", "python3 skill.py", "def run():\n    import not_installed\nrun()", "error"),
    ],
)
def test_a_missing_import_is_no_score_unless_the_skill_is_at_work(
    project, adapter, entrypoint, code, status
):
    write_skill(project, "needy", code, adapterType=adapter, entrypoint=entrypoint)
    ran = bench(project, [task()])
    assert (ran.code, tasks_of(ran)[0]["status"]) == (3 if status == "unscored" else 0, status)


@pytest.mark.skipif(not shutil.which("node", path="/usr/bin:/bin"), reason="needs Node")
@pytest.mark.parametrize(
    ("file", "code", "status"),
    [
        ("skill.js", 'require("not-installed")', "unscored"),
        ("skill.mjs", 'import "not-installed"', "unscored"),
        ("skill.js", 'function run() { require("not-installed") }; run()', "error"),
    ],
)
def test_so_is_a_missing_node_module(project, file, code, status):
    write_skill(project, "needy", entrypoint=f"node {file}")
    project.write(f"skills/needy/{file}", code)
    assert tasks_of(bench(project, [task()]))[0]["status"] == status


def test_results_count_only_for_the_version_that_earned_them(project):
    write_skill(project, "echo", ECHO)
    # The tasks, the report and the history lie in the skill's folder, but are no part of it.
    tasks, store = project.write("skills/echo/tasks.json", json.dumps([task()])), "skills/echo/h.db"
    project.run("bench", "--tasks", tasks, "-o", "skills/echo/report.md", "--store", store)
    (project.root / "skills/echo").rename(project.root / "skills/moved")
    good = "--min-completion", "0.9", "--store", "skills/moved/h.db", "--json"
    assert project.run("select", "--from", "skills", *good).json["selected"]
    assert project.run("find", *good).json["skills"]

    project.write("skills/moved/skill.py", "raise SystemExit(1)")
    selection, found = project.run("select", "--from", "skills", *good), project.run("find", *good)
    assert not selection.json["selected"] and "another version" in selection.out
    assert not found.json["skills"] and "another version" in found.err


def test_find_drops_the_completion_of_a_skill_md_that_has_changed(project):
    project.write_suite({"assertions": [{"type": "output_not_contains", "value": "absent"}]})
    project.eval_suites()

    def completion():
        return project.run("find", "--skills-dir", ".", "--json").json["skills"][0][
            "completionRate"
        ]

    assert completion() == 1
    project.write_skill("skill", reference="Other rules.")
    assert completion() is None


@pytest.mark.parametrize("url", ["nope", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_create_refuses_a_bad_url(project, url):
    ran = project.run("create", "--name", "web", "--url", url)
    assert ran.code == 2 and f"`--url {url}`" in ran.err
    assert not (project.root / "skills").exists()


def test_select_passes_over_a_broken_skill_unless_all_are(project):
    write_skill(project, "bad", version="1")
    write_skill(project, "good", ECHO)
    bench(project, [task()])
    ran = project.run("select", "--from", "skills", "--json")
    assert (ran.code, ran.json["selected"][0]["skillId"]) == (0, "good")
    assert "skills/bad/skill.json is passed over" in ran.err
    assert project.run("select", "--from", "skills/bad").code == 2


def test_a_run_folder_alone_resumes_what_it_holds(project):
    write_skill(project, "held", f"import installed_later\n{ECHO}")
    write_skill(project, "other", ECHO)
    arguments = "--skills", "skills/held", "--run-dir", "run", "--runs", "2", "--timeout", "40"
    assert bench(project, [task()], *arguments).code == 3
    libraries = str(project.write("libraries/installed_later.py", "").parent)
    ran = project.run("bench", "--run-dir", "run", "--json", PYTHONPATH=libraries)
    assert (ran.code, [each["skillId"] for each in ran.json["reports"]]) == (0, ["held"])
    assert [each["status"] for each in tasks_of(ran)] == ["pass", "pass"]

    summary = project.read("run/results.json")
    assert bench(project, [task()], "--skills", "skills/other", "--run-dir", "run").code == 2
    assert project.run("bench", "--run-dir", "run/held").code == 2
    assert project.read("run/results.json") == summary
