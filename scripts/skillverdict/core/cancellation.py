"""Tells worker threads that the user has interrupted the command."""

import threading

_requested = threading.Event()


class Cancelled(BaseException):
    """Unwinds a worker. Like KeyboardInterrupt, it must not be recorded as a failure."""


def cancel() -> None:
    _requested.set()


def check() -> None:
    sleep(0)


def sleep(seconds: float) -> None:
    if _requested.wait(seconds):
        raise Cancelled
