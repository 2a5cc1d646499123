"""What all calls to one model share: how many go at once, and the pause while it is overloaded."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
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
    until: float = 0  # then any one call may probe
    probes: int = 0
    is_announced: bool = False


class Throttle:
    """Starts without a limit, halves it at each overload, and widens it slowly again."""

    def __init__(self, service: str) -> None:
        self._service, self._lock = service, threading.Lock()
        self._limit, self._active = math.inf, 0
        self._pause: _Pause | None = None
        self._is_probing = False
        self._given_up: tuple[float, Failure] | None = None

    def call(self, attempt: Callable[[], T]) -> T:
        """Makes the attempt again for as long as it meets an overload, up to ten minutes."""
        refusals: list[float] = []
        while True:
            with self._slot() as is_probe:
                try:
                    result = attempt()
                except CallError as error:
                    if not error.failure.is_overload:
                        raise
                    refusals.append(time.monotonic())
                    delay = self._refused(error, is_probe, refusals)
                else:
                    self._succeeded(is_probe)
                    return result
            # A little longer than the pause, so that another call probes: this one may be at fault.
            cancellation.sleep(delay + 2 * _POLL_SECONDS)

    @contextmanager
    def _slot(self) -> Iterator[bool]:
        while (is_probe := self._take_slot()) is None:
            cancellation.sleep(_POLL_SECONDS)
        try:
            yield is_probe
        finally:
            with self._lock:
                self._active -= 1
                self._is_probing &= not is_probe

    def _take_slot(self) -> bool | None:
        """Whether this call is the probe. None if it has to wait."""
        with self._lock:
            now = time.monotonic()
            # Not for ever: a cluster's worker outlives the command that gave up.
            if self._given_up and now < self._given_up[0]:
                raise CallError(self._given_up[1])
            if self._pause:
                if self._is_probing or now < self._pause.until:
                    return None
                self._is_probing = True
            elif self._active + 1 > self._limit:
                return None
            self._active += 1
            return self._pause is not None

    def _succeeded(self, is_probe: bool) -> None:
        with self._lock:
            self._limit += 1 / self._limit
            if is_probe and (pause := self._pause):
                self._pause = None
                if pause.is_announced:
                    waited = time.monotonic() - pause.since
                    log.warning("%s answers again after %.0f s. Going on.", self._service, waited)

    def _refused(self, error: CallError, is_probe: bool, refusals: Sequence[float]) -> float:
        """How long this call is to sleep."""
        with self._lock:
            now, is_first = refusals[-1], self._pause is None
            pause = self._pause = self._pause or _Pause(now)
            if is_first:
                self._limit = max(min(self._limit, self._active) / 2, 1)
            if is_first or is_probe:
                pause.until = now + _delay(error, pause.probes)
                pause.probes += 1
            message = f"{error.failure.message}. That lasts over ten minutes: resume later"
            if pause.until - pause.since > PATIENCE_SECONDS:
                failure = Failure("provider", message, stops="everything")
                self._given_up, self._pause = (now + LONGEST_PAUSE, failure), None
                raise CallError(failure)
            if now - refusals[0] > PATIENCE_SECONDS:  # others get through, and this one never
                raise CallError(Failure("provider", message))
            if not pause.is_announced and (pause.probes > 1 or pause.until - now > FIRST_DELAY + 1):
                pause.is_announced = True
                log.warning(
                    "%s is overloaded (%s). All calls pause while one probes, for up to ten "
                    "minutes.",
                    self._service,
                    error.failure.message,
                )
            return _delay(error, len(refusals) - 1)


def _delay(error: CallError, earlier_attempts: int) -> float:
    growing: float = min(FIRST_DELAY * 2**earlier_attempts, LONGEST_PAUSE)
    if error.retry_after is None:
        return growing
    return (
        error.retry_after if earlier_attempts < _PROBES_AS_TOLD else max(error.retry_after, growing)
    )
