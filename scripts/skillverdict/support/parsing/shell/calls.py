"""Every program that a piece of shell text would start, wherever it is tucked away."""

import posixpath
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from skillverdict.support.parsing.shell import syntax
from skillverdict.support.parsing.shell.syntax import Command, Pipeline, Redirect
from skillverdict.support.parsing.shell.wrappers import SHELLS, unwrap

_ASSIGNMENT = re.compile(r"([A-Za-z_]\w*)=(.*)", re.DOTALL)
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\})")
_HOME = re.compile(r"^\$(?:HOME|\{HOME\})(?=/|$)")
_SHORT_OPTIONS = re.compile(r"-[A-Za-z0-9]+")
_LONGEST_VALUE = 300  # `a=$a$a` doubles each time
_MOST_SOURCES = 50


class ShellCall(NamedTuple):
    program: str = ""  # without its folder; empty where there are only redirections
    arguments: tuple[str, ...] = ()
    redirects: tuple[Redirect, ...] = ()
    line: int = 1
    directory: str = "."  # after any `cd`
    piped_from: frozenset[str] = frozenset()  # the programs whose output reaches its input
    built_from: frozenset[str] = frozenset()  # those whose output is substituted into its words
    is_chained: bool = False  # follows `;`, `&&` or `||`
    is_substituted: bool = False
    runs_variable: bool = False  # a variable goes into text that it has a shell read
    function: str | None = None  # the one in whose body it stands

    @property
    def operands(self) -> list[str]:
        return [word for word in self.arguments if not word.startswith("-")]

    def has_option(self, letters: str, *names: str) -> bool:
        """Any of these short options, also in a cluster such as `-rf`, or of these long ones."""
        return any(
            word.partition("=")[0] in names
            or (_SHORT_OPTIONS.fullmatch(word) and set(letters) & set(word))
            for word in self.arguments
            if word.startswith("-")
        )

    def __str__(self) -> str:
        files = (f"{each.operator} {each.target}" for each in self.redirects if not each.is_text)
        return " ".join([self.program, *self.arguments, *files]).strip()


def calls_in(text: str, first_line: int = 1) -> list[ShellCall]:
    return Session().read(text, first_line)


def resolve_path(path: str, directory: str) -> str:
    """By its spelling alone. A path from the home folder starts with `~`."""
    path = _HOME.sub("~", path)
    joined = path if path.startswith(("~", "$")) else posixpath.join(directory, path)
    if joined.startswith(("~", "$")):  # `..` must not cancel a folder of unknown depth
        start, _, rest = joined.partition("/")
        return f"{start}/{posixpath.normpath(rest.lstrip('/'))}".removesuffix("/.")
    return re.sub("^//", "/", posixpath.normpath(joined))


class Session:
    """Follows `cd` and plain assignments from one command to the next."""

    def __init__(self, directory: str = ".") -> None:
        self.directory = directory
        self._variables: dict[str, str] = {}

    def read(self, text: str, first_line: int = 1) -> list[ShellCall]:
        return self._script(syntax.parse(text, first_line), ShellCall(), depth=0)

    def _script(
        self, pipelines: Iterable[Pipeline], context: ShellCall, depth: int
    ) -> list[ShellCall]:
        calls = []
        for pipeline in pipelines:
            is_chained = pipeline.after in (";", "&&", "||")
            stage = context._replace(is_chained=True) if is_chained else context
            printed = ""
            for command in pipeline.commands:
                started = self._command(command, stage, printed, depth)
                calls += started
                if command is pipeline.commands[-1]:
                    break
                if len(stage.piped_from) < _MOST_SOURCES:
                    stage = stage._replace(piped_from=stage.piped_from | _programs(started))
                printed = _printed_by(started[-1]) if started else ""
        return calls

    def _subshell(
        self, pipelines: Iterable[Pipeline], context: ShellCall, depth: int
    ) -> list[ShellCall]:
        directory = self.directory
        calls = self._script(pipelines, context, depth + 1)
        self.directory = directory
        return calls

    def _command(
        self, command: Command, context: ShellCall, piped_text: str, depth: int
    ) -> list[ShellCall]:
        inner = self._substitutions(command, context, depth)
        body = self._body(command, context, depth)
        redirects = (each._replace(target=self._expand(each.target)) for each in command.redirects)
        call = context._replace(
            redirects=tuple(redirects), line=command.line, built_from=_programs(inner)
        )
        words = [self._expand(word) for word in command.words]
        return inner + body + self._start(words, call, piped_text, depth)

    def _substitutions(self, command: Command, context: ShellCall, depth: int) -> list[ShellCall]:
        if not command.substitutions:
            return []
        return self._subshell(command.substitutions, context._replace(is_substituted=True), depth)

    def _body(self, command: Command, context: ShellCall, depth: int) -> list[ShellCall]:
        if not command.body:
            return []
        in_body = context._replace(function=command.function or context.function)
        if command.is_subshell or command.function:
            return self._subshell(command.body, in_body, depth)
        return self._script(command.body, in_body, depth + 1)

    def _start(
        self, words: Sequence[str], call: ShellCall, piped_text: str, depth: int
    ) -> list[ShellCall]:
        if words and words[0] in ("export", "local", "readonly"):
            words = words[1:]
        words = words[self._assign(words) :]
        if call.directory != self.directory:
            call = call._replace(directory=self.directory)
        if not words:
            return [call] if call.redirects else []
        program = posixpath.basename(words[0])
        wrapped = unwrap(program, words[1:])
        own = call._replace(
            program=program,
            arguments=tuple(wrapped.arguments),
            runs_variable=bool(_VARIABLE.search(wrapped.script or "")),
        )
        if program in ("cd", "pushd"):
            target = resolve_path(next(iter(own.operands), "~"), self.directory)
            self.directory = "." if own.arguments == ("-",) else target[:_LONGEST_VALUE]
        if depth >= syntax.MAX_NESTING:
            return [own]
        calls = [own]
        for command in wrapped.commands:
            calls += self._start(command, call, piped_text, depth + 1)
            call, piped_text = call._replace(redirects=()), ""  # input is read only once
        script = wrapped.script
        if script is None and program in SHELLS and not own.operands:
            script = _here_text(own) or piped_text
        return (
            calls + self._subshell(syntax.parse(script, call.line), call, depth)
            if script
            else calls
        )

    def _assign(self, words: Sequence[str]) -> int:
        """Remember the assignments in front of a command, and say how many there are."""
        for index, word in enumerate(words):
            if not (assignment := _ASSIGNMENT.fullmatch(word)):
                return index
            self._variables[assignment[1]] = assignment[2][:_LONGEST_VALUE]
        return len(words)

    def _expand(self, word: str) -> str:
        return _VARIABLE.sub(self._value_of, word) if "$" in word else word

    def _value_of(self, use: re.Match[str]) -> str:
        known = self._variables.get(use[1] or use[2], "$")
        return use[0] if "$" in known else known


def _programs(calls: Iterable[ShellCall]) -> frozenset[str]:
    return frozenset(call.program for call in calls)


def _here_text(call: ShellCall) -> str:
    return "\n".join(each.target for each in call.redirects if each.is_text)


def _printed_by(call: ShellCall) -> str:
    if call.program in ("echo", "printf"):
        return " ".join(call.arguments[1:] if call.arguments[:1] == ("-e",) else call.arguments)
    return _here_text(call) if call.program == "cat" else ""
