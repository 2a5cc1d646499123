"""Secrets in text, told apart from the placeholders that documentation is full of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_SHOWN_CHARS = 4
_FORMATS = {
    "private key": r"-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----(?:\s|\\n)*(?P<value>[\w+/=]{20,})",
    "AWS access key": r"\b(?P<value>A[KS]IA[A-Z0-9]{16})\b",
    "API key": r"(?<![\w-])(?P<value>sk-(?=[\w-]*\d)[\w-]{20,}|[sr]k_live_\w{16,}|AIza[\w-]{35})",
    "GitHub token": r"\b(?P<value>gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{30,})",
    "Slack token": r"\b(?P<value>xox[abprs]-[\w-]{16,})",
    "signed token": r"(?<![\w-])(?P<value>eyJ[\w-]{10,}+\.eyJ[\w-]{10,}+\.[\w-]{10,})",
}
# These are known by their surroundings only, so the value must also look random.
_SETTINGS = {
    "bearer token": r"\bBearer +(?P<value>[\w.~+/=-]{20,})",
    "password in a URL": r"://[^\s:/@]{1,64}:(?P<value>[^\s/@]{8,128})@",
    "password in a command": r" (?:-u|--user) [\"']?[\w.@-]{1,64}:(?P<value>[^\s\"']{8,128})",
    "password or key": (
        r"(?i)(?:passw(?:or)?d|secret|token|(?:api|access|secret|private)[_ -]?key)"
        r"""["'`*]{0,3} {0,3}(?:[:=]|is\b)(?: ?b(?=["']))?"""
        r"""[ "'`*]{0,5}(?P<value>[^\s"'`,;]{8,200})"""
    ),
}
# How a match of each pattern starts. Trying it only there is several times faster.
_OPENINGS = {
    "private key": ("-----begin",),
    "AWS access key": ("akia", "asia"),
    "API key": ("sk-", "sk_live_", "rk_live_", "aiza"),
    "GitHub token": ("ghp_", "gho_", "ghu_", "ghs_", "ghr_", "github_pat_"),
    "Slack token": ("xox",),
    "signed token": ("eyj",),
    "bearer token": ("bearer",),
    "password in a URL": ("://",),
    "password in a command": (" -u ", " --user "),
    "password or key": ("passw", "secret", "token", "api", "access", "private"),
}
_PATTERNS = {kind: re.compile(pattern) for kind, pattern in (_FORMATS | _SETTINGS).items()}
# What all openings of a kind have in common.
_SIGNS = {
    "AWS access key": re.compile("a[ks]ia"),
    "GitHub token": re.compile("g(?:h[pousr]_|ithub_pat_)"),
    "password in a command": re.compile("-u(?: |ser )"),
}
_PLACEHOLDER = re.compile(
    r"example|sample|placeholder|your|dummy|fake|change.?(me|this)|replace|redacted|[_-]here"
    r"|x{4}|[_-]xxx$|\*{3}|0{8}|\.\.\.|…|[<>{}]|^[$%]",
    re.IGNORECASE,
)
_CODE = re.compile(r"[\w.]+[(\[].*|[A-Za-z_]\w*(\.[A-Za-z_]\w*)+|[A-Z\d]+(_[A-Z\d]+)+|[/~].*")


@dataclass(frozen=True)
class Secret:
    kind: str
    value: str
    start: int

    @property
    def has_known_format(self) -> bool:
        return self.kind in _FORMATS


def find_secrets(text: str) -> list[Secret]:
    found: dict[int, Secret] = {}
    lowered = text.encode("ascii", "replace").lower().decode()  # keeps every offset
    for kind in _possible_kinds(lowered):
        for match in _matches(_PATTERNS[kind], text, _OPENINGS[kind], lowered):
            value, start = match["value"], match.start("value")
            if not is_placeholder(value) and (kind in _FORMATS or _looks_random(value)):
                found.setdefault(start, Secret(kind, value, start))
    return [found[start] for start in sorted(found)]


def is_placeholder(value: str) -> bool:
    return bool(_PLACEHOLDER.search(value))


def mask(value: str) -> str:
    """Enough of a long secret to recognise it by, and nothing of a short one."""
    return (value[:_SHOWN_CHARS] if len(value) >= 4 * _SHOWN_CHARS else "") + "****"


def mask_secrets(text: str) -> str:
    for value in sorted({secret.value for secret in find_secrets(text)}, key=len, reverse=True):
        text = text.replace(value, mask(value))
    return text


def _possible_kinds(lowered: str) -> list[str]:
    """Each search takes a pass over the text, so kinds with many openings are ruled out in one."""
    return [kind for kind in _PATTERNS if kind not in _SIGNS or _SIGNS[kind].search(lowered)]


def _matches(
    pattern: re.Pattern[str], text: str, openings: tuple[str, ...], lowered: str
) -> Iterator[re.Match[str]]:
    for opening in openings:
        at = lowered.find(opening)
        while at >= 0:
            if match := pattern.match(text, at):
                yield match
            at = lowered.find(opening, match.end() if match else at + 1)


def _looks_random(value: str) -> bool:
    is_mixed = re.search(r"\d", value) and re.search("[A-Za-z]", value)
    return bool(is_mixed) and not _CODE.fullmatch(value)
