"""Chooses who answers and who judges, and checks both before anything is spent."""

import logging
from dataclasses import replace
from functools import cache

from skillverdict.backends.registry import (
    AUTOMATIC,
    canonical_name,
    first_usable,
    open_backend,
    require_usable,
)
from skillverdict.run.prices import Overrides, judge_prices, price, response_prices
from skillverdict.run.run_folder import RunFolder
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics.clock import now
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import closest, preview
from skillverdict.workers.cluster import ask_workers, cluster_at
from skillverdict.workers.pool import Pool

CAUTIOUS_WIDTH = 4  # calls in flight are paid for, whatever the budget says by then
log = logging.getLogger(__name__)


def with_model(settings: Settings) -> Settings:
    """Fills in the backend and the model, where the user named none."""
    backend = canonical_name(settings.backend or ask_workers(settings.scheduler, default_backend))
    model = settings.model or ask_workers(settings.scheduler, default_model, backend)
    return replace(settings, backend=backend, model=model)


def with_judge(settings: Settings) -> Settings:
    """Fills in the judge's backend and model, where the user named none."""
    own = settings.backend if open_backend(settings.backend).can_judge else ""
    name = canonical_name(
        settings.judge_backend or own or ask_workers(settings.scheduler, default_backend)
    )
    if not open_backend(name).can_judge:
        raise InputError(
            f"the backend `{name}` cannot judge",
            fix=f"pass one of these as --judge-backend: {', '.join(AUTOMATIC)}",
        )
    same = settings.model if name == settings.backend else ""
    model = settings.judge_model or ask_workers(settings.scheduler, default_judge, name, same)
    return replace(settings, judge_backend=name, judge_model=model)


def check_model(run: RunFolder) -> None:
    settings = run.manifest.settings
    if settings.scheduler and run.manifest.mode == "bench":
        raise InputError(
            "an executable skill needs what is installed in its folder, which workers do not get",
            fix="pass --scheduler '' to run it on this machine",
        )
    ask_workers(settings.scheduler, _vet_model, settings)
    backend = open_backend(settings.backend)
    asks_for_loads = run.manifest.mode == "triggers" and not all(
        c.is_probe for c in run.manifest.cases
    )
    if asks_for_loads and not backend.shows_skill_loads:
        raise InputError(
            f"{settings.backend} cannot show whether a skill loaded", fix="use another --backend"
        )
    if settings.budget is not None or run.manifest.metric == "cost":
        _require_price(settings.backend, settings.model, response_prices(settings))
    if run.manifest.mode != "bench":
        _announce("Answering", settings.model, settings.backend)


def check_judge(run: RunFolder) -> None:
    settings = run.manifest.settings
    backend, model = settings.judge_backend, settings.judge_model
    ask_workers(settings.scheduler, _vet_judge, backend, model)
    if settings.budget is not None:
        _require_price(backend, model, judge_prices(settings, model))
    _announce("Judging", model, backend)


def check_model_name(settings: Settings, backend: str, model: str) -> None:
    ask_workers(settings.scheduler, _require_known, backend, model)


def default_backend() -> str:
    return first_usable()


def default_model(backend: str) -> str:
    return open_backend(backend).default_model()


def default_judge(name: str, answering_model: str) -> str:
    backend = open_backend(name)
    return backend.default_judge_model() or answering_model or backend.default_model()


def backend_version(backend: str) -> str:
    return open_backend(backend).version() or "unknown"


def backend_limits(settings: Settings) -> tuple[str, ...]:
    return tuple(open_backend(settings.backend).limits(settings))


def _vet_model(settings: Settings) -> None:
    require_usable(settings.backend)
    open_backend(settings.backend).vet(settings)


def _vet_judge(backend: str, model: str) -> None:
    require_usable(backend)
    open_backend(backend).vet_judge(model)


@cache
def _require_known(backend: str, model: str) -> None:
    """A name on the price list is taken on trust: providers have aliases they do not list."""
    if typical_price(backend, model, (1, 1), (None, None)) is not None:
        return
    names = open_backend(backend).available_models()
    if names and not any(
        name == model or name.startswith((f"{model}-2", f"{model}:")) or name.endswith(f"/{model}")
        for name in names
    ):
        listed = f"on {backend}, which has: {preview(', '.join(names), 1_000)}"
        if close := closest(model, names, cutoff=0.85):
            raise InputError(f"`{model}` is not a model {listed}", fix=f"did you mean `{close}`?")
        # A gateway or a deployment may take names that it does not list.
        log.warning("`%s` is not listed %s. The first call will tell.", model, listed)


def typical_price(
    backend: str, model: str, tokens: tuple[int, int], overrides: Overrides
) -> float | None:
    return price([open_backend(backend).typical_usage(model, *tokens)], overrides, now())


def _require_price(backend: str, model: str, overrides: Overrides) -> None:
    if typical_price(backend, model, (1, 1), overrides) is None:
        raise InputError(
            f"no price is known for {model}, and a --budget or a decision on cost needs one",
            fix="set INPUT_COST_PER_MTOK and OUTPUT_COST_PER_MTOK, or name a listed model",
        )


@cache
def _announce(role: str, model: str, backend: str) -> None:
    log.info("%s with %s on %s.", role, model, backend)


def pool_for(run: RunFolder) -> Pool:
    return pool_with(run.manifest.settings, is_timed=run.manifest.metric == "latency")


def pool_with(settings: Settings, is_timed: bool = False) -> Pool:
    """`is_timed` says that the decision rests on how long the responses take."""
    cluster = cluster_at(settings.scheduler) if settings.scheduler else None
    backends = [open_backend(name) for name in (settings.backend, settings.judge_backend) if name]
    widths = [backend.calls_at_once() for backend in backends]
    if settings.budget is not None or cluster or not widths:
        widths.append(CAUTIOUS_WIDTH)
    width = settings.concurrency or min(widths)
    if is_timed and backends[0].may_queue():
        width = 1
    return Pool(width, settings.budget, cluster, waits=settings.retries > 0)
