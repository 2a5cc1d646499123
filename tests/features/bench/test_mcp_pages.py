import pytest

from tests.features.bench.test_bench import bench, task, tasks_of, write_skill

SERVER = """
for line in sys.stdin:
    call = json.loads(line)
    if "id" not in call:
        continue
    params, reply = call.get("params") or {}, {"jsonrpc": "2.0", "id": call["id"]}
    if call["method"] == "initialize":
        reply["result"] = {
            "protocolVersion": params["protocolVersion"],
            "capabilities": {"tools": {}},
            "serverInfo": {"name": "paged", "version": "1"},
        }
    elif call["method"] == "tools/list":
        name, cursor = PAGES[params.get("cursor")]
        reply["result"] = {"tools": [{"name": name, "inputSchema": {"type": "object"}}]}
        reply["result"] |= {} if cursor is None else {"nextCursor": cursor}
    elif call["method"] == "tools/call":
        reply["result"] = {"content": [{"type": "text", "text": params["name"]}]}
    else:
        reply["error"] = {"code": -32601, "message": "no such method"}
    print(json.dumps(reply), flush=True)
"""


@pytest.mark.parametrize("last_cursor", [None, "2"], ids=["ends", "goes round"])
def test_a_tool_on_a_later_page_is_found(project, last_cursor):
    pages = {None: ("first", "2"), "2": ("second", ""), "": ("paged", last_cursor)}
    write_skill(project, "paged", f"PAGES = {pages}{SERVER}", adapterType="mcp")
    assert tasks_of(bench(project, [task(expected="paged")]))[0]["status"] == "pass"
