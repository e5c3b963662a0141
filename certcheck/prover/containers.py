"""Finding things in a module's lists and dictionaries."""

from collections.abc import Iterator
from typing import TypeVar

Kind = TypeVar("Kind")


def held(value: object, kind: type[Kind]) -> Iterator[Kind]:
    """The value if it is of this kind, or those inside it at any depth, each once and in order."""
    seen: set[int] = set()
    todo = [value]
    while todo:
        item = todo.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if issubclass(type(item), kind):  # isinstance would wake a lazy proxy
            yield item  # type: ignore[misc]
        elif issubclass(type(item), dict):
            todo += reversed(dict.values(item))  # type: ignore[arg-type]
        elif issubclass(type(item), list | tuple | set | frozenset):
            todo += reversed(list(item))  # type: ignore[call-overload]
