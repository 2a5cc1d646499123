"""The Responses dialect."""

from typing import Any

from skillverdict.backends.apis.model_api import Message, ModelRequest, Reply, sdk_errors
from skillverdict.backends.apis.openai_chat import openai_usage
from skillverdict.backends.apis.tools import ToolCall


def send(client: Any, request: ModelRequest) -> Reply:
    import openai

    with sdk_errors(openai):
        return _reply(client.responses.create(**_arguments(request)), request.model)


def tool_result(call: ToolCall, text: str) -> Message:
    return {"type": "function_call_output", "call_id": call.id, "output": text}


def _arguments(request: ModelRequest) -> dict[str, Any]:
    arguments: dict[str, Any] = {
        "model": request.model,
        "instructions": request.system,
        "input": request.messages,
        "max_output_tokens": request.max_tokens,
        "timeout": request.timeout,
        # Nothing is left on the server, so its reasoning has to travel with the tool results.
        "store": False,
        "include": ["reasoning.encrypted_content"],
    }
    if request.tools:
        arguments["tools"] = [
            {
                "type": "function",
                "name": tool.name,
                "description": tool.description,
                "parameters": tool.schema,
            }
            for tool in request.tools
        ]
    if request.schema:
        bound = {"type": "json_schema", "name": "reply", "strict": True, "schema": request.schema}
        arguments["text"] = {"format": bound}
    if request.temperature is not None:
        arguments["temperature"] = request.temperature
    return arguments


def _reply(response: Any, model: str) -> Reply:
    if response.status not in ("completed", "incomplete"):
        raise ValueError(f"the response is {response.status}: {response.error}")
    items = [item.to_dict(exclude_none=True) for item in response.output]
    parts = (part for item in items if item["type"] == "message" for part in item["content"])
    used, model = response.usage, response.model or model
    return Reply(
        text="".join(part.get("text") or part.get("refusal", "") for part in parts),
        usage=used
        and openai_usage(model, used.input_tokens, used.output_tokens, used.input_tokens_details),
        truncated=response.status == "incomplete",
        filtered=getattr(response.incomplete_details, "reason", None) == "content_filter",
        calls=[
            ToolCall.from_json(item["call_id"], item["name"], item["arguments"])
            for item in items
            if item["type"] == "function_call"
        ],
        echo=items,
    )
