"""Calls to a server that may work through a queue, as Ollama does. Waiting is not slowness."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, NamedTuple, TypeVar

from skillverdict.backends.apis.wire import TIMED_OUT
from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.workers.retry import CallError

_POLL_SECONDS = 0.1
_LONGEST_WAIT = 24 * 3600
_REPLIES_TO_TRUST = 32
_SAFE_FACTOR = 100

T = TypeVar("T")


class Served(NamedTuple, Generic[T]):
    result: T
    waited: float  # the seconds for which the server may have been busy with our other requests


class ServerQueue:
    def __init__(self) -> None:
        self._last_reply, self._replies = 0.0, 0
        self._fastest, self._slowest = math.inf, 0.0

    def call(self, send: Callable[[float], T], timeout: float) -> Served[T]:
        """Times out once the server has answered nobody for so long. `send` takes its own limit."""
        sent = time.monotonic()
        # Watching takes a thread for each request, which a server that keeps up does not need.
        if self._replies >= _REPLIES_TO_TRUST and self._slowest < timeout / _SAFE_FACTOR:
            return self._served(send(timeout), sent)
        reply = Future[Served[T]]()
        threading.Thread(target=self._send, args=(send, sent, reply), daemon=True).start()
        while not wait([reply], _POLL_SECONDS).done:
            cancellation.check()
            if time.monotonic() - max(sent, self._last_reply) > timeout:
                raise CallError(Failure("provider", TIMED_OUT), retry=True)
        return reply.result()

    def _send(self, send: Callable[[float], T], sent: float, reply: Future[Served[T]]) -> None:
        try:
            reply.set_result(self._served(send(_LONGEST_WAIT), sent))
        except BaseException as error:
            reply.set_exception(error)

    def _served(self, result: T, sent: float) -> Served[T]:
        reply_before, self._last_reply = self._last_reply, time.monotonic()
        seconds = time.monotonic() - sent
        self._replies += 1
        self._fastest, self._slowest = min(self._fastest, seconds), max(self._slowest, seconds)
        # A server that works on all at once takes no longer for this one than for the others.
        return Served(result, max(min(reply_before - sent, seconds - self._fastest), 0))
