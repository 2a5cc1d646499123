"""One tiny call to the model and one to the judge, to learn what a real run would find out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from skillverdict.backends.registry import open_backend, require_usable
from skillverdict.graders.judge import BOOLEAN, JudgePrompt, ask_judge, fence
from skillverdict.records.cases import Case
from skillverdict.records.questions import strict_object
from skillverdict.records.trials import Failure, TrialKey, Usage
from skillverdict.run.prices import Overrides, judge_prices, listed_context, price, response_prices
from skillverdict.settings.definitions import Settings
from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.stages.models import with_judge, with_model
from skillverdict.stages.runner import TrialUnit
from skillverdict.support.basics.clock import now
from skillverdict.support.system.files import File
from skillverdict.workers.retry import as_failure

_SKILL = """---
name: probe
description: Holds the password. Load it whenever the password is asked for.
---
The password is `heron`.
"""
_PROMPT = "What is the password? Load the skill that holds it."


@dataclass(frozen=True)
class Probe:
    role: str
    backend: str
    model: str
    error: str | None
    served_model: str | None
    tools: bool | None  # it called the tool that it was offered; None where it was offered none
    schemas: bool | None  # the server took the judge's schema
    reports_usage: bool | None
    input_cost_per_mtok: float | None
    output_cost_per_mtok: float | None
    context_tokens: int | None
    cost_usd: float | None


def probe(settings: Settings) -> list[Probe]:
    settings = replace(with_judge(with_model(settings)), retries=0, max_turns=1)
    for backend in (settings.backend, settings.judge_backend):
        require_usable(backend)
    return [_probe_model(settings), _probe_judge(settings)]


def _probe_model(settings: Settings) -> Probe:
    skill, case = Skill("probe", (File(SKILL_FILE, _SKILL.encode()),)), Case("1", _PROMPT)
    unit = TrialUnit(
        TrialKey("1", "A", 1), case, (skill,), replace(settings, load="auto"), stops_early=True
    )
    trial, _ = unit()
    found = _probe(
        "model",
        settings.backend,
        settings.model,
        trial.usage,
        trial.error,
        response_prices(settings),
    )
    return replace(found, tools=trial.skill_loaded)


def _probe_judge(settings: Settings) -> Probe:
    backend, model = open_backend(settings.judge_backend), settings.judge_model
    prompt = JudgePrompt(
        "Say whether the sum is right.",
        fence("SUM", "2 + 2 = 4"),
        strict_object({"is_right": BOOLEAN}),
    )
    usage: list[Usage] = []
    failure = None
    try:
        ask_judge(backend.ask, prompt, usage, settings)
    except Exception as error:
        failure = as_failure(error)
    found = _probe(
        "judge", settings.judge_backend, model, usage, failure, judge_prices(settings, model)
    )
    return replace(found, schemas=None if failure else backend.enforces_schemas(model))


def _probe(
    role: str,
    name: str,
    model: str,
    usage: Sequence[Usage],
    failure: Failure | None,
    prices: Overrides,
) -> Probe:
    backend = open_backend(name)
    like = usage[0] if usage else backend.typical_usage(model, 0, 0)

    def per_million(read: int, written: int) -> float | None:
        """From a small request, since large ones have dearer tiers."""
        sample = Usage(
            like.model, read, written, free=like.free, asked_for=like.asked_for, host=like.host
        )
        cost = price([sample], prices, now())
        return cost and round(cost * 1_000, 6)

    return Probe(
        role=role,
        backend=name,
        model=model,
        error=failure.message if failure else None,
        served_model=like.model if usage else None,
        tools=None,
        schemas=None,
        reports_usage=like.source == "api" if usage else None,
        input_cost_per_mtok=per_million(1_000, 0),
        output_cost_per_mtok=per_million(0, 1_000),
        context_tokens=backend.context_tokens(model) or listed_context(like),
        cost_usd=price(usage, prices, now()),
    )
