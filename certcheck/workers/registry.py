"""The objects, such as statements, that each of a user's modules has made.

An object registers itself, so it is found even if no variable keeps it.
"""

import sys
import weakref
from collections.abc import Iterator
from copy import copy
from itertools import count
from types import FrameType
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class _Registered(NamedTuple):
    module: dict[str, Any]  # the variables of the module whose top level was running
    original: weakref.ref[Any]
    copy: Any


_registered: dict[int, _Registered] = {}
_numbers = count()


def register(made: object) -> int:
    """Note a new object, and return its number."""
    number = next(_numbers)
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    if frame is not None:
        _registered[number] = _Registered(frame.f_globals, weakref.ref(made), copy(made))
    return number


def withdraw(number: int) -> None:
    """Forget an object that another has replaced."""
    _registered.pop(number, None)


def made_by(module: object, kind: type[T]) -> list[T]:
    """What the module made, in order. A copy stands for one that nothing holds any more."""
    pairs = ((entry.original(), entry.copy) for entry in _entries(module, kind))
    return [copied if original is None else original for original, copied in pairs]


def dropped_by(module: object, kind: type[T]) -> list[T]:
    """Only those copies, such as all but the last of a loop over one variable."""
    return [entry.copy for entry in _entries(module, kind) if entry.original() is None]


def _entries(module: object, kind: type) -> Iterator[_Registered]:
    entries = list(_registered.values())
    return (e for e in entries if e.module is vars(module) and isinstance(e.copy, kind))


def held(value: object, kind: type[T]) -> Iterator[T]:
    """The value if it is of this kind, or those inside it at any depth, each once and in order.

    A set has another order in each process, so its members come by their names.
    """
    seen: set[int] = set()
    todo: list[Any] = [value]
    while todo:
        item = todo.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if issubclass(type(item), kind):  # isinstance would wake a lazy proxy
            yield item
        elif issubclass(type(item), dict):
            todo += reversed(dict.values(item))
        elif issubclass(type(item), list | tuple):
            todo += reversed(list(item))
        elif issubclass(type(item), set | frozenset):
            members = held(list(item), kind)
            todo += sorted(members, key=lambda member: getattr(member, "name", ""), reverse=True)
