"""Progress on standard error: a bar on a terminal, a few plain lines in a log."""

import logging
import sys
from typing import Self

from skillverdict.support.basics.figures import dollars

_LINES_IN_A_LOG = 4

log = logging.getLogger(__name__)


class Progress:
    def __init__(self, title: str, total: int) -> None:
        self._title, self._total = title, total
        self._done = self._failed = 0
        self._bar = None
        # Verbose lines would tear a bar apart, and a quiet command shows none.
        if sys.stderr.isatty() and log.getEffectiveLevel() == logging.INFO:
            from tqdm import tqdm

            layout = "{desc} {bar:24} {n}/{total} [{elapsed}<{remaining}{postfix}]"
            self._bar = tqdm(desc=title, total=total, bar_format=layout)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, spent: float, unpriced: bool, *, failed: bool) -> None:
        self._done += 1
        self._failed += failed
        status = f"{dollars(spent)} spent" + (", some calls have no price" if unpriced else "")
        status += f", {self._failed} failed" if self._failed else ""
        if self._bar is not None:
            self._bar.set_postfix_str(status, refresh=False)
            self._bar.update()
        elif self._done * _LINES_IN_A_LOG % self._total < _LINES_IN_A_LOG:
            log.info("%s: %d/%d, %s", self._title, self._done, self._total, status)
