"""JSON with exact numbers."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from certcheck.formats.tables import limit_records, whole
from certcheck.formats.text import Text, shorten
from certcheck.kernel.model import MAX_STATION, MAX_STEP
from certcheck.outcomes import Rule

_LARGEST = MAX_STEP + MAX_STATION  # the clock may end a path's length after the last step
_COMMAS_IN_A_RECORD = 4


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

    source = text.text
    records = source.count("{"), source.count("["), source.count(",") // _COMMAS_IN_A_RECORD
    limit_records(max(records), text.name)
    try:
        top = json.loads(
            source,
            parse_int=_Number,
            parse_float=_Number,
            parse_constant=str,
            object_pairs_hook=unique,
        )
    except json.JSONDecodeError as error:
        line = min(error.lineno, len(text.lines) - 1)
        why = f"this is not JSON: {error.msg}"
        hint = "JSON allows no comments, no text around it, and no comma before a closing bracket"
        raise text.error(Rule.SYNTAX, why, line, error.colno, hint=hint) from None
    except RecursionError:
        raise text.error(Rule.LIMIT, "the JSON is nested too deeply") from None
    return top if isinstance(top, dict) else {}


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
