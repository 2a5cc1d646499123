"""Failed model calls, and the one policy for trying them again."""

import email.utils
import logging
import random
import re
import time
from collections.abc import Callable, Mapping
from typing import TypeVar

from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import preview

FIRST_DELAY = 2.0
LONGEST_DELAY = 120.0

_OUT_OF_CREDIT = re.compile(r"insufficient_quota|credit balance|exceeded your current quota", re.I)
_UNKNOWN_MODEL = re.compile(r"model_not_found|(invalid|unknown) model|not a valid model", re.I)

T = TypeVar("T")
log = logging.getLogger(__name__)


class CallError(Exception):
    def __init__(
        self, failure: Failure, *, retry: bool = False, retry_after: float | None = None
    ) -> None:
        super().__init__(failure.message)
        self.failure, self.retry, self.retry_after = failure, retry, retry_after


def as_failure(error: Exception) -> Failure:
    if isinstance(error, CallError):
        return error.failure
    if isinstance(error, InputError):
        return Failure("harness", f"{error.problem}; {error.fix}", stops="run")
    return Failure("harness", preview(f"{type(error).__name__}: {error}", 300))


def http_failure(status: int | None, message: str) -> Failure:
    """A bad key, an unknown model or an empty account would fail every later call too."""
    text = preview(f"HTTP {status}: {message}" if status else message, 300).rstrip(".")
    if status in (401, 403):
        fix = "Check the key or login"
    elif status == 402 or _OUT_OF_CREDIT.search(message):
        fix = "Add credit to the account"
    elif status == 404 or _UNKNOWN_MODEL.search(message):
        fix = "Check the model's name and the base URL"
    else:
        return Failure("provider", text, is_outage=status not in (400, 413, 422))
    return Failure("provider", f"{text}. {fix}", stops="everything")


def may_pass(status: int) -> bool:
    return status in (408, 409, 429) or status >= 500


def http_error(status: int, message: str, headers: Mapping[str, str]) -> CallError:
    failure = http_failure(status, message)
    retry = failure.stops == "nothing" and may_pass(status)
    return CallError(failure, retry=retry, retry_after=_retry_after(headers))


def with_retries(call: Callable[[], T], retries: int) -> T:
    """Waits 2, 4, 8... seconds between attempts, or as long as the server asks."""
    for attempt in range(retries):
        try:
            return call()
        except CallError as error:
            delay = error.retry_after
            if delay is None:
                delay = min(FIRST_DELAY * 2**attempt * random.uniform(1, 1.25), LONGEST_DELAY)
            if not error.retry or delay > LONGEST_DELAY:
                raise
            log.debug("%s; trying again in %.1f s", error, delay)
            cancellation.sleep(delay)
    return call()


def _retry_after(headers: Mapping[str, str]) -> float | None:
    value = headers.get("retry-after", "").strip()
    if re.fullmatch(r"\d+(\.\d+)?", value):
        return float(value)
    date = email.utils.parsedate_tz(value)
    return max(0.0, email.utils.mktime_tz(date) - time.time()) if date else None
