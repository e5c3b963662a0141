"""In the code of a proof, Python may not take a term for true or false.

Z3 answers `bool(x == y)` by comparing the two terms' shapes. So `x == 0 or x == 1`, `x in (0, 1)`
and `x == y == 0` would each lose a part before any step saw them. Importing this module makes them
errors in the files that use `certcheck.logic`, and in what those call. Other code is not affected.
"""

import sys
from collections.abc import Callable
from types import FrameType, FunctionType, ModuleType
from typing import Any

import z3

_OURS = "certcheck.logic"
_ADVICE = (
    "Python cannot decide on Z3's terms, as `or`, `and`, `not`, `in`, `if` and x == y == z would;"
    " write z3.If, And, Or and Not"
)


def _is_within(module: object, package: str) -> bool:
    return f"{module}.".startswith(f"{package}.")


def _is_ours(value: object) -> bool:
    if isinstance(value, ModuleType):
        return _is_within(value.__name__, _OURS)
    maker = value if isinstance(value, FunctionType | type) else type(value)
    return _is_within(maker.__module__, _OURS)


def _is_proving(asker: FrameType) -> bool:
    """Whether the code that asks is a proof's, or was called by one and not by way of a library."""
    frame: FrameType | None = asker
    while frame is not None:
        module = frame.f_globals.get("__name__")
        if _is_within(module, _OURS):
            return frame is not asker
        if _is_within(module, "z3") or _is_within(module, "certcheck"):
            return False
        if {"certcheck", "logic"} <= {*frame.f_code.co_names}:  # it spells the name out
            return True
        if any(map(_is_ours, list(frame.f_globals.values()))):
            return True
        frame = frame.f_back
    return False


def _guarded(method: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def guard(term: Any) -> Any:
        if _is_proving(sys._getframe(1)):
            raise ValueError(_ADVICE)
        return method(term)

    return guard


z3.ExprRef.__bool__ = _guarded(z3.ExprRef.__bool__)
z3.ExprRef.__hash__ = _guarded(z3.ExprRef.__hash__)  # for `x in {0, 1}`
