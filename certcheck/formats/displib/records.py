"""DISPLIB's records, as msgspec decodes them, and its refusals in the user's words."""

import re
from typing import Annotated, Literal, TypeVar

import msgspec

from certcheck.formats.displib.syntax import limit_size, offset_of, parse
from certcheck.formats.text import Text
from certcheck.kernel.displib import LARGEST, StructureError
from certcheck.messages import near_miss, shorten
from certcheck.outcomes import MalformedError, Rule

Whole = Annotated[int, msgspec.Meta(ge=0, le=LARGEST)]


class _Strict(msgspec.Struct, forbid_unknown_fields=True, gc=False, omit_defaults=True):
    pass


class Usage(_Strict):
    """An operation's use of a resource."""

    resource: str
    release_time: Whole = 0


class Operation(_Strict):
    """A part of a train's journey."""

    successors: tuple[Whole, ...]
    min_duration: Whole = 0
    start_lb: Whole = 0
    start_ub: Whole = LARGEST
    resources: tuple[Usage, ...] = ()


class Delay(_Strict):
    """A component of the objective."""

    type: Literal["op_delay"]
    train: Whole
    operation: Whole
    threshold: Whole = 0
    increment: Whole = 0
    coeff: Whole = 0


class Event(_Strict):
    """The start of an operation."""

    time: Whole
    train: Whole
    operation: Whole


class ProblemFile(_Strict):
    """All that a problem's file holds."""

    trains: tuple[tuple[Operation, ...], ...]
    objective: tuple[Delay, ...]


class SolutionFile(_Strict):
    """All that a solution's file holds. No verdict depends on its `objective_value`."""

    events: tuple[Event, ...]
    objective_value: msgspec.Raw = msgspec.Raw()


_File = TypeVar("_File", ProblemFile, SolutionFile)

_KEYS = [key for record in _Strict.__subclasses__() for key in record.__struct_fields__]
_NOUNS = {
    "trains": ("train", "operation"),
    "events": ("event",),
    "objective": ("objective component",),
}
_EXPECTED = {  # by the start of msgspec's message
    "Expected `array`": "a list",
    "Expected `object`": "an object",
    "Expected `str`": "a name in quotes",
    "Invalid enum": '"op_delay"',
}
_PATH = re.compile(r" - at `\$((?:\.\w+|\[\d{1,9}\])*)`$")
_FIELD = re.compile(r"Object (contains unknown|missing required) field `(.*)`", re.DOTALL)
_NO_NUMBER = re.compile(r"\b(?:NaN|Infinity)\b")
_VALUE = re.compile(r'"[^"\n]*"|[^\s,\]}]+')


def decode(text: Text, kind: type[_File]) -> _File:
    """The file's records, with every key and every type as the specification has it."""
    limit_size(text)
    try:
        return msgspec.json.decode(text.text, type=kind)
    except msgspec.ValidationError as error:
        raise located(text, _in_words(text, str(error))) from None
    except (msgspec.DecodeError, RecursionError) as error:
        parse(text)  # which gives the line and the column
        at = _NO_NUMBER.search(text.text)  # which Python's own JSON takes
        why = f"found {at[0]}, which JSON does not allow" if at else str(error)
        raise text.error(Rule.SYNTAX, why, text.line_at(at.start()) if at else None) from None


def _in_words(text: Text, message: str) -> StructureError:
    at = _PATH.search(message)
    steps = re.findall(r"\w+", at[1]) if at else []
    path = [int(step) if step.isdigit() else step for step in steps]
    if field := _FIELD.fullmatch(message[: at.start()] if at else message):
        how, key = field.groups()
        if how == "missing required":
            return StructureError(f'the key "{key}" is missing', *path)
        guess = near_miss(key, _KEYS)
        why = f'found the key "{shorten(key)}", which DISPLIB does not define here'
        return StructureError(f"{why}; {guess}" if guess and key not in _KEYS else why, *path, key)
    written = _VALUE.match(text.text, offset_of(text.text, path))
    found = {"[": "a list", "{": "an object"}.get(written[0][0], written[0]) if written else "none"
    fitting = (words for start, words in _EXPECTED.items() if message.startswith(start))
    expected = next(fitting, "a whole number from 0 to 2^63 - 1, in digits alone")
    keys = [f'for "{step}", ' for step in path if isinstance(step, str)]
    return StructureError(f"{''.join(keys[-1:])}found {shorten(found)}, expected {expected}", *path)


def located(text: Text, error: StructureError) -> MalformedError:
    """The error, with its line, its column and the record that it is in."""
    top, *steps = error.path or ("",)
    nouns = zip(_NOUNS.get(str(top), ()), steps, strict=False)
    record = ", ".join(f"{noun} {step}" for noun, step in nouns)
    at = min(offset_of(text.text, error.path), len(text.text) - 1)
    line, column = text.line_at(at), at - text.text.rfind("\n", 0, at)
    return text.error(Rule.DISPLIB, f"{record}: {error}" if record else str(error), line, column)


class _Undecoded(msgspec.Struct):
    trains: list[list[msgspec.Raw]]
    objective: msgspec.Raw


def exits(data: bytes) -> list[int] | None:
    """The last operation of each train of a problem, found without reading the operations."""
    try:
        return [len(train) - 1 for train in msgspec.json.decode(data, type=_Undecoded).trains]
    except (msgspec.DecodeError, RecursionError):
        return None


def last_operations(text: Text) -> dict[int, int] | None:
    """The last operation that a solution has for each train."""
    try:
        return {event.train: event.operation for event in decode(text, SolutionFile).events}
    except MalformedError:
        return None
