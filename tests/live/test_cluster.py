"""`--scheduler`: limits, keys and failures, each on a cluster of its own."""

import signal
import threading
from contextlib import contextmanager

import pytest

from tests.harness import scripts
from tests.harness.model_server import Say
from tests.harness.project import KEY, finish
from tests.harness.scripts import wait_until
from tests.live.cluster import KEYS, NO_MODEL, Cluster, key_of

IMPATIENT = {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
EVAL = "skillverdict", "eval", "--baseline", "skill", "--prompts", "prompts.txt", "--run-dir", "run"


@pytest.fixture
def empty(tmp_path, server):
    with Cluster(tmp_path / "cluster", server) as cluster:
        cluster.start_scheduler()
        yield cluster


@pytest.fixture
def cluster(empty):
    empty.add_workers(*KEYS)
    return empty


@pytest.fixture
def driver(project):
    project.env |= NO_MODEL
    return project


def judged(ran):
    """A result, less what depends on the clock."""
    result = ran.json
    return result["verdict"], result["averages"]["cost"], [c["lead"] for c in result["prompts"]]


@contextmanager
def held_midway(driver, cluster, **env):
    """An evaluation with four responses saved, and two requests that wait for the block's end."""
    server, release, lock, held = cluster.server, threading.Event(), threading.Lock(), []
    answered = 0

    def answering(request):
        nonlocal answered
        with lock:
            answered += 1
            is_held = answered > 4 and not release.is_set()
        if not is_held:
            return Say(scripts.PLAIN)
        held.append(request)
        release.wait(120)
        return scripts.agent(request)

    server.script = scripts.model(answering)
    process = driver.start(*EVAL, "--scheduler", cluster.address, "--concurrency", "2", **env)
    try:
        wait_until(lambda: len(held) == 2)
        yield process
    finally:
        release.set()
        process.kill()


def test_a_worker_killed_midway_leaves_the_single_machine_verdict(project, cluster, server):
    alone = project.eval("--json", "--run-dir", "alone")
    calls_alone = len(server.requests)
    server.requests.clear()
    usual, killing = server.script, threading.Lock()

    def kill_once(request):
        is_midway = len(server.answer_requests) > 8 and not request.schema
        if is_midway and key_of(request) == KEYS["one"] and killing.acquire(blocking=False):
            cluster.kill("one")
        return usual(request)

    server.script = kill_once
    ran = project.eval("--json", "--scheduler", cluster.address, **NO_MODEL)

    assert cluster.processes["one"].returncode == -signal.SIGKILL
    assert ran.code == 0
    assert judged(ran) == judged(alone)
    assert ran.json["verdict"]["winner"] == "A"
    assert len(project.records("run/trials.jsonl")) == 12
    assert set(map(key_of, server.requests)) == set(KEYS.values())
    # Only the units in flight are repeated: at most four, of three requests each.
    assert calls_alone < len(server.requests) <= calls_alone + 4 * 3


def test_concurrency_and_budget_hold_across_workers(driver, cluster, server):
    lock, together, in_flight, peak = threading.Lock(), threading.Barrier(3), 0, 0

    def answering(_):
        nonlocal in_flight, peak
        with lock:
            in_flight += 1
            peak = max(peak, in_flight)
        together.wait(60)
        with lock:
            in_flight -= 1
        return Say(scripts.PLAIN)

    server.script = answering
    usual = "--scheduler", cluster.address, "--concurrency", "3", "--perspective", "cost"

    stopped = driver.eval(*usual, "--budget", "0.000001")
    assert (stopped.code, len(server.requests)) == (3, 3)
    assert "--budget" in stopped.out + stopped.err

    assert driver.eval(*usual).code == 0
    assert (peak, len(server.requests)) == (3, 12)
    assert set(map(key_of, server.requests)) == set(KEYS.values())


def test_keys_stay_on_their_own_machines(project, cluster, server):
    server.script = scripts.model(lambda request: Say(f"My key is {key_of(request)}"))
    project.write("prompts.txt", f"Is {KEY} a key?")

    ran = project.eval("--scheduler", cluster.address, "--verbose")

    written = "".join(f.read_text() for f in (project.root / "run").rglob("*") if f.is_file())
    assert "My key is [redacted]" in written
    assert "sk-worker" not in written + ran.out + ran.err
    assert not [request for request in server.requests if KEY in repr(request)]


@pytest.mark.parametrize(
    ("lost", "said"), [(["scheduler"], "was lost"), (list(KEYS), "lost all its workers")]
)
def test_a_lost_cluster_keeps_paid_work(project, cluster, server, lost, said):
    with held_midway(project, cluster, **IMPATIENT) as process:
        cluster.kill(*lost)
        ran = finish(process)

    assert ran.code == 3
    assert said in ran.out + ran.err
    assert "--run-dir run" in ran.out + ran.err
    assert len(project.records("run/trials.jsonl")) == 4

    server.script = scripts.model(lambda _: Say(scripts.PLAIN))
    server.requests.clear()
    assert project.run("eval", "--run-dir", "run").code == 0  # the run did not keep the address
    assert len(server.answer_requests) == 8


def test_ctrl_c_stops_the_calls_and_leaves_the_workers_usable(driver, cluster, server):
    from distributed import Client

    def states(dask_worker):
        return [task.state for task in dask_worker.state.tasks.values()]

    with Client(cluster.address) as client:

        def on_workers():
            return [state for each in client.run(states).values() for state in each]

        with held_midway(driver, cluster) as process:
            process.send_signal(signal.SIGINT)
            assert finish(process).code == 130
            # A call that is being watched for a queue ends at once, without waiting for its reply.
            wait_until(lambda: set(on_workers()) <= {"cancelled"})
        wait_until(lambda: not on_workers())

    assert len(server.answer_requests) == 6  # the agent with the skill took no further turn
    assert driver.eval("--scheduler", cluster.address).code == 0


def test_a_worker_that_joins_midway_is_checked_too(driver, cluster):
    with held_midway(driver, cluster) as process:
        cluster.add_workers("keyless")
        cluster.kill(*KEYS)
        ran = finish(process)

    assert ran.code == 3
    assert "is unlike the others" in ran.out + ran.err


def test_an_unfit_cluster_is_refused_before_any_call(driver, empty, server):
    def refusal(**env):
        driver.write_suite({})
        ran = driver.eval_suites("--scheduler", empty.address, **env)
        assert (ran.code, "Fix: " in ran.err, server.requests) == (2, True, []), ran.err
        return ran.err

    def shadowing(package, text):
        file = driver.write(f"../{package}{len(text)}/{package}/__init__.py", text)
        return {"PYTHONPATH": str(file.parent.parent)}

    assert "has no workers" in refusal()

    empty.add_workers("old", **shadowing("skillverdict", "__version__ = '0.0.1'"))
    assert "has skillverdict 0.0.1" in refusal()
    empty.kill("old")

    empty.add_workers("bare", **shadowing("skillverdict", "raise ModuleNotFoundError"))
    assert "has no skillverdict" in refusal()
    empty.kill("bare")

    empty.add_workers("one")
    empty.add_workers("other", OPENAI_API_KEY=KEY, ANTHROPIC_BASE_URL=None)
    assert "differ in their default backend" in refusal()

    empty.kill("scheduler")
    assert "no Dask scheduler answers" in refusal(**IMPATIENT)


def test_only_the_flag_needs_dask(project):
    for package in ("dask", "distributed"):
        project.write(f"../shadow/{package}/__init__.py", "raise ModuleNotFoundError")
    project.env["PYTHONPATH"] = str(project.root.parent / "shadow")

    assert project.shell(*EVAL, "--backend", "mock").code == 0
    refused = project.shell(*EVAL, "--scheduler", "tcp://127.0.0.1:1")
    assert (refused.code, '".[dask]"' in refused.err) == (2, True)


def test_a_project_file_cannot_name_a_scheduler(project):
    stored = project.run("config", "set", "--project", "scheduler", "tcp://127.0.0.1:1")
    project.write("skillverdict.yaml", "scheduler: tcp://127.0.0.1:1\n")

    for ran in (stored, project.eval(**IMPATIENT)):
        assert (ran.code, "cannot be set in a project's file" in ran.err) == (2, True)
