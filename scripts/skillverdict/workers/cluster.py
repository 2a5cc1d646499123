"""The driver's side of a Dask cluster. Dask itself is imported only to connect to one."""

import atexit
import logging
import pkgutil
import threading
import time
import warnings
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from skillverdict import __version__
from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.support.basics.errors import ExitCode, SkillverdictError
from skillverdict.support.basics.secrets import redact_record
from skillverdict.workers import remote_jobs
from skillverdict.workers.remote_jobs import RemoteJob, WorkerError, WorkerQuery
from skillverdict.workers.retry import CallError, as_failure

_POLL_SECONDS = 0.05
_WATCH_SECONDS = 1.0
_CLOSE_SECONDS = 2.0
_QUERY_SECONDS = 600  # a check may load a model

R = TypeVar("R")


class ClusterError(SkillverdictError):
    """Not an `InputError`, which a batch would take for the fault of one skill."""

    exit_code = ExitCode.BAD_INPUT


def ask_workers(scheduler: str, function: Callable[..., R], *arguments: Hashable) -> R:
    """Calls the function where the work will run: without a scheduler, that is here."""
    if not scheduler:
        return function(*arguments)
    return cast(R, cluster_at(scheduler).ask(WorkerQuery(function, arguments)))


@cache
def cluster_at(address: str) -> "Cluster":
    try:
        import distributed
    except ImportError as error:
        raise ClusterError(
            "--scheduler needs Dask", fix='run `pip install ".[dask]"` in the checkout'
        ) from error
    # Dask reports a lost connection with tracebacks; we say it in a sentence.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")
    try:
        client = distributed.Client(address, set_as_default=False)
    except Exception as error:
        raise ClusterError(
            f"no Dask scheduler answers at {address} ({error})",
            fix="start `dask scheduler`, and pass the address that it prints",
        ) from error
    return Cluster(address, client)


class Cluster:
    def __init__(self, address: str, client: Any) -> None:
        from dask.config import get
        from dask.utils import parse_timedelta

        self._address, self._client = address, client
        self._patience = float(parse_timedelta(get("distributed.comm.timeouts.connect")))
        self._agreed: dict[WorkerQuery, Any] = {
            WorkerQuery(remote_jobs.skillverdict_version): __version__
        }
        self._trouble: str | None = None  # why no result will come any more
        atexit.register(self._close)
        self._require_our_version()
        threading.Thread(target=self._watch, daemon=True).start()

    def ask(self, query: WorkerQuery) -> Any:
        """Any worker may get any unit, so all must give the same answer."""
        if query not in self._agreed:
            answers = self._on_every_worker(remote_jobs.answer_query, query)
            for worker, said in answers.items():
                if isinstance(said, Exception):
                    raise ClusterError(
                        f"the worker {worker} gave no answer ({said})", fix="see its log"
                    )
                if isinstance(said, WorkerError):
                    raise said.kind(f"on the worker {worker}: {said.problem}", fix=said.fix)
            first, *others = answers.values()
            if any(other != first for other in others):
                found = "".join(f"\n  - {worker}: {said}" for worker, said in answers.items())
                raise ClusterError(
                    f"the workers differ in their {query.topic}:{found}",
                    fix="set all workers up alike",
                )
            self._agreed[query] = first
        return self._agreed[query]

    def run(self, unit: Callable[[], R]) -> R:
        """Raises `CallError` if no result comes back."""
        from distributed import KilledWorker

        job = RemoteJob(redact_record(unit), dict(self._agreed))
        try:
            # Two equal units are two samples, which Dask would merge if they were `pure`.
            result = self._await(
                self._client.submit(remote_jobs.run_remote_job, job, pure=False, retries=0)
            )
        except KilledWorker:
            result = Failure("harness", "every worker that took this call died")
        except Exception as error:
            result = Failure("harness", self._explain(error), stops="everything")
        if isinstance(result, Failure):
            raise CallError(result)
        return cast(R, result)

    def _await(self, future: Any) -> Any:
        try:
            while True:
                if future.done():
                    with suppress(TimeoutError):  # its worker died, and another one has it now
                        return future.result(timeout=self._patience)
                if self._trouble:
                    return Failure("harness", self._trouble, stops="everything")
                cancellation.sleep(_POLL_SECONDS)
        finally:
            # Dask pays again for a result that is still wanted when its worker dies.
            future.release()

    def _explain(self, error: Exception) -> str:
        if self._client.status != "running":
            return self._scheduler_lost
        return f"the cluster at {self._address} failed: {as_failure(error).message}"

    @property
    def _scheduler_lost(self) -> str:
        return f"the scheduler at {self._address} was lost"

    def _watch(self) -> None:
        """Dask would wait for ever for a worker, or for a scheduler that has gone silent."""
        last_staffed = time.monotonic()
        while not self._trouble:
            time.sleep(_WATCH_SECONDS)
            try:
                if self._client.nthreads(callback_timeout=self._patience):
                    last_staffed = time.monotonic()
                elif time.monotonic() - last_staffed > self._patience:
                    self._trouble = f"the cluster at {self._address} has lost all its workers"
            except Exception:
                self._trouble = self._scheduler_lost

    def _require_our_version(self) -> None:
        """Asked through the standard library, which works where skillverdict is missing."""
        query = pkgutil.resolve_name, "skillverdict:__version__"
        found = {
            f"the worker {worker}": version
            for worker, version in self._on_every_worker(*query).items()
        }
        try:  # the scheduler unpickles each unit too
            found["the scheduler"] = self._client.run_on_scheduler(*query)
        except Exception as error:
            found["the scheduler"] = error
        for machine, version in found.items():
            if not isinstance(version, str | ImportError):
                raise ClusterError(f"{machine} gave no answer ({version})", fix="see its log")
            if version != __version__:
                has = f"skillverdict {version}" if isinstance(version, str) else "no skillverdict"
                raise ClusterError(
                    f"{machine} has {has}",
                    fix=f"install skillverdict {__version__} there, and start it again",
                )

    def _on_every_worker(self, function: Callable[..., Any], argument: Any) -> dict[str, Any]:
        client = self._client
        try:
            answers = client.sync(
                client.run, function, argument, on_error="return", callback_timeout=_QUERY_SECONDS
            )
        except Exception as error:
            raise ClusterError(self._explain(error), fix="see the scheduler's log") from error
        if not answers:
            raise ClusterError(
                f"the cluster at {self._address} has no workers",
                fix=f"start some with `dask worker {self._address}`",
            )
        return dict(answers)

    def _close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)
