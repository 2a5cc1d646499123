"""The small agent that every API backend runs: ask, use the tools, and ask again."""

import re
from collections.abc import Callable, Sequence

from skillverdict.backends.apis.toolbox import Toolbox
from skillverdict.backends.apis.tools import ToolCall
from skillverdict.backends.apis.wire import Message, Reply
from skillverdict.backends.base import Ending, Task
from skillverdict.backends.recorder import Recorder
from skillverdict.records.skill_use import without_skill_use
from skillverdict.records.trace import events_of, tool_kind
from skillverdict.records.trials import Failure
from skillverdict.workers.retry import CallError

_GO_ON = "Your last message was empty. Please give your answer now."
_ANNOUNCES_A_LOOKUP = re.compile(
    r"\b(skills?|load\w*|references?|read|check\w*|look\w*|consult\w*)\b", re.IGNORECASE
)
_LONGEST_ANNOUNCEMENT = 200

Turn = Callable[[Sequence[Message]], Reply]
ToolResults = Callable[[Sequence[tuple[ToolCall, str, bool]]], list[Message]]


def work_on(
    task: Task,
    toolbox: Toolbox,
    recorder: Recorder,
    turn: Turn,
    tool_results: ToolResults,
) -> Ending:
    messages: list[Message] = [{"role": "user", "content": toolbox.prompt}]
    said: list[str] = []  # an answer may stand beside a tool call
    turns, was_reminded = 0, False
    while turns < task.max_turns:
        reply = turn(messages)
        recorder.message(reply.commentary)
        recorder.message(reply.text)
        if reply.stop == "cut off" or not reply.calls:
            answer = "\n\n".join(filter(str.strip, [*said, reply.text]))
            if reply.stop == "cut off":
                return _cut_off(answer, reply)
            if reply.text.strip() or (was_reminded and answer) or _has_made_something(recorder):
                return Ending("completed", answer)
            if was_reminded:
                raise CallError(
                    Failure(
                        "provider", "the reply was empty, also when asked again", is_outage=False
                    )
                )
            messages.append({"role": "user", "content": _GO_ON})
            was_reminded = True
            continue
        events, loaded = len(recorder.events), len(recorder.seconds_to_load)
        messages += reply.echo
        messages += tool_results([(call, *toolbox.use(call)) for call in reply.calls])
        is_about_the_skill = not events_of(without_skill_use(recorder.events[events:]), "tool_call")
        if not (is_about_the_skill and _is_an_announcement(reply.text)):
            said.append(reply.text)
        # Only one arm can load a skill, so the turn that does so is not counted.
        turns += len(recorder.seconds_to_load) - loaded != len(reply.calls)
        if recorder.seconds > task.timeout:
            return Ending("timeout")
    return Ending("max_turns")


def _cut_off(answer: str, reply: Reply) -> Ending:
    if not reply.text.strip() or reply.calls:
        problem = "the model used up --max-tokens before it answered, as by thinking. Raise it"
        raise CallError(Failure("provider", problem, is_outage=False))
    return Ending("truncated", answer)


def _is_an_announcement(text: str) -> bool:
    """It would tell a judge which arm has the skill."""
    return len(text) < _LONGEST_ANNOUNCEMENT and bool(_ANNOUNCES_A_LOOKUP.search(text))


def _has_made_something(recorder: Recorder) -> bool:
    """Files can be the whole answer."""
    done = {event.id for event in recorder.events if event.status == "success"}
    calls = events_of(without_skill_use(recorder.events), "tool_call")
    return any(c.id in done and tool_kind(c.tool or "") in ("write", "edit", "bash") for c in calls)
