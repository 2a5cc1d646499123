"""Reads Python code far enough to say what a call is, and what goes into it."""

import ast
import textwrap
import warnings

_LEAVES = (ast.Name, ast.Constant, ast.expr_context)
_IMPORTS = (ast.Import, ast.ImportFrom)
_MOST_NODES = 300  # followed back from one argument


def parse(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(textwrap.dedent(text) if text[:1].isspace() else text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


class Module:
    """Its calls, and what its names stand for. Scopes are not told apart."""

    def __init__(self, tree: ast.Module) -> None:
        self.calls: list[ast.Call] = []
        self._imports: dict[str, str] = {}
        self._values: dict[str, ast.expr | None] = {}
        for node in _walk(tree):
            if isinstance(node, ast.Call):
                self.calls.append(node)
            elif isinstance(node, _IMPORTS):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                named = (each for each in node.names if prefix or each.asname)
                self._imports |= {each.asname or each.name: prefix + each.name for each in named}
            elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
                name = node.targets[0].id
                self._values[name] = None if name in self._values else node.value
            elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
                self._values[node.target.id] = None
            elif isinstance(node, ast.arg):
                self._values[node.arg] = None

    def name(self, node: ast.AST) -> str:
        """The full dotted name of a value, or of the function that it calls."""
        node = node.func if isinstance(node, ast.Call) else node
        parts = []
        while isinstance(node, ast.Attribute):
            parts.append(node.attr)
            node = node.value
        parts.append(self._imports.get(node.id, node.id) if isinstance(node, ast.Name) else "?")
        return ".".join(reversed(parts)).removeprefix("builtins.")

    def value(self, node: ast.expr) -> ast.expr:
        """For a name that is assigned once, what it was given."""
        return self._values.get(node.id) or node if isinstance(node, ast.Name) else node

    def origins(self, *nodes: ast.expr) -> list[ast.AST]:
        """The expressions that go into these."""
        found: list[ast.AST] = list(nodes)
        for node in found:
            if len(found) < _MOST_NODES:
                value = self.value(node) if isinstance(node, ast.Name) else node
                found += ast.iter_child_nodes(node) if value is node else [value]
        return found[:_MOST_NODES]


def _walk(tree: ast.AST) -> list[ast.AST]:
    """As `ast.walk`, but faster, for it passes over most names and constants."""
    nodes = [tree]
    for node in nodes:
        for field in node._fields:
            value = getattr(node, field)
            if isinstance(value, list):
                nodes += [each for each in value if isinstance(each, ast.AST)]
            elif isinstance(value, ast.AST) and not isinstance(value, _LEAVES):
                nodes.append(value)
    return nodes


def _parts(node: ast.AST) -> list[ast.AST]:
    """The pieces of a string that is put together, in order."""
    parts, pending = [], [node]
    while pending:
        match part := pending.pop():
            case ast.JoinedStr(values=values):
                pending += reversed(values)
            case ast.FormattedValue(value=value):
                pending.append(value)
            case ast.BinOp(left=left, op=ast.Add() | ast.Mod(), right=right):
                pending += [right, left]
            case ast.Call(func=ast.Attribute(value=template, attr="format")):
                pending += [*(each.value for each in part.keywords), *part.args, template]
            case _:
                parts.append(part)
    return parts


def inserted_in(node: ast.expr) -> list[ast.expr]:
    values = (part for part in _parts(node) if not isinstance(part, ast.Constant))
    return [value for value in values if isinstance(value, ast.expr)]


def text_of(node: ast.AST) -> str:
    """A string as far as it is known, with `_` for the rest."""
    return "".join(
        part.value if isinstance(part, ast.Constant) and isinstance(part.value, str) else "_"
        for part in _parts(node)
    )


def keyword(call: ast.Call, name: str) -> ast.expr | None:
    return next((each.value for each in call.keywords if each.arg == name), None)


def is_constant(node: ast.expr | None, value: bool) -> bool:
    return isinstance(node, ast.Constant) and node.value is value
