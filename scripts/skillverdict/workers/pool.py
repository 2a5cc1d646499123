"""The one worker pool: runs paid jobs in parallel, and knows when to start no more."""

import logging
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from skillverdict.records.trials import Failure
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics import cancellation
from skillverdict.workers.cluster import Cluster, cluster_at
from skillverdict.workers.progress import Progress
from skillverdict.workers.retry import CallError

FAILURES_IN_A_ROW = 8
_GRACE_SECONDS = 2.0

R = TypeVar("R")
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Receipt:
    cost: float | None
    failure: Failure | None


@dataclass(frozen=True)
class Ready(Generic[R]):
    """A unit of work whose result is at hand."""

    result: R

    def __call__(self) -> R:
        return self.result


@dataclass(frozen=True)
class Job(Generic[R]):
    label: str
    run: str  # jobs of one run stop together
    service: str  # as do jobs that call the same model in the same role
    # Builds the unit of work when its turn comes, so that waiting jobs hold no responses.
    build: Callable[[], Callable[[], R]]
    save: Callable[[R], Receipt]


class Pool:
    """With a cluster, each thread waits for one unit there, so the limits hold across workers."""

    def __init__(
        self, concurrency: int, budget: float | None = None, cluster: Cluster | None = None
    ) -> None:
        self._concurrency, self._budget, self._cluster = concurrency, budget, cluster
        self._lock = threading.Lock()
        self._streaks: Counter[str] = Counter()
        self._crash: BaseException | None = None
        # Why no more jobs start, by run, by service, or under None for all of them.
        self._stops: dict[str | None, str] = {}
        self._skipped: dict[str, str] = {}
        self.spent = 0.0
        self.unpriced = False
        self.succeeded = 0
        self.last_failure: str | None = None

    def why_stopped(self, run: str) -> str | None:
        """The reason for which some of this run's jobs were never started."""
        return self._skipped.get(run)

    def run(self, title: str, jobs: Sequence[Job[Any]]) -> None:
        if not jobs:
            return
        waiting = deque(jobs)
        with Progress(title, len(jobs)) as progress:
            # Daemon threads, so that Ctrl-C need not wait for a request in flight.
            workers = [
                threading.Thread(target=self._work, args=(waiting, progress), daemon=True)
                for _ in range(min(self._concurrency, len(jobs)))
            ]
            _run_threads(workers)
        if self._crash:
            raise self._crash

    def _work(self, waiting: deque[Job[Any]], progress: Progress) -> None:
        try:
            while job := self._next(waiting):
                receipt = self._do(job)
                with self._lock:
                    self._settle(job, receipt)
                    progress.advance(self.spent, self.unpriced, failed=bool(receipt.failure))
        except cancellation.Cancelled:
            pass
        except Exception as error:  # a full disk, say: the other workers save what they can
            self._crash = self._crash or error

    def _do(self, job: Job[Any]) -> Receipt:
        unit = job.build()
        if self._cluster is None or isinstance(unit, Ready):
            return job.save(unit())
        try:
            return job.save(self._cluster.run(unit))
        except CallError as error:  # nothing came back, not even what it cost
            return Receipt(None, error.failure)

    def _next(self, waiting: deque[Job[Any]]) -> Job[Any] | None:
        cancellation.check()
        with self._lock:
            if self._budget is not None and self.spent >= self._budget:
                self._stops.setdefault(None, f"the --budget of ${self._budget:g} was spent")
            while waiting and not self._crash:
                job = waiting.popleft()
                reason = next(filter(None, map(self._stops.get, (None, job.run, job.service))), "")
                if not reason:
                    return job
                self._skipped.setdefault(job.run, reason)
        return None

    def _settle(self, job: Job[Any], receipt: Receipt) -> None:
        self.spent += receipt.cost or 0
        self.unpriced |= receipt.cost is None
        failure = receipt.failure
        log.debug("%s: %s", job.label, failure.message if failure else "done")
        if failure is None:
            self.succeeded += 1
            self._streaks[job.service] = 0
            return
        self.last_failure = failure.message
        if failure.stops != "nothing":
            self._stops.setdefault(job.run if failure.stops == "run" else None, failure.message)
        elif failure.origin in ("provider", "judge") and failure.is_outage:
            self._streaks[job.service] += 1
            if self._streaks[job.service] >= FAILURES_IN_A_ROW:
                reason = f"{job.service} failed {FAILURES_IN_A_ROW} times in a row"
                self._stops.setdefault(job.service, reason)


def pool_with(settings: Settings) -> Pool:
    cluster = cluster_at(settings.scheduler) if settings.scheduler else None
    return Pool(settings.concurrency, settings.budget, cluster)


def _run_threads(workers: Sequence[threading.Thread]) -> None:
    try:
        for worker in workers:
            worker.start()
        for worker in workers:
            while worker.is_alive():  # a wait without a limit cannot be interrupted on Windows
                worker.join(0.5)
    except KeyboardInterrupt:
        cancellation.cancel()
        deadline = time.monotonic() + _GRACE_SECONDS
        # An interrupted join can mark a living thread as ended, so ask the interpreter instead.
        while set(workers) & set(threading.enumerate()) and time.monotonic() < deadline:
            time.sleep(0.02)
        raise
