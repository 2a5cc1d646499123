"""What a cluster's worker does for the driver: answer a question, or run a unit of work."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

from skillverdict import __version__
from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import redact_record
from skillverdict.workers.retry import as_failure


@dataclass(frozen=True)
class WorkerQuery:
    """A question about the machine that runs it. The function's name says what it is about."""

    function: Callable[..., Any]
    arguments: tuple[Hashable, ...] = ()

    @property
    def topic(self) -> str:
        return self.function.__name__.replace("_", " ")


@dataclass(frozen=True)
class WorkerError:
    """An error as a value, which can be masked and pickled."""

    kind: type[InputError]
    problem: str
    fix: str


_confirmed: dict[WorkerQuery, Any] = {}  # so that a unit does not repeat the checks


def skillverdict_version() -> str:
    return __version__


async def answer_query(query: WorkerQuery) -> Any:
    """Dask calls this in the worker's event loop, which a slow check must not block."""
    import asyncio  # slow to import, and only a worker needs it

    return await asyncio.to_thread(_answer, query)


@dataclass(frozen=True)
class RemoteJob:
    unit: Callable[[], Any]
    agreed: Mapping[WorkerQuery, Any]  # what the workers said before anything was spent


def run_remote_job(job: RemoteJob) -> Any:
    """The unit's result or a `Failure`, masked here, since the driver does not know our keys."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_unwanted() -> bool:
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    try:
        if misfit := _misfit(job.agreed):
            message = f"the worker {worker.address} is unlike the others: {misfit}"
            return Failure("harness", message, stops="everything")
        with cancellation.once(is_unwanted):
            return redact_record(job.unit())
    except cancellation.Cancelled:
        return Failure("harness", "the call was cancelled")


def _misfit(agreed: Mapping[WorkerQuery, Any]) -> str | None:
    """A worker that joined midway was not there when the others were checked."""
    for query, expected in agreed.items():
        if query in _confirmed and _confirmed[query] == expected:
            continue
        own = _answer(query)
        if isinstance(own, WorkerError):
            return f"{own.problem}; {own.fix}"
        if own != expected:
            return f"its {query.topic} is {own}, not {expected}"
        _confirmed[query] = own
    return None


def _answer(query: WorkerQuery) -> Any:
    try:
        return redact_record(query.function(*query.arguments))
    except InputError as error:
        problem = f"{error.file}: {error.problem}" if error.file else error.problem
        refusal = WorkerError(type(error), problem, error.fix)
    except Exception as error:
        refusal = WorkerError(
            InputError, as_failure(error).message, "mend that worker's installation"
        )
    return redact_record(refusal)
