"""The Chat Completions dialect."""

from typing import Any

from skillverdict.backends.apis.model_api import Message, ModelRequest, Reply, sdk_errors
from skillverdict.backends.apis.tools import ToolCall
from skillverdict.records.trials import Usage


def send(client: Any, request: ModelRequest) -> Reply:
    import openai

    arguments = _arguments(request)
    with sdk_errors(openai):
        try:
            completion = client.chat.completions.create(**arguments, max_tokens=request.max_tokens)
        except openai.BadRequestError as error:
            # Most compatible servers know only the old name, and OpenAI's models only the new.
            if "max_completion_tokens" not in str(error):
                raise
            completion = client.chat.completions.create(
                **arguments, max_completion_tokens=request.max_tokens
            )
        return _reply(completion, request.model)


def tool_result(call: ToolCall, text: str) -> Message:
    return {"role": "tool", "tool_call_id": call.id, "content": text}


def _arguments(request: ModelRequest) -> dict[str, Any]:
    arguments: dict[str, Any] = {
        "model": request.model,
        "messages": [{"role": "system", "content": request.system}, *request.messages],
        "timeout": request.timeout,
    }
    if request.tools:
        functions = (
            {"name": tool.name, "description": tool.description, "parameters": tool.schema}
            for tool in request.tools
        )
        arguments["tools"] = [{"type": "function", "function": each} for each in functions]
    if request.schema:
        bound = {"name": "reply", "strict": True, "schema": request.schema}
        arguments["response_format"] = {"type": "json_schema", "json_schema": bound}
    if request.temperature is not None:
        arguments["temperature"] = request.temperature
    return arguments


def _reply(completion: Any, model: str) -> Reply:
    choice = completion.choices[0]
    if choice.finish_reason == "error":  # how some gateways report a failure midway
        raise ValueError("the completion ended with an error")
    message, used, model = choice.message, completion.usage, completion.model or model
    return Reply(
        text=message.content or message.refusal or "",
        usage=used
        and openai_usage(
            model, used.prompt_tokens, used.completion_tokens, used.prompt_tokens_details
        ),
        truncated=choice.finish_reason == "length",
        filtered=choice.finish_reason == "content_filter",
        calls=[
            ToolCall.from_json(call.id, call.function.name, call.function.arguments)
            for call in message.tool_calls or ()
        ],
        echo=[message.to_dict(exclude_none=True)] if message.tool_calls else (),
    )


def openai_usage(model: str, input_tokens: int, output_tokens: int | None, cache: Any) -> Usage:
    """In both of OpenAI's dialects, the input count includes the cached tokens already."""
    return Usage(
        model,
        input_tokens,
        output_tokens or 0,
        cache_read_tokens=(cache and cache.cached_tokens) or 0,
        cache_write_tokens=(cache and cache.cache_write_tokens) or 0,
    )
