"""Makes one call to an HTTP, MCP or Python skill, and answers as a JSON-RPC skill would.

It runs as a script in the skill's folder, and imports nothing of skillverdict.
"""

import asyncio
import faulthandler
import importlib
import inspect
import json
import os
import runpy
import sys
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager, suppress
from typing import Any

MAX_BODY_BYTES = 16 * 2**20

_Caller = dict[str, Any]


class SetUpError(Exception):
    """The call never reached the skill."""


class Stopwatch:
    seconds = 0.0

    @contextmanager
    def timing(self, limit: float) -> Iterator[None]:
        """The watchdog needs no interpreter lock, so it ends even a call that never lets go."""
        faulthandler.dump_traceback_later(limit, exit=True)
        start = time.monotonic()
        yield
        self.seconds = time.monotonic() - start


@contextmanager
def setting_up(problem: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise SetUpError(f"{problem}: {_described(_first(error))}") from error


def call_http(call: _Caller, watch: Stopwatch) -> Any:

    import requests
    from urllib3.exceptions import MaxRetryError

    body = {"skillId": call["id"], "version": call["version"], "input": call["input"]}
    with watch.timing(call["timeout"]):
        try:
            response = requests.post(
                call["url"],
                json=body,
                headers=call["headers"],
                stream=True,
                allow_redirects=False,  # it would take the key to wherever the server says
                timeout=(0.9 * call["timeout"], None),  # to connect, ahead of the watchdog
            )
        except requests.ConnectionError as error:
            if not isinstance(cause := error.args[0], MaxRetryError):
                raise  # the server took the request, and then hung up
            reason = cause.reason and (cause.reason.__cause__ or cause.reason)
            raise SetUpError(f"no connection to {call['url']}: {reason}") from error
        content = response.raw.read(MAX_BODY_BYTES + 1, decode_content=True)
    if len(content) > MAX_BODY_BYTES:
        raise ValueError(f"the reply is over {MAX_BODY_BYTES // 2**20} MiB")
    text = content.decode(errors="replace")
    if response.status_code >= 300:
        raise ValueError(f"HTTP {response.status_code}: {text}")  # masked, then cut, by the caller
    reply = _json_or_text(text)
    is_envelope = isinstance(reply, dict) and "output" in reply
    return (
        reply["output"]
        if is_envelope and "output" not in call["output_schema"].get("properties", {})
        else reply
    )


async def call_mcp(call: _Caller, watch: Stopwatch) -> Any:
    import httpx2
    from mcp import Client, StdioServerParameters
    from mcp.client.streamable_http import streamable_http_client

    async with AsyncExitStack() as stack:
        server: Any
        if call["url"]:
            http = httpx2.AsyncClient(headers=call["headers"], timeout=None)
            server = streamable_http_client(
                call["url"], http_client=await stack.enter_async_context(http)
            )
        else:
            program, *arguments = call["command"]
            server = StdioServerParameters(command=program, args=arguments, env=dict(os.environ))
        # A server is started once in real use, so that has its own time and is no latency.
        with setting_up("no connection to its server"), watch.timing(max(call["timeout"], 30)):
            client = await stack.enter_async_context(Client(server))
            tools = await _tool_names(client)
        name = call["tool"] or (tools[0] if len(tools) == 1 else call["id"])
        if name not in tools:
            raise SetUpError(f"set `toolName` to one of the server's tools: {', '.join(tools)}")
        with watch.timing(call["timeout"]):
            result = await client.call_tool(name, call["input"])
        faulthandler.cancel_dump_traceback_later()
    text = "\n".join(getattr(part, "text", "") for part in result.content)
    if result.is_error:
        raise ValueError(text)
    return _json_or_text(text) if result.structured_content is None else result.structured_content


async def _tool_names(client: Any) -> list[str]:
    names: dict[str, None] = {}
    cursors: list[str | None] = []
    cursor = None
    while cursor not in cursors:  # the last page has none; a faulty server may repeat one
        cursors.append(cursor)
        page = await client.list_tools(cursor=cursor)
        names |= dict.fromkeys(tool.name for tool in page.tools)
        cursor = page.next_cursor
    return list(names)


def call_python(call: _Caller, watch: Stopwatch) -> Any:
    module, _, name = call["entrypoint"].partition(":")
    sys.path.insert(0, os.getcwd())  # noqa: PTH109 - the path takes text
    with setting_up("it could not be loaded"), watch.timing(max(call["timeout"], 30)):
        names = (
            runpy.run_path(module)
            if module.endswith(".py")
            else vars(importlib.import_module(module))
        )
    if (name := name or "invoke") not in names:
        raise SetUpError(f"{module} has no `{name}`")
    target = getattr(names[name], "invoke", names[name])
    with watch.timing(call["timeout"]):
        output = target(call["input"])
        return asyncio.run(output) if inspect.iscoroutine(output) else output


def _json_or_text(text: str) -> Any:
    with suppress(ValueError):
        return json.loads(text)
    return text


def _plain(value: Any) -> Any:
    """LangChain returns messages and other pydantic models."""
    if hasattr(value, "content"):
        return value.content
    if hasattr(value, "model_dump"):
        return value.model_dump(mode="json")
    raise TypeError(f"a {type(value).__name__} cannot be written as JSON")


def _first(error: Exception) -> Exception:
    """The MCP client wraps whatever is raised within it in groups."""
    return _first(error.exceptions[0]) if isinstance(error, ExceptionGroup) else error


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _reply_for(error: Exception) -> dict[str, Any]:
    if isinstance(error, SetUpError):
        return {"id": 1, "result": None, "not_set_up": str(error)}
    return {"id": 1, "error": {"message": _described(error)}}


def main() -> None:
    call, watch = json.load(sys.stdin)["params"], Stopwatch()
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # whatever the skill prints is a log
    try:
        if call["adapter"] == "mcp":
            output = asyncio.run(call_mcp(call, watch))
        else:
            output = (call_http if call["adapter"] == "http" else call_python)(call, watch)
        reply = json.dumps({"id": 1, "result": output, "seconds": watch.seconds}, default=_plain)
    except Exception as error:
        reply = json.dumps(_reply_for(_first(error)))
    print(reply, file=replies, flush=True)


if __name__ == "__main__":
    main()
