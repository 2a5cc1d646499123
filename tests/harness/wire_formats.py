"""A scripted reply as Anthropic Messages, OpenAI Chat Completions or OpenAI Responses."""

import json
import uuid

ERROR_TYPES = {
    400: "invalid_request_error",
    401: "authentication_error",
    404: "not_found_error",
    429: "rate_limit_error",
    529: "overloaded_error",
}


def error(reply):
    kind = ERROR_TYPES.get(reply.status, "api_error")
    return {"type": "error", "error": {"type": kind, "message": reply.message}}


def model_list(names):
    models = [{"id": name, "object": "model", "type": "model"} for name in names]
    return {"object": "list", "data": models, "has_more": False}


def _new_id(prefix):
    return f"{prefix}_{uuid.uuid4().hex[:20]}"


def _event(kind, **fields):
    return f"event: {kind}\ndata: {json.dumps({'type': kind, **fields})}\n\n"


def message(reply, model):
    if hasattr(reply, "tool"):
        block = {
            "type": "tool_use",
            "id": _new_id("toolu"),
            "name": reply.tool,
            "input": reply.arguments,
        }
        stop = "tool_use"
    else:
        block = {"type": "text", "text": reply.text}
        stop = "max_tokens" if reply.cut_off else "end_turn"
    usage = reply.tokens and {
        "input_tokens": reply.tokens.input - reply.tokens.cached,
        "cache_read_input_tokens": reply.tokens.cached,
        "cache_creation_input_tokens": 0,
        "output_tokens": reply.tokens.output,
    }
    return {
        "id": _new_id("msg"),
        "type": "message",
        "role": "assistant",
        "model": model,
        "content": [block],
        "stop_reason": stop,
        "usage": usage,
    }


def message_events(whole):
    (block,) = whole["content"]
    if block["type"] == "text":
        empty, delta = {**block, "text": ""}, {"type": "text_delta", "text": block["text"]}
    elif block["type"] == "thinking":
        empty, delta = block, {"type": "thinking_delta", "thinking": ""}
    else:
        empty = {**block, "input": {}}
        delta = {"type": "input_json_delta", "partial_json": json.dumps(block["input"])}
    usage = whole["usage"]
    opening = {**whole, "content": [], "stop_reason": None, "usage": {**usage, "output_tokens": 1}}
    yield _event("message_start", message=opening)
    yield _event("content_block_start", index=0, content_block=empty)
    yield _event("content_block_delta", index=0, delta=delta)
    yield _event("content_block_stop", index=0)
    yield _event(
        "message_delta",
        delta={"stop_reason": whole["stop_reason"]},
        usage={"output_tokens": usage["output_tokens"]},
    )
    yield _event("message_stop")


def completion(reply, model):
    if hasattr(reply, "tool"):
        function = {"name": reply.tool, "arguments": json.dumps(reply.arguments)}
        call = {"index": 0, "id": _new_id("call"), "type": "function", "function": function}
        said, finish = {"content": None, "tool_calls": [call]}, "tool_calls"
    else:
        said, finish = {"content": reply.text}, "length" if reply.cut_off else "stop"
    usage = reply.tokens and {
        "prompt_tokens": reply.tokens.input,
        "prompt_tokens_details": {"cached_tokens": reply.tokens.cached},
        "completion_tokens": reply.tokens.output,
        "total_tokens": reply.tokens.input + reply.tokens.output,
    }
    choice = {"index": 0, "message": {"role": "assistant", **said}, "finish_reason": finish}
    return {
        "id": _new_id("chatcmpl"),
        "object": "chat.completion",
        "created": 1,
        "model": model,
        "choices": [choice],
        "usage": usage,
    }


def completion_events(whole):
    (choice,) = whole["choices"]
    chunk = {**whole, "object": "chat.completion.chunk"}
    first = {"index": 0, "delta": choice["message"], "finish_reason": None}
    last = {"index": 0, "delta": {}, "finish_reason": choice["finish_reason"]}
    yield f"data: {json.dumps({**chunk, 'choices': [first], 'usage': None})}\n\n"
    yield f"data: {json.dumps({**chunk, 'choices': [last]})}\n\n"
    yield "data: [DONE]\n\n"


def response(reply, model):
    if isinstance(getattr(reply, "arguments", None), str):
        item = {
            "type": "custom_tool_call",
            "call_id": _new_id("call"),
            "name": reply.tool,
            "input": reply.arguments,
        }
    elif hasattr(reply, "tool"):
        item = {
            "type": "function_call",
            "call_id": _new_id("call"),
            "name": reply.tool,
            "arguments": json.dumps(reply.arguments),
        }
    else:
        text = {"type": "output_text", "text": reply.text, "annotations": []}
        item = {"type": "message", "role": "assistant", "content": [text]}
    cut_off = getattr(reply, "cut_off", False)
    usage = reply.tokens and {
        "input_tokens": reply.tokens.input,
        "input_tokens_details": {"cached_tokens": reply.tokens.cached},
        "output_tokens": reply.tokens.output,
        "output_tokens_details": {"reasoning_tokens": 0},
        "total_tokens": reply.tokens.input + reply.tokens.output,
    }
    return {
        "id": _new_id("resp"),
        "object": "response",
        "created_at": 1,
        "model": model,
        "status": "incomplete" if cut_off else "completed",
        "incomplete_details": {"reason": "max_output_tokens"} if cut_off else None,
        "output": [{"id": _new_id("item"), "status": "completed", **item}],
        "usage": usage,
    }


def response_events(whole):
    (item,) = whole["output"]
    yield _event("response.created", response={**whole, "status": "in_progress", "output": []})
    yield _event("response.output_item.added", output_index=0, item=item)
    yield _event("response.output_item.done", output_index=0, item=item)
    yield _event(f"response.{whole['status']}", response=whole)


ENCODERS = {
    "messages": (message, message_events),
    "completions": (completion, completion_events),
    "responses": (response, response_events),
}
