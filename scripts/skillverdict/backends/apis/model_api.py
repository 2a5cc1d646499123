"""A small agent around a model API: the tool loop that every API backend shares."""

import json
import time
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any
from urllib.parse import urlsplit

from skillverdict.backends.apis.toolbox import Toolbox
from skillverdict.backends.apis.tools import Tool, ToolCall
from skillverdict.backends.base import Backend, Ending, Task
from skillverdict.backends.recorder import Recorder
from skillverdict.records.questions import Question
from skillverdict.records.trials import Failure, Usage
from skillverdict.settings.definitions import Settings
from skillverdict.support.basics import cancellation
from skillverdict.support.basics.text import preview
from skillverdict.support.system.shell import require_sandbox
from skillverdict.workers.retry import CallError, http_error, with_retries

LIST_SECONDS = 10
DEFAULT_MAX_TOKENS = 4096
JUDGE_MAX_TOKENS = 16_000  # thinking counts against the cap

Message = dict[str, Any]


@dataclass(frozen=True)
class ModelRequest:
    model: str
    system: str
    messages: Sequence[Message]  # in the API's own format
    max_tokens: int
    timeout: float
    temperature: float | None = None
    tools: Sequence[Tool] = ()
    schema: dict[str, Any] | None = None


@dataclass(frozen=True)
class Reply:
    text: str
    usage: Usage | None
    truncated: bool = False
    filtered: bool = False  # withheld by the provider, not declined by the model
    calls: Sequence[ToolCall] = ()
    echo: Sequence[Message] = ()  # this reply, to send back with the tool results


class ModelApi(Backend):
    can_judge = True

    def __init__(self) -> None:
        self._refuses_schemas: set[str] = set()

    @abstractmethod
    def send(self, request: ModelRequest) -> Reply:
        """Make one request, and do not retry it."""

    @abstractmethod
    def tool_results(self, results: Sequence[tuple[ToolCall, str, bool]]) -> list[Message]:
        """Messages for each call, its result, and whether it failed."""

    def vet(self, settings: Settings) -> None:
        if settings.shell == "sandbox":
            require_sandbox()

    def takes_tools(self, model: str) -> bool:
        return True

    def run(self, task: Task, recorder: Recorder) -> Ending:
        settings, toolbox = task.settings, Toolbox(task, recorder)
        messages: list[Message] = [{"role": "user", "content": toolbox.prompt}]
        request = ModelRequest(
            model=settings.model,
            system=toolbox.system_prompt,
            messages=messages,
            max_tokens=settings.max_tokens or DEFAULT_MAX_TOKENS,
            timeout=task.timeout,
            temperature=settings.temperature,
            tools=toolbox.tools if self.takes_tools(settings.model) else (),
        )
        for _ in range(task.max_turns):
            reply = self._turn(request, recorder, settings.retries)
            recorder.message(reply.text)
            if reply.truncated or not reply.calls:
                return Ending("truncated" if reply.truncated else "completed", reply.text)
            messages += reply.echo
            messages += self.tool_results([(call, *toolbox.use(call)) for call in reply.calls])
            if recorder.seconds > task.timeout:
                return Ending("timeout")
        return Ending("max_turns")

    def ask(self, question: Question, usage: list[Usage]) -> str:
        request = ModelRequest(
            model=question.model,
            system=question.system,
            messages=[{"role": "user", "content": question.prompt}],
            max_tokens=JUDGE_MAX_TOKENS,
            timeout=question.timeout,
            schema=None if question.model in self._refuses_schemas else question.schema,
        )
        try:
            reply = self._metered(request, usage)
        except CallError as error:
            if request.schema is None or not _is_about_schemas(error):
                raise
            # The prompt spells the schema out too, and the caller validates the reply.
            self._refuses_schemas.add(question.model)
            reply = self._metered(replace(request, schema=None), usage)
        if reply.truncated:
            raise CallError(
                Failure("judge", "the reply was cut off at the token limit"), retry=True
            )
        return reply.text

    def _turn(self, request: ModelRequest, recorder: Recorder, retries: int) -> Reply:
        """Retried by itself, so that a failure does not waste the turns before it."""
        previous_start = time.monotonic()

        def attempt() -> Reply:
            nonlocal previous_start
            recorder.discount(time.monotonic() - previous_start)
            previous_start = time.monotonic()
            return self._metered(request, recorder.usage)

        return with_retries(attempt, retries)

    def _metered(self, request: ModelRequest, usage: list[Usage]) -> Reply:
        cancellation.check()
        reply = self.send(request)
        if reply.usage and reply.usage.input_tokens:
            usage.append(reply.usage)
        else:
            said = " ".join([reply.text, *(json.dumps(call.arguments) for call in reply.calls)])
            usage.append(self.guessed_usage(request.model, said))
        if reply.filtered:
            raise CallError(Failure("provider", "the provider's content filter withheld the reply"))
        # After tool calls, a model may rightly have nothing to add.
        if not (reply.text.strip() or reply.calls or reply.truncated or request.messages[1:]):
            raise CallError(Failure("provider", "the reply was empty"), retry=True)
        return reply


def host_of(url: str) -> str | None:
    """None for anything but a well-formed HTTP address."""
    try:
        parts = urlsplit(url)
        return parts.hostname if parts.scheme in ("http", "https") and parts.port != 0 else None
    except ValueError:
        return None


@contextmanager
def sdk_errors(sdk: ModuleType) -> Iterator[None]:
    """Both SDKs name their exceptions alike. Reading the reply belongs inside this block too."""
    try:
        yield
    except sdk.APIStatusError as error:
        raise http_error(error.status_code, _error_text(error), error.response.headers) from error
    except sdk.APITimeoutError as error:
        message = "the API did not answer in time (see --timeout and --judge-timeout)"
        raise CallError(Failure("provider", message), retry=True) from error
    except sdk.APIConnectionError as error:
        message = f"no connection to {error.request.url.host}: {error.__cause__ or error}"
        raise CallError(Failure("provider", message), retry=True) from error
    except (sdk.APIError, ValueError, LookupError, TypeError, AttributeError) as error:
        message = f"the API's reply is unreadable: {preview(repr(error), 200)}"
        raise CallError(Failure("provider", message), retry=True) from error


def _error_text(error: Any) -> str:
    body = error.body.get("error", error.body) if isinstance(error.body, dict) else None
    if not isinstance(body, dict) or not body.get("message"):
        return str(error.message)
    code = body.get("code")
    return f"{body['message']} ({code})" if isinstance(code, str) else str(body["message"])


def _is_about_schemas(error: CallError) -> bool:
    words = ("schema", "response_format", "output_config", "structured output", "text.format")
    return error.failure.stops == "nothing" and any(word in str(error).lower() for word in words)
