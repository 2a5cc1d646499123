"""Prices for requests. An unknown price is None, never 0."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from skillverdict.records.providers import CLOSED_MODELS
from skillverdict.records.trials import Usage
from skillverdict.settings.definitions import Settings

# A user's own prices for a million input and output tokens.
Overrides = tuple[float | None, float | None]

_MILLION = 1_000_000


def response_prices(settings: Settings) -> Overrides:
    return settings.input_cost_per_mtok, settings.output_cost_per_mtok


def judge_prices(settings: Settings, judge_model: str) -> Overrides:
    """The overrides are those of the answering model, and say nothing about another."""
    return response_prices(settings) if judge_model == settings.model else (None, None)


def price(requests: Iterable[Usage], overrides: Overrides, when: str) -> float | None:
    """Each request is priced by itself, because tiers apply per request."""
    return known_total(_price_request(usage, overrides, when) for usage in requests)


def known_total(amounts: Iterable[float | None]) -> float | None:
    known = 0.0
    for amount in amounts:
        if amount is None:
            return None
        known += amount
    return round(known, 12)


def _price_request(usage: Usage, overrides: Overrides, when: str) -> float | None:
    listed = _list_price(usage, when[:10]) if None in overrides else (None, None)
    tokens = (usage.input_tokens or 0, usage.output_tokens)
    return known_total(
        list_price if rate is None else number * rate / _MILLION
        for number, rate, list_price in zip(tokens, overrides, listed, strict=True)
    )


@lru_cache(maxsize=4096)
def _list_price(usage: Usage, day: str) -> tuple[float | None, float | None]:
    if usage.free:
        return 0.0, 0.0
    import genai_prices

    tokens = genai_prices.Usage(
        input_tokens=usage.input_tokens,
        output_tokens=usage.output_tokens,
        cache_read_tokens=usage.cache_read_tokens,
        cache_write_tokens=usage.cache_write_tokens,
        cache_write_1h_tokens=usage.cache_write_1h_tokens or None,
    )
    noon = datetime.fromisoformat(f"{day}T12:00Z")
    for model, url in _listings(usage):
        with suppress(LookupError, ValueError):  # an unknown model, or counts that contradict
            listed = genai_prices.calc_price(
                tokens, model, provider_api_url=url, genai_request_timestamp=noon
            )
            return float(listed.total_price - listed.output_price), float(listed.output_price)
    return None, None


def _listings(usage: Usage) -> Iterator[tuple[str, str | None]]:
    """Where to look. An open model costs what its host asks, and so has no price elsewhere."""
    for name in filter(None, (usage.model, usage.asked_for)):
        bare = name.rpartition("/")[2]
        yield name.removeprefix("models/"), f"https://{usage.host}" if usage.host else None
        if usage.host and CLOSED_MODELS.match(bare) and ":" not in bare:
            yield bare, None


def listed_context(usage: Usage) -> int | None:
    import genai_prices

    for model, url in _listings(usage):
        with suppress(LookupError):
            found = genai_prices.calc_price(genai_prices.Usage(), model, provider_api_url=url)
            return found.model.context_window
    return None
