"""`eval.yaml` with `scenarios`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from skillverdict.records.cases import Case, Check, Target
from skillverdict.suites import checks
from skillverdict.suites.source import Source, merged, workspace_path
from skillverdict.support.parsing.documents import Node
from skillverdict.support.system.files import File

_KEYS = (
    "name",
    "prompt",
    "setup",
    "assertions",
    "rubric",
    "timeout",
    "expect_activation",
    "description",
    *checks.CONSTRAINT_KEYS,
)
CHECK_TYPES = (
    "output_contains",
    "output_not_contains",
    "output_matches",
    "output_not_matches",
    "file_exists",
    "file_not_exists",
    "file_contains",
    "file_not_contains",
    "exit_success",
    "run_command_and_assert",
)
_STREAMS: dict[str, Target] = {"std_output": "stdout", "std_error": "stderr"}
_CHECK_KEYS = (
    *("type", "value", "pattern", "path", "id", "name", "text", "description"),
    *("command_to_run", "command_arguments", "command_timeout", "expected_exit_code"),
    *(f"expected_{stream}_{test}" for stream in _STREAMS for test in ("contains", "matches")),
)


def read_scenarios(document: Node, source: Source) -> list[Case]:
    return source.cases(document["scenarios"], partial(_case, source))


def _case(source: Source, case_id: str, node: Node) -> Case:
    source.note_unknown_keys(node, _KEYS)
    source.note_unknown_keys(node["setup"], ("files", "commands", "copy_test_files"))
    should_trigger, activation = checks.expected_activation(node["expect_activation"])
    return Case(
        id=case_id,
        prompt=node["prompt"].text().strip(),
        name=node["name"].text(""),
        checks=(*map(read_check, node["assertions"]), *checks.constraints(node), *activation),
        rubric=node["rubric"].texts(),
        files=merged(_files(source, node["setup"]), node["setup"]),
        commands=node["setup"]["commands"].texts(),
        timeout=checks.duration(node["timeout"]),
        should_trigger=should_trigger,
    )


def _files(source: Source, setup: Node) -> Iterator[File]:
    if setup["copy_test_files"].boolean(default=False):
        yield from source.copy_path(source.folder, ".", setup["copy_test_files"])
    for file in setup["files"]:
        file.allow_only(("path", "content", "source"))
        if file["source"]:
            bases = source.skill, source.folder
            yield from source.copy(file["source"], workspace_path(file["path"]), bases)
        else:
            yield source.inline(file["path"], file["content"])


def read_check(node: Node) -> Check:
    kind = node["type"].text().strip().lower()
    match kind.replace("_not_", "_"):
        case "output_contains":
            check = checks.contains(kind, node["value"], ignore_case=True)
        case "output_matches":
            check = checks.matches(kind, node["pattern"], ignore_case=True)
        case "file_exists":
            check = checks.file_exists(kind, node["path"])
        case "file_contains":
            check = checks.in_file(
                checks.contains(kind, node["value"], ignore_case=False), node["path"]
            )
        case "exit_success":
            check = Check("answered", kind)
        case "run_command_and_assert":
            check = _command(node)
        case _:
            return checks.unknown(node["type"], CHECK_TYPES)
    node.refuse_misspelt(_CHECK_KEYS)
    for key, _ in node.entries():
        if key not in _CHECK_KEYS:
            return checks.unsupported(check.label, f"its `{key}` is not supported")
    return replace(check, negate="_not_" in kind)


def _command(node: Node) -> Check:
    command = " ".join([node["command_to_run"].text(), *node["command_arguments"].texts()])
    parts = [
        build(key, node[key], stream, ignore_case=build is checks.matches)
        for name, stream in _STREAMS.items()
        for build in (checks.contains, checks.matches)
        if node[key := f"expected_{name}_{build.__name__}"]
    ]
    return checks.command(command, node["expected_exit_code"], node["command_timeout"], parts)
