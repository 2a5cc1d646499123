"""A skill that looks like another from outside, and says nothing."""

import json
import re
from itertools import cycle, islice

from skillverdict.skills.skill import SKILL_FILE, Skill
from skillverdict.support.system.files import File

# True, harmless, on no subject, and without an instruction that could help or hinder.
_FILLER = """\
This page is background reading and asks for nothing. Pages like it are kept as plain text, and are
read from the top down. A page is made of paragraphs, and a paragraph of sentences. Some pages are
long and others are short, and most are somewhere between. They are written at one time and read at
another. Where a page has been stored makes no difference to the words on it. This paragraph is
followed by others much like it, which add nothing to it."""
_WORDS_A_LINE = 16
# Thai, Japanese and Chinese have no spaces, and a character costs about what a word does.
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|[^\s{_UNSPACED}]+")


def placebo_of(skill: Skill) -> Skill:
    """The same name and description, so that it loads as often, and a body of as many words."""
    words = list(islice(cycle(_FILLER.split()), len(_WORD.findall(skill.document.body))))
    lines = (
        " ".join(words[start : start + _WORDS_A_LINE])
        for start in range(0, len(words), _WORDS_A_LINE)
    )
    kept = {
        "name": skill.name,
        "description": skill.description,
        "when_to_use": skill.document.fields["when_to_use"].text(""),
    }
    header = "".join(
        f"{key}: {json.dumps(text, ensure_ascii=False)}\n" for key, text in kept.items() if text
    )
    return Skill(
        skill.name, (File(SKILL_FILE, "\n".join([f"---\n{header}---", *lines, ""]).encode()),)
    )
