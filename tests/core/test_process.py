import sys

import psutil
import pytest

from skillverdict.core.process import run_process
from tests.support.scripts import wait_until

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


def test_a_flood_is_cut_off():
    finished = run_process(["yes"], timeout=60)
    assert finished.flooded and not finished.timed_out


def test_lines_arrive_whole_and_so_does_an_unfinished_last_one():
    lines = []
    run_process(["cat"], stdin="é" * 100_000 + "\nlast", timeout=60, on_line=lines.append)
    assert lines == ["é" * 100_000, "last"]
