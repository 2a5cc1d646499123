"""Ends a command and all that it started, even if we are killed first.

For that case this file also runs as a script, and so imports nothing from the package.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

# Nobody writes to its input, which therefore ends only with this process. Until then it is a
# sleeping shell, which costs far less than a second Python.
_WATCHER = "/bin/sh", "-c", 'read -r line; exec "$0" "$@"', sys.executable, "-P", __file__


class ProcessTree(NamedTuple):
    root: int  # leads a process group of its own
    started: float
    workspace: str = ""  # a folder in which nothing else works

    @contextmanager
    def killed_afterwards(self) -> Iterator[None]:
        """If this process dies within the block, as by `kill -9`, a watcher does the killing."""
        with ExitStack() as last:
            try:
                if sys.platform != "win32":
                    watcher = last.enter_context(self._watcher())
                    last.callback(watcher.kill)
                yield
            finally:
                self.kill()

    def kill(self) -> None:
        import psutil

        doomed = []
        with suppress(psutil.Error):
            root = psutil.Process(self.root)
            doomed = [root, *root.children(recursive=True)]
        # A daemon leaves both the tree and the process group, but still stands in the workspace.
        for pid in psutil.pids() if self.workspace else ():
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                is_new = process.create_time() >= self.started - 2  # boot time is in whole seconds
                if is_new and Path(process.cwd()).is_relative_to(self.workspace):
                    doomed += [] if process.terminal() else [process]
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self.root, signal.SIGKILL)
        for process in doomed:
            with suppress(psutil.Error):
                process.kill()

    def _watcher(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [*_WATCHER, *map(str, self)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of reach of a signal to our whole group
        )


if __name__ == "__main__":
    ProcessTree(int(sys.argv[1]), float(sys.argv[2]), sys.argv[3]).kill()
