"""How long a user waits: for `--help`, and for a small judged evaluation."""

import sys

from tests.bench.measure import SKILLVERDICT, Row, after, cost_of, medians, project_on
from tests.harness.scripts import model, working

LATENCY = 2.0


def rows():
    script = model(working())
    with project_on(script) as project:
        ours, bare = medians(
            lambda: cost_of(project, SKILLVERDICT, "--help"),
            lambda: cost_of(project, sys.executable, "-c", "pass"),
            repeats=21,
        )
        ratio = ours.seconds / bare.seconds
        yield Row("`--help`, against `python -c pass`", f"{ratio:.1f} x", "5 x", ratio <= 5)

        def evaluate(latency):
            project.server.script = after(latency, script)
            flags = "--baseline skill --prompts prompts.txt --backend openai"
            return cost_of(project, SKILLVERDICT, "eval", *flags.split())

        project.write_prompts(10)
        slow, instant = medians(lambda: evaluate(LATENCY), lambda: evaluate(0))
    waits = round((slow.seconds - instant.seconds) / LATENCY, 1)
    measured = f"{waits} latencies and {instant.seconds:.1f} s"
    yield Row("Ten judged prompts", measured, "3.5 latencies and start-up", waits <= 3.5)
