"""Opens a case file, telling its format by its content."""

import logging
import re
from dataclasses import replace
from pathlib import Path

from skillverdict.core.bundled import bundled
from skillverdict.core.cases import Case, Suite
from skillverdict.core.documents import parse_yaml
from skillverdict.core.errors import InputError
from skillverdict.core.secrets import redact
from skillverdict.core.text import read_text
from skillverdict.suites.prompts import read_prompts
from skillverdict.suites.scenarios import read_scenarios

log = logging.getLogger(__name__)


def locate_suite(path: Path) -> Path:
    """A file, or a bundled prompt set by its name."""
    if path.exists():
        return path
    sets = {file.stem: file for file in sorted(bundled("prompts").glob("*.txt"))}
    if str(path) not in sets:
        raise InputError(
            "prompts file not found",
            file=path,
            fix=f"check the path, or name a bundled set: {', '.join(sets)}",
        )
    return sets[str(path)]


def load_suite(path: Path) -> Suite:
    file = locate_suite(path)
    text = redact(read_text(file))
    if re.search(r"^scenarios:", text, re.MULTILINE):
        cases = read_scenarios(parse_yaml(text, file))
    else:
        cases = read_prompts(text, file)
    if not cases:
        raise InputError(
            "no prompts found in prompts file",
            file=path,
            fix="write one or more, with a line that holds only `---` between them",
        )
    return Suite(str(path), tuple(_without_repeats(cases, file)))


def _without_repeats(cases: list[Case], file: Path) -> list[Case]:
    """A repeated case would count twice as evidence, so only the first stands."""
    firsts: dict[Case, Case] = {}
    for case in cases:
        first = firsts.setdefault(replace(case, id="", name=""), case)
        if first is not case:
            log.warning("%s: case %s repeats case %s and is left out.", file, case.id, first.id)
    return list(firsts.values())
