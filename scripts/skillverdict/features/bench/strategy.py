"""How executable skills are to be filtered and ranked, as a strategy file and flags say."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from skillverdict.skills.executable import ADAPTERS
from skillverdict.support.basics.errors import InputError
from skillverdict.support.parsing.documents import read_document

# The figure behind each way of sorting, and whether more of it is better.
SORTS = {
    "compositeScore": ("compositeScore", True),
    "completionRate": ("completionRate", True),
    "latency": ("latencyP95Ms", False),
    "tokenCost": ("tokenCost", False),
}
BOUNDS = {
    "minCompletionRate": "completionRate",
    "maxErrorRate": "errorRate",
    "maxLatencyP95Ms": "latencyP95Ms",
}


@dataclass(frozen=True)
class Strategy:
    bounds: dict[str, float] = field(default_factory=dict)
    adapters: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    sort_by: str = "compositeScore"
    descending: bool | None = None  # by default, the best first
    top_k: int | None = None


def chosen_strategy(file: Path | None, min_completion: float | None, top_k: int | None) -> Strategy:
    """The flags go before the file."""
    strategy = read_strategy(file) if file else Strategy()
    least = {} if min_completion is None else {"minCompletionRate": min_completion}
    return replace(strategy, bounds=strategy.bounds | least, top_k=top_k or strategy.top_k)


def read_strategy(path: Path) -> Strategy:
    document = read_document(path)
    if not document:
        raise InputError(
            "is empty", file=path, fix="write a strategy in it, or leave out --strategy"
        )
    document.allow_only(("filters", "sortBy", "order", "topK"))
    filters = document["filters"]
    filters.allow_only((*BOUNDS, "adapterTypes", "requiredTags"))
    return Strategy(
        bounds={
            name: filters[name].number(0, float("inf") if "Ms" in name else 1)
            for name in BOUNDS
            if filters[name]
        },
        adapters=tuple(item.choice(ADAPTERS) for item in filters["adapterTypes"].items()),
        tags=filters["requiredTags"].texts(),
        sort_by=document["sortBy"].choice(SORTS) if document["sortBy"] else Strategy.sort_by,
        descending=document["order"].choice(("asc", "desc")) == "desc"
        if document["order"]
        else None,
        top_k=document["topK"].integer(1) if document["topK"] else None,
    )
