"""The gate `--fail-on worse` over several skills, each of which gives chance another try."""

from collections.abc import Sequence
from dataclasses import replace

from skillverdict.support.basics.stats import fewest_cases, holm
from skillverdict.support.basics.text import count
from skillverdict.verdict.result import Result


def holm_corrected(results: Sequence[Result], alpha: float) -> list[Result]:
    """Each skill keeps its own decision. Only its gate changes."""
    gated = [
        r
        for r in results
        if r.verdict.gate and r.verdict.gate.fail_on == "worse" and r.verdict.measured
    ]
    if len(gated) < 2:
        return list(results)
    survivors = holm([(r.verdict.gate and r.verdict.gate.p_value) or 1 for r in gated], alpha)
    done = {
        id(result): _regated(result, survives, len(gated))
        for result, survives in zip(gated, survivors, strict=True)
    }
    return [done.get(id(result), result) for result in results]


def _regated(result: Result, survives: bool, skills: int) -> Result:
    verdict = result.verdict
    assert verdict.gate
    needed = fewest_cases((1 - verdict.confidence_level) / skills)
    is_not_worse = verdict.decision in ("better", "equivalent")
    gate = replace(
        verdict.gate,
        enough_cases=verdict.sample_size >= needed
        or survives
        or is_not_worse
        or verdict.gate.tests_each_case,
    )
    notes = []
    if gate.passed is False and not (survives or verdict.broken_cases):
        gate = replace(gate, passed=None if gate.obstacle else True, reason="")
        notes.append(
            f"Worse by itself, but among {count(skills, 'skill')} that could be "
            "chance (Holm), so it does not fail the gate."
        )
    if verdict.gate.enough_cases and not gate.enough_cases:
        notes.append(
            f"Among {count(skills, 'skill')}, the gate needs {needed} cases to fire by "
            "itself, so passing it is no evidence."
        )
    return replace(result, verdict=replace(verdict, gate=gate), warnings=(*notes, *result.warnings))
