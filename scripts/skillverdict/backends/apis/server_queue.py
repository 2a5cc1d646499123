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

T = TypeVar("T")


class Served(NamedTuple, Generic[T]):
    result: T
    waited: float  # the seconds for which the server may have been busy with our other requests


class ServerQueue:
    def __init__(self) -> None:
        self._last_reply, self._fastest = 0.0, math.inf

    def call(self, send: Callable[[], T], timeout: float) -> Served[T]:
        """Times out only once the server has answered nobody for so long."""
        sent, reply = time.monotonic(), Future[tuple[T, float]]()
        threading.Thread(target=self._send, args=(send, reply), daemon=True).start()
        while not wait([reply], _POLL_SECONDS).done:
            cancellation.check()
            if time.monotonic() - max(sent, self._last_reply) > timeout:
                raise CallError(Failure("provider", TIMED_OUT), retry=True)
        result, reply_before = reply.result()
        seconds = time.monotonic() - sent
        self._fastest = min(self._fastest, seconds)
        # A server that works on all at once takes no longer for this one than for the others.
        return Served(result, max(min(reply_before - sent, seconds - self._fastest), 0))

    def _send(self, send: Callable[[], T], reply: Future[tuple[T, float]]) -> None:
        try:
            result = send()
        except BaseException as error:
            reply.set_exception(error)
        else:
            before, self._last_reply = self._last_reply, time.monotonic()
            reply.set_result((result, before))
