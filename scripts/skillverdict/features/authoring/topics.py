"""What a skill says it is for, and not for, in phrases that a user might say."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from skillverdict.skills.skill import Skill
from skillverdict.support.parsing.fences import fenced_lines

MAX_TRIGGERS = 6
MAX_WORDS = 20

_IT = r"(?: (?:this skill|this|it))?"
_NOT_FOR = re.compile(
    rf"\b(?:(?:do not|don't|never) (?:use|trigger){_IT}(?: (?:for|when|on|if))?|not for)\b:?", re.I
)
_SEE_ELSEWHERE = re.compile(r"\bFor ([^.]+?), (?:see|use) [^.]+")
_USE_FOR = re.compile(
    rf"(?:\b(?:use[ds]?|apply|invoke|activates?|triggers?){_IT},? |^)"
    r"(?:(?:whenever|when|for|on|if|include|this includes)\b:?|(?=to ))",
    re.I,
)
_SOMEONE_ASKS = re.compile(
    r"(?:(?:or|and|also|when|whenever|if|for|including|such as|like|e\.g\.) )*"
    r"(?:(?:the |a )?(?:users?|someone|you|they|claude) (?:is |are |has |have )?)?"
    r"(?:(?:wants?|needs?|asks?|asked|asking|mentions?|says?|requests?|questions)"
    r"(?: help)?(?: for| about| with)? )?",
    re.I,
)
_NEXT_OCCASION = re.compile(
    r"[,;:] | [-\u2013\u2014] | (?:or|and) (?=(?:asks|wants|needs|mentions|says|requests) )"
)
_QUOTED = re.compile(
    r"(?<!\w)[\"'\u201c\u2018]([^\"\u201c\u201d]{3,80}?)([,.]?)[\"'\u201d\u2019](?!\w)"
)
_SELF_DESCRIPTION = re.compile(
    r"^(?:a )?(?:toolkit|guide|guidance|reference|suite of tools|\w+ and utilities) for "
    r"|^(?:helps?|assists?) (?:you )?with ",
    re.I,
)
# A phrase that starts or ends so is the rest of a longer sentence.
_FRAGMENT = re.compile(
    r"^(has|is|are|whether|which|that|even|shares|references|provides|similar|\w+ed)\b"
    r"|^(or|as|can|looks|regardless|to (a|an|any|the))\b|^to \w+ (one|it|them)$"
    r"|\b(mentions?|says?|or|and|to|a|of|like|apply|both)$|\bskills?\b|\|",
    re.I,
)
# Such a heading is about the document, or could stand in any skill.
_STOCK_HEADING = re.compile(
    r"\b(overview|introduction|when|how|why|what|workflows?|steps?|stage|phase|process|usage"
    r"|examples?|references?|notes?|resources|quick|purpose|see also|related|before|inputs?"
    r"|outputs?|instructions|common|core|initial|principles|practices|guidelines|details|keywords"
    r"|requirements|prerequisites|troubleshooting|checklist|summary|tips|decision tree)\b",
    re.I,
)
# A sentence, a label or a decorated heading does not fit into another sentence.
_PLAIN_WORDS = re.compile(r"[A-Za-z][\w.+#/-]*( \w[\w.+#/-]*)*")
_TWO_WORD_NAME = re.compile(r"(?!(?:An?|The|All|Any|\w+(?:ing|s)) )[A-Z]\w+ [A-Z][a-z]")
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
    # An opening of two words is mostly cut from a longer one: "creating elaborate, ...".
    subject = next((phrase for phrase in opening if len(phrase.split()) > 2), triggers[0])
    return Topics(subject, triggers, exclusions, _sections(skill))


def _split(clause: str) -> list[str]:
    """At commas, but a lone word stays with the next: "creating, editing or merging files"."""
    pieces = [""]
    for part in _NEXT_OCCASION.split(clause):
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
    text = _SELF_DESCRIPTION.sub("", text).replace("do anything with", "work with")
    if not text or len(text.split()) > MAX_WORDS or _FRAGMENT.search(text) or ", ," in text:
        return None
    first = text.split()[0]
    if verbs := _LEADING_VERBS.match(text):
        plain = _VERB.sub(lambda verb: verb[1].lower(), verbs[0])
        return f"to {plain}{text[verbs.end() :]}"
    is_name = first[1:] != first[1:].lower() or _TWO_WORD_NAME.match(text)
    return text if is_name else text[0].lower() + text[1:]


def _without_the_asker(piece: str) -> str:
    return _SOMEONE_ASKS.sub("", piece.strip(" ,"), 1).strip(" ,:;").rstrip(". ")


def _sections(skill: Skill) -> tuple[str, ...]:
    lines = (line for line, fence in fenced_lines(skill.document.body) if not fence)
    headings = (re.match(r"#{2,3} +(?:(?:step )?\d+[.:)] *)?(.+)", line, re.I) for line in lines)
    titles = [found[1].strip("*` ") for found in headings if found]
    own = (
        _in_running_text(title, skill.document.body)
        for title in titles
        if _PLAIN_WORDS.fullmatch(title) and not title.isupper()
        if not _STOCK_HEADING.search(title) and skill.name not in title
    )
    return _phrases(title for title in own if not _LEADING_VERBS.match(title))


def _in_running_text(title: str, body: str) -> str:
    """A word keeps its capital only if the skill's prose treats it as a name."""
    prose = re.sub(r"(?m)^#.*", "", body)

    def as_in_prose(found: re.Match[str]) -> str:
        word = found[0]
        is_name = re.search(rf"\b[a-z]+ {word}\b", prose) and f" {word.lower()} " not in prose
        return word if is_name else word.lower()

    return re.sub(r"\b[A-Z][a-z]+\b", as_in_prose, title)
