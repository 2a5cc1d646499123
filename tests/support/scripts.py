"""Ways for the scripted model to behave."""

import re
import time

from tests.support.model_server import Call, Say

GOOD = "A thorough answer: EXPERT."
PLAIN = "A plain answer."


def agent(request):
    """Loads the skill if it is listed, reads its reference, and answers well if it saw both."""
    text, native = request.text, "Skill" in request.tools
    if "Tidies SQL" in text and "BODY-MARK" not in text and not request.tool_results:
        return (
            Call("Skill", {"skill": "tidy-sql"})
            if native
            else Call("load_skill", {"name": "tidy-sql"})
        )
    folder = re.search(r"(?:Its files are in|Base directory for this skill:) (.+)", text)
    turns_before_reading = 1 if folder and folder.start() > text.find("Question") else 0
    if folder and len(request.tool_results) == turns_before_reading:
        path = f"{folder[1]}/references/rules.md"
        return Call("Read", {"file_path": path}) if native else Call("read_file", {"path": path})
    return Say(GOOD if "REFERENCE-MARK" in text else PLAIN)


def responses_shown(request):
    return re.findall(r"BEGIN RESPONSE \d (\w+)\n(.*?)\nEND RESPONSE \d \1", request.text, re.S)


def score_card(schema, score):
    return {name: "Because." if name == "reason" else score for name in schema["properties"]}


def judge_with(score):
    """`score(position, text)` rates each response; the skill itself gets fours."""

    def script(request):
        parts = request.schema["properties"]
        if "response_1" not in parts:
            return request.answer(score_card(request.schema, 4))
        cards = {
            f"response_{n}": score_card(parts["response_1"], score(n, text))
            for n, (_, text) in enumerate(responses_shown(request), 1)
        }
        return request.answer({**cards, "explanation": "Response 1 differs from Response 2."})

    return script


fair_judge = judge_with(lambda _, text: 5 if "EXPERT" in text else 3)


def model(answering=agent, judging=fair_judge):
    return lambda request: (judging if request.schema else answering)(request)


def in_turn(*replies):
    """Each reply after as many tool results as there are replies before it."""
    return lambda request: replies[min(len(request.tool_results), len(replies) - 1)]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
