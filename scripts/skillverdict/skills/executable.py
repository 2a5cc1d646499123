"""Executable skills: a program or service that a `skill.json` describes."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from skillverdict.skills.contents import other_files
from skillverdict.skills.find import files_below
from skillverdict.skills.skill import Skill
from skillverdict.support.basics.errors import InputError
from skillverdict.support.basics.secrets import redact
from skillverdict.support.parsing.decoding import decode_text, read_text
from skillverdict.support.parsing.documents import Node, parse_json
from skillverdict.support.parsing.json_schema import checked_schema
from skillverdict.support.system.files import File
from skillverdict.support.system.paths import names_below

SPEC_FILE = "skill.json"
CONFIG_FILE = "adapter.config.json"
ADAPTERS = ("http", "subprocess", "mcp", "custom", "langchain")

_OPTIONAL_KEYS = ("tags", "inputSchema", "outputSchema", "adapterConfig")
_ID = re.compile(r"[a-z0-9_-]{1,64}")
_VERSION = re.compile(r"\d+\.\d+\.\d+([-+][\w.+-]+)?")


@dataclass(frozen=True)
class Executable:
    id: str
    name: str
    version: str
    description: str
    tags: tuple[str, ...]
    adapter: str
    entrypoint: str
    input_schema: dict[str, Any]
    output_schema: dict[str, Any]
    url: str  # empty unless it is reached over HTTP
    command: tuple[str, ...]  # empty unless it is a program
    auth_type: str
    auth_variable: str
    tool: str  # of an MCP server


def find_executables(paths: Sequence[Path]) -> list[Path]:
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(
                "not found", file=path, fix=f"name a {SPEC_FILE} or a folder above one"
            )
        for file in files_below(path) if path.is_dir() else [path]:
            if file.name == SPEC_FILE or file == path:
                found.setdefault(file.resolve(), file)
    return list(found.values())


def read_executable(file: Path) -> Executable:
    config = file.with_name(CONFIG_FILE)
    return _parsed(
        parse_json(read_text(file), file),
        parse_json(read_text(config), config) if config.exists() else Node(None, config),
    )


def load_executable(file: Path, withheld: Sequence[Path] = ()) -> Skill:
    spec = read_executable(file)
    files = other_files(file.parent, {*names_below(file.parent, withheld), SPEC_FILE})
    return Skill(spec.id, (File(SPEC_FILE, redact(read_text(file)).encode()), *files))


def spec_of(skill: Skill) -> Executable:
    texts = {
        file.path: decode_text(file.content, file.path)
        for file in skill.files
        if file.path in (SPEC_FILE, CONFIG_FILE)
    }
    return _parsed(
        *(parse_json(texts.get(name, "null"), name) for name in (SPEC_FILE, CONFIG_FILE))
    )


def _parsed(document: Node, config: Node) -> Executable:
    def option(key: str) -> Node:
        return config[key] or document["adapterConfig"][key] or config[key]

    document.refuse_misspelt(_OPTIONAL_KEYS)
    skill_id, version = (document[key].text().strip() for key in ("id", "version"))
    if not _ID.fullmatch(skill_id):
        raise document["id"].error("is not a valid id", fix="use lower case, digits, `_` and `-`")
    if not _VERSION.fullmatch(version):
        raise document["version"].error("is not a version", fix="write it like 1.0.0")
    auth_type = (
        option("authType").choice(("bearer", "api-key", "none")) if option("authType") else "none"
    )
    spec = Executable(
        id=skill_id,
        name=document["name"].text(skill_id),
        version=version,
        description=document["description"].text(""),
        tags=document["tags"].texts(),
        adapter=document["adapterType"].choice(ADAPTERS),
        entrypoint=document["entrypoint"].text().strip(),
        input_schema=checked_schema(document["inputSchema"]),
        output_schema=checked_schema(document["outputSchema"]),
        url="",
        command=(),
        auth_type=auth_type,
        auth_variable="" if auth_type == "none" else option("authTokenEnvKey").text(),
        tool=option("toolName").text(""),
    )
    return _with_address(spec, document["entrypoint"], option)


def _with_address(spec: Executable, entrypoint: Node, option: Callable[[str], Node]) -> Executable:
    """Adds the URL or the command by which its adapter reaches it."""
    url = spec.entrypoint
    if "://" not in url and option("baseUrl"):
        url = f"{option('baseUrl').text().rstrip('/')}/{url.lstrip('/')}"
    if spec.adapter in ("http", "mcp") and re.match(r"https?://\w|https?://\[", url):
        return replace(spec, url=url)
    if spec.adapter == "http":
        raise entrypoint.error("is not a URL", fix="write it like http://localhost:8080/invoke")
    if spec.adapter in ("custom", "langchain"):
        return spec
    return replace(spec, command=_command(option("command"), option("args"), entrypoint))


def _command(command: Node, arguments: Node, entrypoint: Node) -> tuple[str, ...]:
    line = command or entrypoint
    try:
        return (*shlex.split(line.text()), *(arguments.texts() if command else ()))
    except ValueError as error:
        raise line.error(f"is no command line: {error}", fix="close its quotes") from None
