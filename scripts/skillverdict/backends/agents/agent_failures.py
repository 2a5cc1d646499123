"""Ways in which an agent program ends with nothing to grade, though its provider is up."""

import re

from skillverdict.records.trials import Failure

# What a cloud or a gateway adds to the name of one and the same model.
_DECORATION = re.compile(r"^.*/|^.*\.(?=claude-)|[-@]20\d\d-?\d\d-?\d\d.*|-v\d+(:\d+)?$|\[1m\]$")

REFUSAL = Failure(
    "provider", "the provider's safety filter stopped the reply (a refusal)", is_outage=False
)


def is_same_model(first: str, second: str) -> bool:
    return _DECORATION.sub("", first.lower()) == _DECORATION.sub("", second.lower())


def model_switch(first: str, second: str) -> Failure:
    message = f"the model changed from {first} to {second} within one response"
    return Failure("provider", message, is_outage=False)


def empty_answer(is_cut_off: bool) -> Failure:
    if is_cut_off:
        message = "the token limit was reached before any answer (see --max-tokens)"
    else:
        message = "the agent ended with an empty answer, and wrote no file"
    return Failure("provider", message, is_outage=False)
