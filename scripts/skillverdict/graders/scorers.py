"""Scores from 0 to 1 for the JSON that an executable skill returned."""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from skillverdict.records.cases import Check
from skillverdict.records.trials import CheckResult
from skillverdict.support.basics.text import preview
from skillverdict.support.parsing.json_schema import schema_error
from skillverdict.support.system.process import run_process

SCORER_SECONDS = 60
CUSTOM_PASS_MARK = 0.5

_CALL_SCORER = """
import json, runpy, sys
given, sys.stdout = json.load(sys.stdin), sys.stderr
json.dump(runpy.run_path("scorer.py")["score"](given["output"], given["expected"]), sys.__stdout__)
"""

Scored = tuple[float, str]


def score_output(check: Check, output: Any) -> CheckResult:
    try:
        score, detail = SCORERS[check.type](check, json.loads(check.value), output)
    except ValueError as error:  # the scorer's fault, and so no score
        return CheckResult(check.label, None, str(error))
    return CheckResult(
        check.label,
        score >= (CUSTOM_PASS_MARK if check.type == "scorer" else 1),
        detail,
        score=score,
    )


def _equals(check: Check, expected: Any, output: Any) -> Scored:
    """A plain value is compared with the output's `result`, or its only field."""
    is_wrapped = isinstance(output, dict) and ("result" in output or len(output) == 1)
    if is_wrapped and not isinstance(expected, dict):
        output = output.get("result", next(iter(output.values())))
    found, wanted = _as_text(output), _as_text(expected)
    detail = f"expected {preview(wanted, 80)}, got {preview(found, 80)}"
    return float(check.folded(found) == check.folded(wanted)), detail


def _keywords(check: Check, keywords: list[str], output: Any) -> Scored:
    text = check.folded("\n".join(_leaves(output)))
    missing = [keyword for keyword in keywords if check.folded(keyword) not in text]
    detail = f"missing {', '.join(missing)}" if missing else "all found"
    return 1 - len(missing) / len(keywords), detail


def _json_schema(_check: Check, schema: dict[str, Any], output: Any) -> Scored:
    problem = schema_error(output, schema)
    return float(problem is None), problem or "fits"


def _custom(_check: Check, scorer: dict[str, Any], output: Any) -> Scored:
    with tempfile.TemporaryDirectory(prefix="skillverdict-") as name:
        folder = Path(name).resolve()
        (folder / "scorer.py").write_text(scorer["script"], encoding="utf-8")
        given = json.dumps({"output": output, "expected": scorer["expected"]})
        finished = run_process(
            [sys.executable, "-c", _CALL_SCORER],
            workspace=folder,
            stdin=given,
            timeout=SCORER_SECONDS,
        )
    if finished.exit_code != 0:
        raise ValueError(f"the scorer failed: {finished.last_words or 'it ran out of time'}")
    returned = json.loads(finished.stdout)
    score = returned.get("score") if isinstance(returned, dict) else returned
    if not (isinstance(score, int | float) and 0 <= score <= 1):
        raise ValueError(
            f"the scorer returned {preview(finished.stdout, 60)}, not a score from 0 to 1"
        )
    return float(score), f"scored {float(score):g}"


SCORERS: dict[str, Callable[[Check, Any, Any], Scored]] = {
    "equals": _equals,
    "keywords": _keywords,
    "json_schema": _json_schema,
    "scorer": _custom,
}


def _as_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    whole = json.loads(
        json.dumps(value),
        parse_float=lambda text: int(float(text)) if float(text).is_integer() else float(text),
    )
    return json.dumps(whole, sort_keys=True, ensure_ascii=False)


def _leaves(value: Any) -> Iterator[str]:
    """The values alone: a keyword must not be found in a field's name."""
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield _as_text(value)
