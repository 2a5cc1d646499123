"""Tells whether an agent skill helps, what it costs, and how sure that is."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skillverdict.evaluation import evaluate
    from skillverdict.support.basics.errors import InputError, SkillverdictError
    from skillverdict.verdict.result import Result

__all__ = ["InputError", "Result", "SkillverdictError", "evaluate"]
__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    """Imports on first use, so that the command starts fast."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("skillverdict.evaluation"), name)
