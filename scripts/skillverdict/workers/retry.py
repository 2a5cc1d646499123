"""Failed model calls, and the one policy for trying them again."""

import email.utils
import logging
import random
import re
import time
from collections.abc import Callable, Mapping
from typing import TypeVar

from skillverdict.records.providers import WAIT_IN_BODY, ErrorRule, rule_for
from skillverdict.records.trials import Failure
from skillverdict.support.basics import cancellation
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import preview

FIRST_DELAY = 2.0
LONGEST_DELAY = 120.0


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


def http_failure(status: int | None, message: str, body: str = "") -> Failure:
    """`body` is the whole error, which often says more than its message."""
    text = preview(f"HTTP {status}: {message}" if status else message, 300).rstrip(".")
    rule = rule_for(status, f"{message} {body}") or ErrorRule("passing", None)
    return Failure(
        "provider",
        f"{text}. {rule.fix}" if rule.fix else text,
        stops="everything" if rule.meaning == "account" else "nothing",
        is_outage=rule.meaning != "request",
        is_overload=rule.meaning == "overload",
    )


def may_pass(status: int, body: str = "") -> bool:
    rule = rule_for(status, body)
    return rule is not None and rule.meaning in ("overload", "passing")


def http_error(status: int, message: str, headers: Mapping[str, str], body: str = "") -> CallError:
    said = f"{message} {body}"
    wait = _retry_after(headers)
    return CallError(
        http_failure(status, message, body),
        retry=may_pass(status, said),
        retry_after=_wait_in(said) if wait is None else wait,
    )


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
    if re.fullmatch(r"\d+(\.\d+)?", milliseconds := headers.get("retry-after-ms", "").strip()):
        return float(milliseconds) / 1000
    value = headers.get("retry-after", "").strip()
    if re.fullmatch(r"\d+(\.\d+)?", value):
        return float(value)
    date = email.utils.parsedate_tz(value)
    return max(0.0, email.utils.mktime_tz(date) - time.time()) if date else None


def _wait_in(body: str) -> float | None:
    for found in WAIT_IN_BODY.finditer(body):
        if any(found.groups()):
            hours, minutes, rest = (float(found[part] or 0) for part in "hms")
            return 3600 * hours + 60 * minutes + rest / (1000 if found["unit"] == "ms" else 1)
    return None
