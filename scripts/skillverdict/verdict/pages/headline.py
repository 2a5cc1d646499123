"""A verdict in a few lines: what every report on it opens with."""

from collections.abc import Iterator
from functools import partial

from skillverdict.reports import blocks
from skillverdict.reports.blocks import Block
from skillverdict.support.basics import figures
from skillverdict.support.basics.figures import dollars, percent
from skillverdict.support.basics.text import count
from skillverdict.verdict.result import Evidence, Improvement, Result, Verdict

_TONES: dict[str, blocks.Tone] = {"better": "good", "worse": "bad"}


def headline(result: Result) -> list[Block]:
    verdict = result.verdict
    title = f"{result.metadata.skill_name}: {verdict.decision.upper()}"
    return [
        blocks.Title(
            blocks.mark_synthetic(title, result.metadata.synthetic),
            _TONES.get(verdict.decision, "neutral"),
        ),
        blocks.Paragraph(verdict.message),
        blocks.Facts(list(_key_facts(result))),
        blocks.Warnings(result.warnings),
    ]


def diagnosis(result: Result, *, titled: bool = True) -> list[Block]:
    facts = [("Profile", str(result.profile))]
    if _is_about_passing(result):
        facts += [("Not passed", " ".join(result.diagnosis))] if result.diagnosis else []
    facts += [("Suite", finding.message) for finding in result.suite_diagnosis]
    return [blocks.Heading("Diagnosis"), blocks.Facts(facts)] if titled else [blocks.Facts(facts)]


def _is_about_passing(result: Result) -> bool:
    gate = result.verdict.gate
    return bool(result.improvement or (gate and gate.fail_on == "not-passed"))


def describe_lead(evidence: Evidence, verdict: Verdict, unit: str) -> str:
    details = []
    if evidence.interval:
        low, high = (figures.lead(verdict.metric, bound) for bound in evidence.interval)
        details.append(f"{(2 * verdict.confidence_level - 1) * 100:.4g}% interval {low} to {high}")
    if evidence.p_value is not None:
        details.append(figures.p_value(evidence.p_value))
    details.append(count(evidence.sample_size, unit))
    return f"{figures.lead_with_unit(verdict.metric, evidence.lead)} ({'; '.join(details)})"


def _key_facts(result: Result) -> Iterator[tuple[str, str]]:
    verdict = result.verdict
    if verdict.measured:
        yield "Lead", describe_lead(verdict, verdict, "case" if verdict.unit == "case" else "pair")
        if verdict.on_these_cases and verdict.unit == "case":
            pooled = verdict.on_these_cases
            yield (
                "Runs",
                f"{pooled.decision} on these cases only: {describe_lead(pooled, verdict, 'pair')}",
            )
    if gain := result.improvement:
        yield "Score", _score_line(verdict, gain)
        rates = {
            title: result.averages.variant(arm).checks_passed
            for arm, title in result.metadata.arm_titles.items()
        }
        if None not in rates.values():
            yield "Checks", ", ".join(f"{percent(rate)} {title}" for title, rate in rates.items())
    yield "Cost", _cost_sentence(result)
    gate = verdict.gate
    if gate and gate.passed is not None and not (gain and gate.fail_on == "not-passed"):
        standing = "passed" if gate.enough_cases else "passed, but had too few cases to fire"
        yield "Gate", f"--fail-on {gate.fail_on} {standing if gate.passed else 'FAILED'}"
    yield "Next", result.recommendations[0]


def _score_line(verdict: Verdict, gain: Improvement) -> str:
    share = partial(percent, signed=True, digits=1)
    line = f"{'passed' if verdict.passed else 'not passed'} at {share(gain.score)}"
    if gain.bootstrap_interval:
        low, high = map(share, gain.bootstrap_interval)
        line += (
            f", bootstrap [{low}, {high}] "
            f"{'significant' if gain.significant else 'not significant'}"
        )
    return f"{line}, normalised gain {share(gain.normalized_gain)}"


def _cost_sentence(result: Result) -> str:
    spend, titles = result.averages.cost, result.metadata.arm_titles
    sentence = f"This evaluation: {dollars(spend.total_eval_cost_usd)} for responses"
    if result.metadata.judge_model:
        sentence += f", {dollars(spend.judge_cost_usd)} for judging"
    costs = {arm: result.averages.variant(arm).cost for arm in titles}
    if all(cost.estimated_cost_usd for cost in costs.values()):
        each = [f"{dollars(cost.estimated_cost_usd)} {titles[arm]}" for arm, cost in costs.items()]
    elif all(cost.total_tokens for cost in costs.values()):
        each = [f"{cost.total_tokens:,} tokens {titles[arm]}" for arm, cost in costs.items()]
    else:
        return f"{sentence}."
    return f"Per response: {', '.join(each)}. {sentence}."
