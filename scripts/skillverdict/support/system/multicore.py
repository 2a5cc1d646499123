"""Spreads work that keeps the processor busy, which threads cannot speed up."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_ITEMS_WORTH_A_PROCESS = 50
_ITEMS_AT_A_TIME = 8
_MOST_PROCESSES = 8
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def map_on_all_cores(function: Callable[..., T], *arguments: Sequence[Any]) -> list[T]:
    """As `map`. The function, its arguments and its results must be picklable."""
    worthwhile = len(arguments[0]) // _ITEMS_WORTH_A_PROCESS
    processes = min(os.cpu_count() or 1, worthwhile, _MOST_PROCESSES)
    if processes < 2:
        return list(map(function, *arguments))
    context = multiprocessing.get_context("fork" if _may_fork() else "spawn")
    pool = ProcessPoolExecutor(processes, context, _prepare_worker)
    try:
        return list(pool.map(function, *arguments, chunksize=_ITEMS_AT_A_TIME))
    finally:
        pool.shutdown(cancel_futures=True)


def _may_fork() -> bool:
    """It spares each worker the imports, but is safe only on Linux, in a process of one thread."""
    return len(list(Path("/proc/self/task").glob("*"))) == 1


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller to handle
    # By default the collector goes over each syntax tree again and again while it is built.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def free_memory() -> int:
    """In bytes. A container has less than its machine."""
    import psutil

    free: int = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free
