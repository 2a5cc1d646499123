"""JUnit XML: a test suite for each skill."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

# XML 1.0 has no way to write these, not even escaped.
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


class JUnitCase(NamedTuple):
    name: str
    mark: str | None  # `failure`, `error` or `skipped`; None for a pass
    lines: Sequence[str]  # the first is the mark's message
    seconds: float | None = None


def to_junit(suites: Iterable[tuple[str, Iterable[JUnitCase]]]) -> str:
    root = Element("testsuites", name="skillverdict")
    for name, cases in suites:
        suite = SubElement(root, "testsuite", name=name)
        for case in cases:
            test = SubElement(suite, "testcase", name=case.name, classname=name)
            if case.seconds is not None:
                test.set("time", f"{case.seconds:.3f}")
            if case.mark:
                SubElement(test, case.mark, message=case.lines[0])
            SubElement(test, "system-out").text = "\n".join(case.lines)
    for element in (root, *root):
        for attribute, tag in _COUNTED.items():
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    indent(root)
    text = _NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
