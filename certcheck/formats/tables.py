"""What all tables share: whole numbers in cells, text that stays text, and limits."""

import io
import re
import unicodedata
from collections.abc import Iterable, Iterator

from certcheck.kernel.model import MAX_STEP, Run, Runs, Train
from certcheck.messages import shorten
from certcheck.outcomes import MalformedError, Problem, Rule

MAX_RECORDS = 5_000_000

_WHOLE = re.compile(
    r"\+?(?P<digits>[0-9]{1,40}|[0-9]{1,3}(?:[\s'’][0-9]{3}){1,12})(?:[.,]0{1,40})?"
)
_ZERO = re.compile(r"-0(?:[.,]0{1,40})?")
_SCIENTIFIC = re.compile(
    r"(?P<unit>[0-9])(?:[.,](?P<decimals>[0-9]{1,30}))?[eE]\+?(?P<power>[0-9]{1,3})"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[.,][0-9]{3})+")
# Where the list separator is a semicolon, a spreadsheet starts a cell after each, quoted or not.
_FORMULA_START = re.compile(r"""^(?=\s*+[-=+@'])|(?<=;)(?=[\s"]*+[-=+@])""")
_FULL_WIDTH_SIGNS = str.maketrans("＋．，", "+.,")


def whole(cell: str, most: int = MAX_STEP) -> int:
    """The number in a cell, where `3.0` is 3. A ValueError says what is wrong with it."""
    if len(cell) < len(str(most)) and cell.isdecimal():
        return int(cell)
    plain = cell if cell.isascii() else _in_ascii_digits(cell)
    if _GROUPED.fullmatch(plain):
        raise ValueError(f"found {cell}, whose separator may mark thousands or decimals; drop it")
    if _ZERO.fullmatch(plain):
        return 0
    if match := _WHOLE.fullmatch(_without_exponent(plain)):
        number = int("".join(filter(str.isdigit, match["digits"])))
        if number <= most:
            return number
    found = f"'{shorten(cell)}'" if cell else "nothing"
    raise ValueError(f"found {found}, expected a whole number in full, from 0 to {most:,}")


def _in_ascii_digits(cell: str) -> str:
    """Digits of any script count. A superscript is no digit: 2² is not 22."""
    digits = (str(unicodedata.decimal(character, character)) for character in cell)
    return "".join(digits).translate(_FULL_WIDTH_SIGNS)


def _without_exponent(cell: str) -> str:
    """1.25E+02 is 125. 1.2E+11 stays as it is, since a spreadsheet has dropped its last digits."""
    match = _SCIENTIFIC.fullmatch(cell)
    if match is None:
        return cell
    decimals, power = match["decimals"] or "", int(match["power"])
    if power > len(decimals):
        return cell
    return f"{match['unit']}{decimals[:power]}.{decimals[power:]}0"


def as_text(cell: str) -> str:
    """The cell, with an apostrophe wherever a spreadsheet would see a formula start.

    >>> as_text("=1+1"), as_text("a;=1+1;")
    ("'=1+1", "a;'=1+1;")
    """
    return _FORMULA_START.sub("'", cell)


def as_csv(rows: Iterable[Iterable[object]]) -> str:
    """The rows as CSV, in which all text stays text."""
    import csv  # a check of one certificate needs none

    out = io.StringIO()
    safe = ([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(out, lineterminator="\n").writerows(safe)
    return out.getvalue()


def first_station(train: Train) -> int:
    """The station that the train's first move reaches."""
    return train.origin if train.external else train.origin + 1


def steps_of(runs: tuple[Run, ...]) -> Iterator[int]:
    """Each step in which the train moves."""
    for first, last in runs:
        yield from range(first, last + 1)


def limit_records(count: int, file: str) -> None:
    """Refuse a table with too many records."""
    if count > MAX_RECORDS:
        why = f"this format needs {count:,} records, and the limit is {MAX_RECORDS:,}"
        raise MalformedError(Problem(Rule.LIMIT, why, file))


def moves_in(schedule: Runs) -> int:
    """The number of moves."""
    return sum(last - first + 1 for runs in schedule for first, last in runs)
