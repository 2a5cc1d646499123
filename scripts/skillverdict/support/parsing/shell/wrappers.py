"""Programs whose job is to run another command, and where in their arguments it stands."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

SHELLS = {"sh", "bash", "zsh", "dash", "ksh", "ash", "fish"}

# Each wrapper, with those of its options that take a value.
_WRAPPERS = {
    "builtin": "",
    "busybox": "",
    "command": "",
    "doas": "-u -C",
    "env": "-u -C --unset --chdir",
    "exec": "-a",
    "ionice": "-c -n",
    "nice": "-n --adjustment",
    "nohup": "",
    "pkexec": "--user",
    "setsid": "",
    "stdbuf": "-i -o -e",
    "sudo": "-u -g -h -p -C -D -R -T -U --user --group",
    "time": "-f -o",
    "timeout": "-k -s --kill-after --signal",
    "watch": "-n --interval",
    "xargs": "-a -d -E -I -L -n -P -s --arg-file --delimiter --max-args --max-procs",
}
_FIND_ACTIONS = {"-exec", "-execdir", "-ok", "-okdir"}
_SCRIPT_OPTION = re.compile(r"-(?=[a-z]*c)[a-z]+|--command")

Words = Sequence[str]


class Unwrapped(NamedTuple):
    arguments: Words  # those that are the program's own
    commands: Sequence[Words] = ()
    script: str | None = None  # text that it has a shell read


def unwrap(program: str, arguments: Words) -> Unwrapped:
    if program == "eval":
        return Unwrapped((), script=" ".join(arguments))
    if program == "trap" and arguments:
        return Unwrapped(arguments[1:], script=arguments[0])
    if program == "env" and arguments and arguments[0] in ("-S", "--split-string"):
        return Unwrapped((), script=" ".join(arguments[1:]))
    if program == "command" and arguments and arguments[0] in ("-v", "-V"):
        return Unwrapped(arguments)  # only looks the name up
    if program in SHELLS or program in ("su", "runuser"):
        return _shell(arguments)
    if program == "find":
        return _find(arguments)
    return _prefix(program, arguments) if program in _WRAPPERS else Unwrapped(arguments)


def _shell(arguments: Words) -> Unwrapped:
    has_script = False
    for index, word in enumerate(arguments):
        if has_script and not word.startswith("-"):
            return Unwrapped([*arguments[:index], *arguments[index + 1 :]], script=word)
        has_script = has_script or bool(_SCRIPT_OPTION.fullmatch(word))
    return Unwrapped(arguments)


def _find(arguments: Words) -> Unwrapped:
    own: list[str] = []
    commands = []
    words = iter(arguments)
    for word in words:
        own.append(word)
        if word in _FIND_ACTIONS:
            commands.append(list(takewhile(lambda each: each not in (";", "+"), words)))
            own += commands[-1][:1]  # what `find` does to its files depends on this name
    return Unwrapped(own, commands)


def _prefix(program: str, arguments: Words) -> Unwrapped:
    start = 0
    while start < len(arguments) and arguments[start].startswith("-"):
        start += 2 if arguments[start] in _WRAPPERS[program].split() else 1
    if program == "timeout":
        start += 1  # the duration
    return Unwrapped(arguments[:start], [arguments[start:]])
