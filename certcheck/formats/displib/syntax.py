"""JSON with exact numbers, and the places of its parts in a file."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

from certcheck.formats.tables import MAX_RECORDS, limit_records, whole
from certcheck.formats.text import Text
from certcheck.kernel.model import MAX_STATION, MAX_STEP
from certcheck.messages import EXCERPT_WIDTH, shorten
from certcheck.outcomes import Excerpt, Rule

_LARGEST = MAX_STEP + MAX_STATION  # the clock may end a path's length after the last step
_COMMAS_IN_A_RECORD = 4
_BETWEEN = re.compile(r"\s*[,:]?\s*")
_FLAT_OBJECT = re.compile(r"\{[^{}]*\}")


class _Number(str):
    """A number as the file spells it, so that none becomes a float or a huge integer."""

    __slots__ = ()


def parse(text: Text) -> dict[str, Any]:
    """The object at the top of the file, which is empty if something else stands there."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise text.error(
                    Rule.DISPLIB, f"an object has the same key twice: '{shorten(key)}'"
                )
            found[key] = value
        return found

    limit_size(text)
    try:
        top = json.loads(
            text.text,
            parse_int=_Number,
            parse_float=_Number,
            parse_constant=str,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        line = min(error.lineno, text.text.count("\n"))
        if not text.text[error.pos :].strip():
            why = "this is not JSON: it ends too soon, so the file may have been cut off"
            raise text.error(Rule.SYNTAX, why, line, error.colno) from None
        why = f"this is not JSON: {error.msg.removesuffix(' at')}"
        hint = "JSON allows no comments, no text around it, and no comma before a closing bracket"
        raise text.error(Rule.SYNTAX, why, line, error.colno, hint=hint) from None
    except RecursionError:
        raise text.error(Rule.LIMIT, "the JSON is nested too deeply") from None
    return top if isinstance(top, dict) else {}


def limit_size(text: Text) -> None:
    """Refuse too many records, before any is built."""
    count = text.text.count
    if len(text.text) > MAX_RECORDS:
        limit_records(max(count("{"), count("["), count(",") // _COMMAS_IN_A_RECORD), text.name)


def offset_of(source: str, path: Iterable[str | int]) -> int:
    """Where the value at this path of keys and indices starts, or the last one found on the way."""
    skip, found = json.JSONDecoder(parse_int=str).raw_decode, _after_mark(source, 0)
    with suppress(ValueError, RecursionError):
        for wanted in path:
            at = found + 1
            if isinstance(wanted, int):
                for _ in range(wanted):
                    _, at = skip(source, _after_mark(source, at))
            else:
                key, at = skip(source, _after_mark(source, at))
                while key != wanted:
                    _, at = skip(source, _after_mark(source, at))
                    key, at = skip(source, _after_mark(source, at))
            found = _after_mark(source, at)
    return found


def _after_mark(source: str, at: int) -> int:
    """Past any spaces, and a comma or a colon."""
    return _BETWEEN.match(source, at).end()  # type: ignore[union-attr]


def event_excerpts(text: Text) -> Callable[[int], Excerpt | None]:
    """The line and the text of a solution's event, by its position."""

    @cache
    def spans() -> list[tuple[int, int]]:
        start = offset_of(text.text, ["events"])
        return [match.span() for match in _FLAT_OBJECT.finditer(text.text, start)]

    def excerpt(position: int) -> Excerpt | None:
        if position >= len(spans()):
            return None
        start, end = spans()[position]
        written = " ".join(text.text[start:end].split())
        return Excerpt(text.line_at(start), shorten(written, EXCERPT_WIDTH))

    return excerpt


def integer(value: object) -> int:
    """A whole number, or a string that holds one. A ValueError says what is wrong with it."""
    if not isinstance(value, str):
        raise ValueError("found no number")
    if not isinstance(value, _Number):
        return whole(value, _LARGEST)
    try:
        number = Decimal(value)
        if 0 <= number <= _LARGEST and number == int(number):
            return int(number)
    except InvalidOperation:  # an exponent of twenty digits
        pass
    raise ValueError(f"found '{shorten(value)}', expected a whole number from 0 to {MAX_STEP:,}")
