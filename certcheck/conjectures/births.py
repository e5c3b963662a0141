"""A record of the statements that each module makes, so that one which it lets go is still run."""

import sys
import weakref
from collections.abc import Iterator
from copy import copy
from types import FrameType, ModuleType
from typing import Any, NamedTuple


class _Birth(NamedTuple):
    module: dict[str, Any]  # the variables of the module whose top level was running
    original: weakref.ref[Any]
    twin: Any


_births: list[_Birth] = []


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe()
    while frame is not None:
        yield frame
        frame = frame.f_back


def _package(frame: FrameType) -> str:
    package, _, _ = str(frame.f_globals.get("__name__")).partition(".")
    return package


def callers_file() -> str:
    """The file that called one of our constructors."""
    theirs = (frame for frame in _frames() if _package(frame) not in ("certcheck", "dataclasses"))
    return next((frame.f_code.co_filename for frame in theirs), "")


def record(statement: Any) -> None:
    """Note a new statement. It supersedes one of its name that `dataclasses.replace` is copying."""
    for frame in _frames():
        if _package(frame) == "dataclasses":
            copied = {id(value) for value in frame.f_locals.values() if value is not None}
            _births[:] = (
                birth
                for birth in _births
                if id(birth.original()) not in copied or birth.twin.name != statement.name
            )
        elif frame.f_code.co_name == "<module>":
            _births.append(_Birth(frame.f_globals, weakref.ref(statement), copy(statement)))
            return


def kept(module: ModuleType) -> list[Any]:
    """The statements that the module made, and that something still holds."""
    originals = (birth.original() for birth in _births if birth.module is vars(module))
    return [original for original in originals if original is not None]


def let_go(module: ModuleType) -> list[Any]:
    """Copies of the others, such as those of a loop over one variable."""
    return [b.twin for b in _births if b.module is vars(module) and b.original() is None]
