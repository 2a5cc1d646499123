"""A real Dask scheduler and worker processes on loopback. Only the workers have keys."""

import json
import re
import subprocess

from tests.harness.project import Project
from tests.harness.scripts import wait_until

KEYS = {"one": "sk-worker-one-0123456789", "two": "sk-worker-two-0123456789"}
NO_MODEL = dict.fromkeys(
    ["ANTHROPIC_API_KEY", "ANTHROPIC_BASE_URL", "OPENAI_API_KEY", "OPENAI_BASE_URL", "OPENAI_MODEL"]
)


def key_of(request):
    return re.search(r"sk-[\w-]+", " ".join(request.headers.values()))[0]


class Cluster:
    """Each process has its own folder and HOME."""

    def __init__(self, root, server):
        self.root, self.server, self.machines, self.processes = root, server, {}, {}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill(*self.processes)

    def start_scheduler(self):
        file = self.root / "scheduler.json"
        self._start("scheduler", NO_MODEL, "scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_workers(self, *names, **env):
        for name in names:
            own = NO_MODEL | {
                "ANTHROPIC_API_KEY": KEYS.get(name),
                "ANTHROPIC_BASE_URL": self.server.url,
            }
            self._start(name, own | env, "worker", self.address, "--nthreads", "4", "--no-nanny")
        for name in names:
            wait_until(lambda name=name: "Registered to" in (self.root / name / "log").read_text())

    def kill(self, *names):
        for name in names:
            self.processes[name].kill()
            self.processes[name].wait()

    def _start(self, name, env, *arguments):
        (self.root / name).mkdir(parents=True)
        machine = self.machines[name] = Project(self.root / name, self.server)
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        with (self.root / name / "log").open("w") as log:
            self.processes[name] = subprocess.Popen(
                ["dask", *map(str, arguments), *local],
                cwd=machine.home,
                env=machine.environment(env),
                stdout=log,
                stderr=log,
            )
