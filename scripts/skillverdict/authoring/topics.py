"""What a skill says it is for, and not for, in phrases that a user might say."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from skillverdict.core.text import fenced_lines
from skillverdict.skills.skill import Skill

MAX_TRIGGERS = 6
MAX_WORDS = 20

_IT = r"(?: (?:this skill|this|it))?"
_NOT_FOR = re.compile(
    rf"\b(?:(?:do not|don't|never) (?:use|trigger){_IT}(?: (?:for|when|on|if))?|not for)\b:?", re.I
)
_SEE_ELSEWHERE = re.compile(r"\bFor ([^.]+?), (?:see|use) [^.]+")
_USE_FOR = re.compile(
    rf"(?:\b(?:use[ds]?|apply|invoke|activates?|triggers?){_IT},? |^)"
    r"(?:(?:whenever|when|for|on|if|include)\b:?|(?=to ))",
    re.I,
)
_SOMEONE_ASKS = re.compile(
    r"(?:(?:or|and|also|when|whenever|if|for|including|such as|like|e\.g\.) )*"
    r"(?:(?:the |a )?(?:users?|someone|you|they|claude) (?:is |are |has |have )?)?"
    r"(?:(?:wants?|needs?|asks?|asked|asking|mentions?|says?|requests?|questions)"
    r"(?: help)?(?: for| about| with)? )?",
    re.I,
)
_QUOTED = re.compile(
    r"(?<!\w)[\"'\u201c\u2018]([^\"\u201c\u201d]{3,80}?)([,.]?)[\"'\u201d\u2019](?!\w)"
)
# A phrase that starts or ends so is the rest of a longer sentence.
_FRAGMENT = re.compile(
    r"^(has|is|are|whether|which|that|even|shares|references|provides|similar|\w+ed)\b"
    r"|\b(mentions?|says?|or|and|to|a|like)$|\bskills?\b",
    re.I,
)
_STOCK_HEADING = re.compile(
    r"overview|introduction|when|workflow|steps?|usage|examples?|references?|notes?|resources"
    r"|quick|purpose|see also|related|before|inputs?|outputs?|instructions",
    re.I,
)
_VERB = re.compile(
    r"(add|analy[sz]e|answer|audit|automate|browse|build|check|choose|configure|convert|create"
    r"|debug|deploy|design|develop|edit|extract|find|fix|generate|implement|improve|inspect|make"
    r"|manage|migrate|open|optimi[sz]e|plan|read|reduce|review|run|set|start|switch|test|update"
    r"|validate|view|write)(?:e?s)?",
    re.I,
)
_LEADING_VERBS = re.compile(
    rf"({_VERB.pattern}(, and |, or |, | and | or ))*{_VERB.pattern} ", re.I
)


@dataclass(frozen=True)
class Topics:
    subject: str
    triggers: tuple[str, ...]
    exclusions: tuple[str, ...]
    sections: tuple[str, ...]


def topics_of(skill: Skill) -> Topics:
    """Each phrase fits after "help with" or, if it starts with `to`, after "I want"."""
    words = re.sub("[-_]", " ", skill.name)
    text = " ".join(f"{skill.description} {skill.document.fields['when_to_use'].text('')}".split())
    text = re.sub(re.escape(skill.name), words, text, flags=re.I) if words != skill.name else text
    quotes = [found[1] for found in _QUOTED.finditer(_NOT_FOR.split(text, 1)[0])]
    plain = re.sub(r" ?\([^)]*\)", "", _QUOTED.sub(r"\2", text))
    plain = _SEE_ELSEWHERE.sub(r"Not for \1", plain)
    sentences = [_NOT_FOR.split(each, 1) for each in re.split(r"(?<=[.!?])\s+(?=[A-Z])", plain)]
    claims = [_USE_FOR.split(sentence[0], 1) for sentence in sentences]
    opening = _phrases(_split(claims[0][0]))
    occasions = _phrases(
        [*(piece for claim in claims for each in claim[1:] for piece in _split(each)), *quotes]
    )
    triggers = (occasions or opening or (words,))[:MAX_TRIGGERS]
    exclusions = _phrases(
        piece for sentence in sentences for each in sentence[1:] for piece in _split(each)
    )
    return Topics((*opening, *triggers)[0], triggers, exclusions, _sections(skill))


def _split(clause: str) -> list[str]:
    """At commas, but a lone word stays with the next: "creating, editing or merging files"."""
    pieces = [""]
    for part in re.split(r"[,;:] | [-\u2013\u2014] ", clause):
        pieces[-1] = f"{pieces[-1]}, {part}" if pieces[-1] else part
        if len(_without_the_asker(part).removeprefix("to ").split()) > 1 and not part.endswith(
            "ed"
        ):
            pieces.append("")
    return pieces


def _phrases(pieces: Iterable[str]) -> tuple[str, ...]:
    """A single word says too little, unless it is all there is."""
    found = list({phrase.lower(): phrase for phrase in filter(None, map(_phrase, pieces))}.values())
    return tuple([phrase for phrase in found if " " in phrase] or found)


def _phrase(piece: str) -> str | None:
    text = re.sub(r"\b(its|their|your)\b", "our", _without_the_asker(piece))
    if not text or len(text.split()) > MAX_WORDS or _FRAGMENT.search(text) or ", ," in text:
        return None
    first = text.split()[0]
    if verbs := _LEADING_VERBS.match(text):
        plain = _VERB.sub(lambda verb: verb[1].lower(), verbs[0])
        return f"to {plain}{text[verbs.end() :]}"
    return text if first[1:] != first[1:].lower() else text[0].lower() + text[1:]


def _without_the_asker(piece: str) -> str:
    return _SOMEONE_ASKS.sub("", piece.strip(" ,"), 1).strip(" ,:;").rstrip(". ")


def _sections(skill: Skill) -> tuple[str, ...]:
    lines = (line for line, fence in fenced_lines(skill.document.body) if not fence)
    headings = (re.match(r"#{2,3} +(?:(?:step )?\d+[.:)] *)?(.+)", line, re.I) for line in lines)
    titles = [found[1].strip("*` ") for found in headings if found]
    own = (title for title in titles if not _STOCK_HEADING.match(title) and skill.name not in title)
    return _phrases(title for title in own if not _LEADING_VERBS.match(title))
