"""What CSV timetables and DISPLIB solutions share: one record for each move."""

import re
from collections.abc import Iterator

from certcheck.formats.text import shorten
from certcheck.kernel.model import MAX_STEP, Run, Schedule
from certcheck.results.outcomes import MalformedError, Problem

MAX_RECORDS = 5_000_000

_WHOLE = re.compile(r"\+?([0-9]{1,40}|[0-9]{1,3}(?:[\s'][0-9]{3}){1,12})(?:[.,]0{1,40})?")
_EXPONENT = re.compile(r"([0-9])(?:[.,]([0-9]{1,30}))?[eE]\+?([0-9]{1,3})")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[.,][0-9]{3})+")


def whole(cell: str) -> int:
    """The number in a cell, where `3.0` is 3. A ValueError says what is wrong with it."""
    if _GROUPED.fullmatch(cell):
        raise ValueError(f"found {cell}, whose separator may mark thousands or decimals; drop it")
    if (parts := _EXPONENT.fullmatch(cell)) and (power := int(parts[3])) <= len(parts[2] or ""):
        digits = parts[2] or ""  # a longer exponent would mean that a spreadsheet has rounded it
        match = _WHOLE.fullmatch(f"{parts[1]}{digits[:power]}.{digits[power:]}0")
    else:
        match = _WHOLE.fullmatch(cell)
    number = int(re.sub(r"[\s']", "", match[1])) if match else -1
    if not 0 <= number <= MAX_STEP + 1:
        found = f"'{shorten(cell)}'" if cell else "nothing"
        raise ValueError(f"found {found}, expected a whole number in full, from 0 to {MAX_STEP:,}")
    return number


def steps_of(runs: tuple[Run, ...]) -> Iterator[int]:
    """Each step in which the train moves."""
    for first, last in runs:
        yield from range(first, last + 1)


def limit_records(count: int, file: str) -> None:
    """Refuse a table with too many records."""
    if count > MAX_RECORDS:
        why = f"this format needs {count:,} records, and the limit is {MAX_RECORDS:,}"
        raise MalformedError(Problem("limit", why, file))


def moves_in(schedule: Schedule) -> int:
    """The number of moves."""
    return sum(last - first + 1 for runs in schedule for first, last in runs)
