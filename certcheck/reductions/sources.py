"""The reduction in a user's code, and its values in forms that the parent process can hold.

The parent never runs that code, so it cannot unpickle the user's own classes.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from functools import lru_cache
from types import ModuleType
from typing import NamedTuple

import cloudpickle

from certcheck.formats.text import shorten
from certcheck.processes.scripts import Code
from certcheck.reductions.constructions import from_three_partition
from certcheck.reductions.definition import Reduction
from certcheck.results.outcomes import MalformedError, Problem

_LONGEST_TEXT = 2_000


class Source(NamedTuple):
    """A source for a worker, as text for a person, and as numbers if it is a sequence of them."""

    pickled: bytes
    text: str
    numbers: tuple[int, ...] | None

    @staticmethod
    def of(value: object, pickle: Callable[[object], bytes]) -> "Source":
        """The three forms of a value."""
        numeric = isinstance(value, tuple | list) and all(type(u) is int for u in value)
        numbers = tuple(value) if isinstance(value, Sequence) and numeric else None
        return Source(pickle(value), text_of(value), numbers)


def text_of(value: object) -> str:
    """A source or a solution for a person."""
    return shorten(value if isinstance(value, str) else repr(value), _LONGEST_TEXT)


def plain(value: object) -> object:
    """A solution as JSON can hold it: collections as tuples and dicts, other objects as text."""
    if value is None or type(value) in (bool, int, str):
        return value
    if isinstance(value, tuple | list):
        return tuple(map(plain, value))
    if isinstance(value, Set):
        return tuple(sorted(map(plain, value), key=lambda part: (len(repr(part)), repr(part))))
    if isinstance(value, Mapping):
        return {text_of(key): plain(part) for key, part in value.items()}
    return shorten(repr(value), _LONGEST_TEXT)


@lru_cache(maxsize=1)
def reduction_in(code: Code) -> Reduction:
    """The `Reduction`, or the function from 3-Partition, that the code is or holds."""
    found = code.load()
    if isinstance(found, ModuleType):
        found = _top_level(found, code.name)
    return found if isinstance(found, Reduction) else from_three_partition(found)


def _top_level(module: ModuleType, file: str) -> object:
    values = vars(module)
    names = {id(value): name for name, value in values.items() if isinstance(value, Reduction)}
    if len(names) > 1:
        why = f"the file has {len(names)} reductions, expected one: {', '.join(names.values())}"
        hint = "'del' the others at the end of the file, or run them all with pytest"
        raise MalformedError(Problem("python", why, file, hint=hint))
    if names:
        [name] = names.values()
        return values[name]
    if not callable(values.get("construction")):
        why = "the file has no Reduction at its top level, and no function 'construction'"
        raise MalformedError(Problem("python", why, file))
    return values["construction"]


def sources_in(code: Code) -> list[Source]:
    """A worker's task: the sources of the reduction, as that one worker sees them."""
    sources = []
    for value in reduction_in(code).sources:
        with code.blaming():
            sources.append(Source.of(value, _pickled))
    if not sources:
        raise MalformedError(Problem("python", "the reduction has no sources", code.name))
    return sources


def _pickled(value: object) -> bytes:
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise TypeError(f"the source {shorten(repr(value))} cannot be pickled: {error}") from None
