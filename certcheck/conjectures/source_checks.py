"""Two mistakes by which Python drops a part of a statement before any object of ours can see it.

A `Bound` without its `yield` is made just like one that is rightly left unused. And Z3 gives
`x == y` a truth value, so `and` has chosen one side by the time that an `Obligation` is made.
"""

import ast
import linecache
import traceback
from collections.abc import Iterator
from functools import lru_cache

_FINDINGS = ("Bound", "Fact")


def callers_file() -> str:
    """The file that called one of our constructors."""
    for frame, _ in traceback.walk_stack(None):
        package, _, _ = str(frame.f_globals.get("__name__")).partition(".")
        if package not in ("certcheck", "dataclasses"):
            return frame.f_code.co_filename
    return ""


def check_source(file: str) -> None:
    """Raise a `SyntaxError` at the first mistake in a file, if its source can be had."""
    lines = linecache.getlines(file)
    if mistake := _first_mistake("".join(lines)):
        line, why = mistake
        raise SyntaxError(why, (file, line, None, lines[line - 1]))


@lru_cache(maxsize=8)
def _first_mistake(source: str) -> tuple[int, str] | None:
    try:
        tree = ast.parse(source)
    except SyntaxError:  # a notebook's cell, or a file that has changed since it ran
        return None
    return min(_mistakes(tree), default=None)


def _mistakes(tree: ast.AST) -> Iterator[tuple[int, str]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and _yields(node):
            for step in ast.walk(node):
                if isinstance(step, ast.Expr) and (name := _called(step.value)) in _FINDINGS:
                    yield step.lineno, f"this {name} would never be checked; write yield before it"
        elif isinstance(node, ast.Call) and _called(node) == "Obligation":
            for term in _terms([*node.args, *(keyword.value for keyword in node.keywords)]):
                if _drops_an_equation(term):
                    yield term.lineno, "Python would keep one side only; write z3.And or z3.Or"


def _yields(function: ast.FunctionDef) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(function))


def _called(node: ast.expr) -> str | None:
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name
    return None


def _terms(nodes: list[ast.expr]) -> Iterator[ast.expr]:
    """These expressions and their operands, but no condition of a comprehension or an `if`."""
    for node in nodes:
        yield node
        match node:
            case ast.List(elts=parts) | ast.Tuple(elts=parts) | ast.Call(args=parts):
                yield from _terms(parts)
            case ast.ListComp(elt=part) | ast.GeneratorExp(elt=part) | ast.Starred(value=part):
                yield from _terms([part])


def _drops_an_equation(term: ast.expr) -> bool:
    """Z3 refuses to be a truth value, but for `x == y`, which then asks if the two are one term."""
    match term:
        case ast.BoolOp(values=[ast.Compare(ops=[ast.Eq()]), *_]):
            return True
        case ast.Compare(ops=[ast.Eq(), _, *_]):
            return True
    return False
