"""Stands in for `gh api` on pull request 7 of team/skills, which PULL_REQUEST holds as JSON."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

ISSUES = "repos/team/skills/issues"


def read_arguments():
    parser = argparse.ArgumentParser()
    parser.add_argument("command", choices=["api"])
    parser.add_argument("path")
    parser.add_argument("--method", default="GET")
    parser.add_argument("--field")
    parser.add_argument("--jq")
    parser.add_argument("--paginate", action="store_true")
    parser.add_argument("--silent", action="store_true")
    return parser.parse_args()


def refuse():
    print('{"message": "Resource not accessible by integration"}')
    sys.exit("gh: Resource not accessible by integration (HTTP 403)")


def pages(call, state):
    """One comment to a page. Only a person's token can ask whose it is."""
    user, comments = state["user"], state["comments"]
    if call.method in state["refused"] or (call.path == "user" and user["type"] == "Bot"):
        refuse()
    if call.path == "user":
        return [user]
    if (call.method, call.path) == ("GET", f"{ISSUES}/7/comments"):
        return [[comment] for comment in comments[: None if call.paginate else 1]]
    body = Path(call.field.removeprefix("body=@")).read_text()
    if (call.method, call.path) == ("POST", f"{ISSUES}/7/comments"):
        comments.append({"id": len(comments), "user": user, "body": body})
    else:
        assert call.method == "PATCH"
        comments[int(call.path.removeprefix(f"{ISSUES}/comments/"))]["body"] = body
    return []


if __name__ == "__main__":
    file, call = Path(os.environ["PULL_REQUEST"]), read_arguments()
    state = json.loads(file.read_text())
    for page in pages(call, state):
        subprocess.run(["jq", "-r", call.jq], input=json.dumps(page), text=True, check=True)
    file.write_text(json.dumps(state))
