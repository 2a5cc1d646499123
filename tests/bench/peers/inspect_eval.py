"""The same calls and check through inspect-ai."""

import sys

from inspect_ai import Task, eval
from inspect_ai.dataset import Sample
from inspect_ai.scorer import includes

calls, at_once = map(int, sys.argv[1:])
samples = [Sample(input=f"Question {number}?", target="answer") for number in range(calls)]
(log,) = eval(
    Task(dataset=samples, scorer=includes()),
    model="openai-api/openai/gpt-6.2-sol",
    max_connections=at_once,
    display="none",
)
assert log.status == "success", log.error
