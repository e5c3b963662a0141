"""The reduction in a user's code, and its values in forms that the parent process can hold.

The parent never runs that code, so it cannot unpickle the user's own classes.
"""

from collections.abc import Callable, Mapping, Sequence, Set
from functools import lru_cache, partial
from types import ModuleType
from typing import NamedTuple

import cloudpickle

from certcheck.files.inputs import File
from certcheck.formats.spelling import MAX_DIGITS
from certcheck.messages import shorten
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.reductions.constructions import from_three_partition
from certcheck.reductions.definition import Reduction
from certcheck.workers.registry import made_by
from certcheck.workers.scripts import Code

_LONGEST_TEXT = 2_000
_DEEPEST = 50  # collections within collections


class TrialSettings(NamedTuple):
    """A reduction, the seconds for each source, and a schedule to use in place of ours."""

    code: Code
    seconds: float
    schedule: File | None = None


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
    try:
        return shorten(value if isinstance(value, str) else repr(value), _LONGEST_TEXT)
    except (ValueError, RecursionError):
        return f"<{type(value).__name__} too large to show>"


def plain(value: object, around: tuple[int, ...] = ()) -> object:
    """A solution as JSON can hold it: collections as tuples and dicts, other objects as text."""
    if value is None or type(value) in (bool, str):
        return value
    if type(value) is int and abs(value) < 10**MAX_DIGITS:
        return value
    if id(value) in around or len(around) > _DEEPEST:
        return text_of(value)
    inner = partial(plain, around=(*around, id(value)))
    if isinstance(value, tuple | list):
        return tuple(map(inner, value))
    if isinstance(value, Set):
        return tuple(sorted(map(inner, value), key=lambda part: (len(repr(part)), repr(part))))
    if isinstance(value, Mapping):
        return {text_of(key): inner(part) for key, part in value.items()}
    return text_of(value)


@lru_cache(maxsize=1)
def reduction_in(code: Code) -> Reduction:
    """The `Reduction`, or the function from 3-Partition, that the code is or holds."""
    found = code.load()
    if isinstance(found, ModuleType):
        found = _top_level(found, code.name)
    return found if isinstance(found, Reduction) else from_three_partition(found)


def _top_level(module: ModuleType, file: str) -> object:
    """The one thing that the file offers. To guess among several could check the wrong one."""
    values = vars(module)
    offered = {name: value for name, value in values.items() if isinstance(value, Reduction)}
    function = values.get("construction")
    if callable(function) and all(each.construct is not function for each in offered.values()):
        offered["construction"] = function
    if len(offered) > 1:
        own = [function, *made_by(module, Reduction)]  # not those imported to build these from
        offered = {name: it for name, it in offered.items() if id(it) in map(id, own)} or offered
    names = list({id(value): name for name, value in offered.items()}.values())
    if not names:
        why = "the file has no Reduction at its top level, and no function 'construction'"
        raise MalformedError(Problem(Rule.PYTHON, why, file))
    if len(names) > 1:
        why = f"the file has {len(names)} reductions, expected one: {', '.join(names)}"
        hint = "'del' the others at the end of the file; pytest can run several"
        raise MalformedError(Problem(Rule.PYTHON, why, file, hint=hint))
    return values[names[0]]


def sources_in(code: Code) -> list[Source]:
    """A worker's task: the sources of the reduction, as that one worker sees them."""
    sources = []
    for value in reduction_in(code).sources:
        with code.blaming():
            sources.append(Source.of(value, pickled))
    if not sources:
        raise MalformedError(Problem(Rule.PYTHON, "the reduction has no sources", code.name))
    return sources


def pickled(value: object) -> bytes:
    """A source as bytes."""
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise TypeError(
            f"the source {shorten(text_of(value))} cannot be pickled: {error}"
        ) from None
