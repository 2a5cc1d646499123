"""What all calls to one model share: how many go at once, and the pause while it is overloaded."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.workers.retry import FIRST_DELAY, CallError

PATIENCE_SECONDS = 600
LONGEST_PAUSE = 30.0
_POLL_SECONDS = 0.02
_PROBES_AS_TOLD = 2  # after these, a server that says "at once" is not believed

T = TypeVar("T")
log = logging.getLogger(__name__)


@dataclass
class _Pause:
    since: float
    prober: object  # the one call that goes on trying
    probes: int = 0
    is_announced: bool = False


class Throttle:
    """Starts without a limit, halves it at each overload, and widens it slowly again."""

    def __init__(self, service: str) -> None:
        self._service, self._lock = service, threading.Lock()
        self._limit, self._active = math.inf, 0
        self._pause: _Pause | None = None
        self._given_up: Failure | None = None

    def call(self, attempt: Callable[[], T]) -> T:
        """Makes the attempt again for as long as it meets an overload, up to ten minutes."""
        ticket, first_refused = object(), None
        try:
            while True:
                try:
                    with self._slot(ticket):
                        result = attempt()
                except CallError as error:
                    if not error.failure.is_overload:
                        raise
                    first_refused = first_refused or time.monotonic()
                    cancellation.sleep(self._refused(ticket, error, first_refused))
                else:
                    self._succeeded(ticket)
                    return result
        finally:
            with self._lock:
                if self._pause and self._pause.prober is ticket:
                    self._pause = None

    @contextmanager
    def _slot(self, ticket: object) -> Iterator[None]:
        while not self._take_slot(ticket):
            cancellation.sleep(_POLL_SECONDS)
        try:
            yield
        finally:
            with self._lock:
                self._active -= 1

    def _take_slot(self, ticket: object) -> bool:
        with self._lock:
            if self._given_up:
                raise CallError(self._given_up)
            may_go = (
                self._pause.prober is ticket if self._pause else self._active + 1 <= self._limit
            )
            self._active += may_go
            return may_go

    def _succeeded(self, ticket: object) -> None:
        with self._lock:
            self._limit += 1 / self._limit
            if self._pause and self._pause.prober is ticket and self._pause.is_announced:
                waited = time.monotonic() - self._pause.since
                log.warning("%s answers again after %.0f s. Going on.", self._service, waited)

    def _refused(self, ticket: object, error: CallError, first_refused: float) -> float:
        """How long this call is to sleep. All but the prober wait for the pause to end instead."""
        with self._lock:
            if not self._pause:
                self._pause = _Pause(time.monotonic(), ticket)
                self._limit = max(min(self._limit, self._active + 1) / 2, 1)
            pause = self._pause
            if pause.prober is not ticket:
                return 0
            delay = min(FIRST_DELAY * 2**pause.probes, LONGEST_PAUSE)
            if (told := error.retry_after) is not None:
                delay = told if pause.probes < _PROBES_AS_TOLD else max(told, delay)
            pause.probes += 1
            if time.monotonic() + delay - first_refused > PATIENCE_SECONDS:
                raise self._give_up(error.failure)
            if not pause.is_announced and (pause.probes > 1 or delay > FIRST_DELAY):
                pause.is_announced = True
                log.warning(
                    "%s is overloaded (%s). All calls pause while one probes, for up to ten "
                    "minutes.",
                    self._service,
                    error.failure.message,
                )
            return delay

    def _give_up(self, failure: Failure) -> CallError:
        message = f"{failure.message}. That lasts over ten minutes: resume later"
        self._given_up = Failure("provider", message, stops="everything")
        return CallError(self._given_up)
