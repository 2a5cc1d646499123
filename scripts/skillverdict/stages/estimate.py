"""A dry run: the calls that are still to be made, and about what they would cost."""

from collections.abc import Sequence

from skillverdict.analysis.caveats import setup_notes, too_small
from skillverdict.backends.registry import open_backend
from skillverdict.core.figures import dollars
from skillverdict.core.manifest import Manifest
from skillverdict.core.money import judge_prices, response_prices, total
from skillverdict.core.plans import ANSWER_TOKENS, JUDGE_REPLY_TOKENS, Plan, PlannedCalls
from skillverdict.core.run_folder import RunFolder
from skillverdict.core.text import approximate_tokens
from skillverdict.stages import generate_response, judge_practices, judge_quality
from skillverdict.stages.models import typical_price

_EXCERPT_TOKENS = 3_000
_TOOL_CALL_TOKENS = 50


def advance_warnings(run: RunFolder) -> list[str]:
    """What to tell the user before the first call."""
    budget = run.manifest.settings.budget
    cost = None if budget is None else estimate(run).estimated_cost_usd
    warnings = _known_limits(run.manifest)
    if budget is not None and cost and cost > budget:
        warnings.append(
            f"At about {dollars(cost)} for the run, --budget may stop it short of a verdict."
        )
    return warnings


def _known_limits(manifest: Manifest) -> list[str]:
    runs = manifest.settings.runs if manifest.settings.unit == "run" else 1
    small = too_small(manifest, len(manifest.cases) * runs)
    return [*setup_notes(manifest), *([small] if small else [])]


def estimate(run: RunFolder) -> Plan:
    manifest = run.manifest
    pairs = [
        approximate_tokens(manifest.case(key.case).prompt) + 2 * ANSWER_TOKENS
        for key in judge_quality.missing(run)
    ]
    skills = [skill.tokens + _EXCERPT_TOKENS for skill in judge_practices.missing(run).values()]
    calls = [_responses(run)]
    if manifest.judges:
        calls += [_judging(manifest, "quality", pairs), _judging(manifest, "practices", skills)]
    return Plan(
        skill_name=manifest.skill.name,
        mode=manifest.mode,
        prompts_file=manifest.suite.source,
        total_prompts=len(manifest.cases),
        runs=manifest.settings.runs,
        metric=manifest.metric,
        calls=tuple(calls),
        estimated_cost_usd=total(call.estimated_cost_usd for call in calls),
        warnings=tuple(_known_limits(manifest)),
    )


def _responses(run: RunFolder) -> PlannedCalls:
    settings = run.manifest.settings
    overhead = open_backend(settings.backend).overhead_tokens
    answer = min(ANSWER_TOKENS, settings.max_tokens or ANSWER_TOKENS)
    trials, requests = generate_response.missing(run), []
    for key in trials:
        case, arm = run.manifest.case(key.case), run.manifest.arm(key.arm)
        context = overhead + approximate_tokens(case.prompt)
        if arm.skill and settings.load == "auto":
            requests.append((context, _TOOL_CALL_TOKENS))
        requests.append((context + (arm.skill.tokens if arm.skill else 0), answer))
    prices = response_prices(settings)
    cost = total(typical_price(settings.backend, settings.model, each, prices) for each in requests)
    return PlannedCalls("responses", len(trials), settings.backend, settings.model, cost)


def _judging(manifest: Manifest, kind: str, material_tokens: Sequence[int]) -> PlannedCalls:
    backend, model = manifest.settings.judge_backend, manifest.settings.judge_model
    rubric = approximate_tokens(manifest.rubrics[kind].prompt)
    prices = judge_prices(manifest.settings, model)
    requests = ((rubric + tokens, JUDGE_REPLY_TOKENS) for tokens in material_tokens)
    cost = total(typical_price(backend, model, request, prices) for request in requests)
    return PlannedCalls(f"{kind} judge", len(material_tokens), backend, model, cost)
