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
class Inquiry:
    """A question about the machine that runs it. The function's name says what it is about."""

    function: Callable[..., Any]
    arguments: tuple[Hashable, ...] = ()

    @property
    def topic(self) -> str:
        return self.function.__name__.replace("_", " ")


@dataclass(frozen=True)
class Refusal:
    """An error as a value, which can be masked and pickled."""

    kind: type[InputError]
    problem: str
    fix: str


_confirmed: dict[Inquiry, Any] = {}  # so that a unit does not repeat the checks


def skillverdict_version() -> str:
    return __version__


async def answer(inquiry: Inquiry) -> Any:
    """Dask calls this in the worker's event loop, which a slow check must not block."""
    import asyncio  # slow to import, and only a worker needs it

    return await asyncio.to_thread(_answer, inquiry)


@dataclass(frozen=True)
class Errand:
    unit: Callable[[], Any]
    agreed: Mapping[Inquiry, Any]  # what the workers said before anything was spent


def perform(errand: Errand) -> Any:
    """The unit's result or a `Failure`, masked here, since the driver does not know our keys."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_unwanted() -> bool:
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    try:
        if misfit := _misfit(errand.agreed):
            message = f"the worker {worker.address} is unlike the others: {misfit}"
            return Failure("harness", message, stops="everything")
        with cancellation.once(is_unwanted):
            return redact_record(errand.unit())
    except cancellation.Cancelled:
        return Failure("harness", "the call was cancelled")


def _misfit(agreed: Mapping[Inquiry, Any]) -> str | None:
    """A worker that joined midway was not there when the others were checked."""
    for inquiry, expected in agreed.items():
        if inquiry in _confirmed and _confirmed[inquiry] == expected:
            continue
        own = _answer(inquiry)
        if isinstance(own, Refusal):
            return f"{own.problem}; {own.fix}"
        if own != expected:
            return f"its {inquiry.topic} is {own}, not {expected}"
        _confirmed[inquiry] = own
    return None


def _answer(inquiry: Inquiry) -> Any:
    try:
        return redact_record(inquiry.function(*inquiry.arguments))
    except InputError as error:
        problem = f"{error.file}: {error.problem}" if error.file else error.problem
        refusal = Refusal(type(error), problem, error.fix)
    except Exception as error:
        refusal = Refusal(InputError, as_failure(error).message, "mend that worker's installation")
    return redact_record(refusal)
