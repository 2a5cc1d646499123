import os
import signal
import subprocess
import sys

import psutil
import pytest

from skillverdict.support.system.process import run_process
from tests.harness.scripts import wait_until

# Prints the ids of a child, a child in its own session, and an orphan in its own session.
FAMILY = """
daemon='import os, sys, time
os.setsid(); print(os.getpid(), flush=True); os.mkdir(sys.argv[1]); time.sleep(100)'
sleep 100 & echo $!
"$0" -c "$daemon" a &
("$0" -c "$daemon" b &)
until [ -d a ] && [ -d b ]; do sleep 0.01; done
"""


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(("ending", "timeout"), [("exit 7", 60), ("sleep 100", 3)])
def test_nothing_outlives_the_command(tmp_path, ending, timeout):
    command = ["sh", "-c", FAMILY + ending, sys.executable]
    finished = run_process(command, workspace=tmp_path.resolve(), timeout=timeout)
    assert (finished.exit_code, finished.timed_out) == (
        (7, False) if timeout == 60 else (None, True)
    )
    pids = list(map(int, finished.stdout.split()))
    assert len(pids) == 3
    wait_until(lambda: all(map(is_gone, pids)))


CALLER = """
import pathlib, sys
from skillverdict.support.system.process import run_process
run_process(sys.argv[1:], workspace=pathlib.Path("work").resolve(), timeout=100, on_line=print)
"""


@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_nothing_outlives_a_caller_that_is_killed(tmp_path, kill):
    (tmp_path / "work").mkdir()
    command = "sh", "-c", FAMILY + "echo $$; sleep 100", sys.executable
    with subprocess.Popen(
        [sys.executable, "-uc", CALLER, *command],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as caller:
        pids = [int(caller.stdout.readline()) for _ in range(4)]
        assert not any(map(is_gone, pids))
        kill(caller.pid, signal.SIGKILL)
    wait_until(lambda: all(map(is_gone, pids)))


def test_a_command_leaves_no_watcher_behind():
    before = psutil.Process().children()
    run_process(["true"], timeout=60)
    assert set(psutil.Process().children()) <= set(before)


def test_a_flood_is_cut_off():
    finished = run_process(["yes"], timeout=60)
    assert finished.flooded and not finished.timed_out


def test_lines_arrive_whole_and_so_does_an_unfinished_last_one():
    lines = []
    run_process(["cat"], stdin="é" * 100_000 + "\nlast", timeout=60, on_line=lines.append)
    assert lines == ["é" * 100_000, "last"]
