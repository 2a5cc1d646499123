"""JUnit XML: a test suite per skill, with a test per case and one for the verdict."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from skillverdict.features.batch.result import Batch, Member
from skillverdict.features.triggers.result import TriggerResult
from skillverdict.stages.dry_run_page import Plan
from skillverdict.support.basics import figures
from skillverdict.support.basics.errors import InputError
from skillverdict.verdict.result import CaseResult, Result

# XML 1.0 has no way to write these, not even escaped.
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_MARKS = {
    "failed": "failure",
    "broken": "error",
    "not measured": "error",
    "skipped": "skipped",
    "ready": "skipped",
}
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def to_junit(record: object) -> str:
    root = Element("testsuites", name="skillverdict")
    match record:
        case Batch():
            root.extend(map(_suite, record.skills))
        case Result():
            root.append(_suite(Member.of(record)))
        case TriggerResult():
            root.append(_trigger_suite(record))
        case Plan():
            root.append(_suite(Member(record.skill_name, "", "ready")))
        case _:
            raise InputError("this kind of result has no JUnit form", fix="choose another --format")
    for element in (root, *root):
        for attribute, tag in _COUNTED.items():
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    indent(root)
    text = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'


def _suite(member: Member) -> Element:
    suite, result = Element("testsuite", name=member.name), member.result
    lines = [member.reason]
    if result:
        lines += [
            *result.diagnosis[:1],
            f"{result.verdict.decision}: {result.verdict.message}",
            *result.warnings,
        ]
    _test(suite, "verdict", _MARKS.get(member.status), list(filter(None, lines)) or [member.status])
    if result:
        for case in result.prompts:
            _case(suite, result, case)
    return suite


def _trigger_suite(result: TriggerResult) -> Element:
    suite = Element("testsuite", name=result.metadata.skill_name)
    for case in result.cases:
        mark = {"miss": "failure", "error": "error"}.get(case.status)
        _test(suite, case.id, mark, [case.reason or case.status, case.prompt])
    return suite


def _case(suite: Element, result: Result, case: CaseResult) -> None:
    verdict = result.verdict
    failing = [
        f"{check.label}: {check.evidence[verdict.candidate]}"
        for check in case.checks
        if check.scored
        and check.kind == "check"
        and (rate := check.pass_rate[verdict.candidate]) is not None
        and rate <= 0.5
    ]
    lines = [*failing, f"Lead: {figures.lead_with_unit(verdict.metric, case.lead)}"]
    lines += [f"Answer {arm}: {answer}" for arm, answer in case.answers.items()]
    lines += [f"Judge: {case.explanation}"] if case.explanation else []
    if case.lead is None:
        mark, lines = "error", list(case.errors)
    else:
        mark = "failure" if failing or case.lead < -verdict.margin else ""
    seconds = case.variant(verdict.candidate).seconds
    _test(suite, f"{case.id}: {case.label}", mark, lines).set("time", f"{seconds or 0:.3f}")


def _test(suite: Element, name: str, mark: str | None, lines: list[str]) -> Element:
    test = SubElement(suite, "testcase", name=name, classname=suite.get("name", ""))
    if mark:
        SubElement(test, mark, message=lines[0])
    SubElement(test, "system-out").text = "\n".join(lines)
    return test
