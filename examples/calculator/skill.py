"""Arithmetic without `eval`, and two string operations, over JSON-RPC 2.0."""

import ast
import json
import math
import operator
import sys
from collections.abc import Callable
from typing import Any

OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}


def evaluate(node: ast.expr) -> float:
    match node:
        case ast.Constant(int() | float() as value):
            return value
        case ast.BinOp(left, op, right):
            return OPERATORS[type(op)](evaluate(left), evaluate(right))
        case ast.UnaryOp(op, operand):
            return OPERATORS[type(op)](evaluate(operand))
    raise ValueError(f"not arithmetic: {ast.unparse(node)}")


def invoke(params: dict[str, str]) -> str:
    match params:
        case {"expression": expression}:
            return f"{evaluate(ast.parse(expression, mode='eval').body):.15g}"
        case {"operation": "reverse", "text": text}:
            return text[::-1]
        case {"operation": "is_palindrome", "text": text}:
            letters = [character for character in text.casefold() if character.isalnum()]
            return json.dumps(letters == letters[::-1])
    raise ValueError("unknown operation")


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["method"] == "healthcheck":
        return {"result": {"status": "ok"}}
    try:
        return {"result": {"result": invoke(request["params"])}}
    except (ArithmeticError, KeyError, SyntaxError, ValueError) as error:
        return {"error": {"code": -32602, "message": str(error)}}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"jsonrpc": "2.0", "id": request["id"], **answer(request)}), flush=True)
