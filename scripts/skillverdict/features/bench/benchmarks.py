"""Benchmarks for executable skills: a task is a case, and its scorer a check."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

from skillverdict.records.cases import Case, Check, Suite
from skillverdict.suites.load import finished_suite
from skillverdict.suites.source import Source
from skillverdict.support.basics.bundled import bundled
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.text import suggest
from skillverdict.support.parsing.decoding import read_text
from skillverdict.support.parsing.documents import Node, parse_json
from skillverdict.support.parsing.json_schema import checked_schema

EVALUATORS = ("exact", "contains", "json_schema", "llm_judge", "custom")
SCORING_METHODS = ("mean", "weighted_mean", "pass_at_k")

_ALIASES = {"exact_match": "exact", "schema": "json_schema"}
_TASK_KEYS = ("inputData", "expectedOutput", "evaluator", "timeoutMs", "tags", "weight")


def benchmark_files(own_folder: Path) -> dict[str, Path]:
    """By name. A user's own goes before a bundled one."""
    patterns = ("*.json", "*/benchmark.json")
    files = (
        file
        for folder in (bundled("prompts") / "benchmarks", own_folder)
        for pattern in patterns
        for file in sorted(folder.glob(pattern))
    )
    return {
        file.parent.name if file.name == "benchmark.json" else file.stem: file for file in files
    }


def locate_benchmark(given: str, own_folder: Path) -> Path:
    path, named = Path(given).expanduser(), benchmark_files(own_folder)
    if path.exists():
        return path / "benchmark.json" if path.is_dir() else path
    if given not in named:
        raise InputError(
            "is neither a file nor a known benchmark", file=given, fix=suggest(given, named)
        )
    return named[given]


def load_benchmark(file: Path, default_scorer: str = "exact") -> Suite:
    document, source = parse_json(read_text(file), file), Source(file, file.parent)
    is_bare = isinstance(document.value, list)
    header = Node({}, file) if is_bare else document
    header.refuse_misspelt(("tasks", "scoringMethod", "maxLatencyMs"))
    cases = source.cases(
        document if is_bare else document["tasks"], partial(_task, source, default_scorer)
    )
    if not cases:
        raise InputError("holds no tasks", file=file, fix="list some under `tasks`")
    return replace(
        finished_suite(cases, source, header["id"].text(str(file)), "benchmark"),
        scoring_method=header["scoringMethod"].choice(SCORING_METHODS)
        if header["scoringMethod"]
        else "mean",
        slowest_seconds=_seconds(header["maxLatencyMs"]),
    )


def _task(source: Source, default_scorer: str, number: str, node: Node) -> Case:
    node.refuse_misspelt(_TASK_KEYS)
    if "inputData" not in node:
        raise node["inputData"].error("is missing", fix="give the skill's input")
    expected, evaluator = node["expectedOutput"], node["evaluator"]
    if not isinstance(expected.value, dict):
        expected = replace(expected, value={"value": expected.value} if expected else {})
    has_options = isinstance(evaluator.value, dict)
    options = evaluator if has_options else replace(evaluator, value={})
    named = (options["type"] if has_options else evaluator) or expected["type"]
    kind = named.choice((*EVALUATORS, *_ALIASES)) if named else default_scorer
    options.refuse_misspelt(("type", "caseSensitive", "rubric"))
    case = Case(
        id=node["id"].text(number),
        prompt=json.dumps(node["inputData"].value, ensure_ascii=False),
        name=node["description"].text(""),
        timeout=_seconds(node["timeoutMs"]),
        tags=node["tags"].texts(),
        weight=node["weight"].number(0) if node["weight"] else 1,
    )
    if (kind := _ALIASES.get(kind, kind)) == "llm_judge":
        rubric = (
            expected["judgePrompt"] or expected["rubric"] or options["rubric"] or expected["value"]
        )
        return replace(case, expected="\n".join(rubric.texts()) or rubric.text())
    return replace(case, checks=(_scorer(kind, expected, options, source),))


def _scorer(kind: str, expected: Node, options: Node, source: Source) -> Check:
    if kind == "exact":
        if "value" not in expected:
            raise expected["value"].error("is missing", fix="give the output that is expected")
        exact = options["caseSensitive"].boolean(default=True)
        return Check("equals", kind, json.dumps(expected["value"].value), ignore_case=not exact)
    if kind == "contains":
        keywords = (expected["keywords"] or expected["value"]).texts()
        if not keywords:
            raise expected["keywords"].error("is missing or empty", fix="list some")
        exact = options["caseSensitive"].boolean(default=False)
        return Check("keywords", kind, json.dumps(keywords), ignore_case=not exact)
    if kind == "json_schema":
        if not (schema := checked_schema(expected["schema"] or expected["value"])):
            raise expected["schema"].error("is missing or empty", fix="give a schema that can fail")
        return Check("json_schema", kind, json.dumps(schema))
    path = expected["customScorerPath"]
    if not path.text().endswith(".py"):
        raise path.error("is not a Python file", fix="write `score(output, expected)` in Python")
    (script,) = source.copy(path, "scorer.py", [source.folder, Path()])
    return Check(
        "scorer",
        kind,
        json.dumps({"script": script.content.decode(errors="replace"), "expected": expected.value}),
    )


def _seconds(milliseconds: Node) -> float | None:
    return milliseconds.number(1) / 1000 if milliseconds else None
