"""Whether time grows with the trials alone, and memory not with the responses."""

from tests.bench.measure import SKILLVERDICT, Row, cost_of, project_on, write_checked_suite
from tests.harness.model_server import Say

RUNS = 5


def rows():
    few, many = _evaluate(2_000, 1_000), _evaluate(20_000, 1_000)
    ratio = many.seconds / few.seconds
    measured = f"{ratio:.1f} x ({many})"
    yield Row("Time for 20,000 trials, against 2,000", measured, "11 x", ratio <= 11)
    ratio = _evaluate(2_000, 100_000).mebibytes / few.mebibytes
    yield Row("Memory for 100 kB responses, against 1 kB", f"{ratio:.2f} x", "1.2 x", ratio <= 1.2)


def _evaluate(trials, response_bytes):
    reply = Say("An answer\n" * (response_bytes // 10))
    with project_on(lambda _: reply) as project:
        suite = write_checked_suite(project, trials // (2 * RUNS))
        flags = f"--backend openai --metric checks --runs {RUNS} --concurrency 8".split()
        return cost_of(project, SKILLVERDICT, "eval", *suite, *flags)
