"""The floor: the same calls on the same SDK, with nothing recorded."""

import sys
from concurrent.futures import ThreadPoolExecutor

import openai

calls, at_once = map(int, sys.argv[1:])
client = openai.OpenAI()


def ask(number):
    messages = [{"role": "user", "content": f"Question {number}?"}]
    return client.chat.completions.create(model="gpt-6.2-sol", messages=messages)


with ThreadPoolExecutor(at_once) as threads:
    assert all(reply.choices for reply in threads.map(ask, range(calls)))
