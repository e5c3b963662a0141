"""A sheet as the tab-separated text that it would be saved as, with row n on line n.

A cell whose value cannot be used leaves a mark that says so. The mark refuses the file only if a
reader needs that cell: a date in a column of remarks does no harm.
"""

import csv
import io
import re
from typing import NamedTuple

from certcheck.formats.text import Text, shorten
from certcheck.outcomes import Rule

_MARK = re.compile(r"<(?P<why>cell [A-Z]+[0-9]+ (?P<kind>holds a formula|was made|holds) [^<>]*)>")
_HINTS = {
    "holds a formula": "open the workbook in a spreadsheet program and save it again",
    "was made": "format the cell as a number, or as text for a name, and type its value again",
}


class Sheet(NamedTuple):
    """A sheet's title, and its text in UTF-8."""

    title: str
    data: bytes


class Unusable(NamedTuple):
    """What a cell has in place of a number or a name."""

    why: str


NO_STORED_VALUE = Unusable("holds a formula without a stored value")


def date(shown: object) -> Unusable:
    """A cell that the spreadsheet took for a date or a time of day."""
    return Unusable(f"was made into a date or a time ({shorten(str(shown))})")


def error_value(shown: object) -> Unusable:
    """A cell whose formula failed."""
    return Unusable(f"holds the error {shorten(str(shown))}")


def refuse_unusable(text: Text, line: int, cell: str) -> None:
    """Raise the error for a cell that is a mark."""
    if mark := _MARK.fullmatch(cell):
        raise text.error(Rule.CELL, mark["why"], line, hint=_HINTS.get(mark["kind"]))


class TooLargeError(Exception):
    """A workbook stands for far more than its size lets one expect."""


class Budget:
    """How many more cells, rows and characters a workbook may stand for."""

    def __init__(self, amount: int) -> None:
        self.left = amount

    def spend(self, amount: int, where: str) -> None:
        """Take from the budget, or refuse the workbook because of this place in it."""
        self.left -= amount
        if self.left < 0:
            raise TooLargeError(f"{where} makes the workbook too large or too sparse to read")


class Grid:
    """The cells of one sheet. Rows and columns count from 1."""

    def __init__(self, title: str, budget: Budget) -> None:
        self.title, self.budget = title, budget
        self.rows: dict[int, dict[int, str]] = {}
        self.width = self.height = 0

    def spend(self, amount: int, row: int) -> None:
        """Count work that was done for this row."""
        self.budget.spend(amount, f"row {row:,} of the sheet '{shorten(self.title)}'")

    def put(self, row: int, column: int, value: object) -> None:
        """Fill a cell."""
        if isinstance(value, Unusable):
            text = f"<cell {_cell_name(row, column)} {value.why}>"
        elif isinstance(value, bool):
            text = str(value).upper()
        elif isinstance(value, float):
            text = repr(value).removesuffix(".0")
        else:
            text = " ".join(str(value).splitlines())
        if text.strip():
            self.rows.setdefault(row, {})[column] = text
            self.width, self.height = max(self.width, column), max(self.height, row)
            self.spend(len(text), row)

    def sheet(self) -> Sheet | None:
        """The sheet, unless it is empty."""
        if not self.rows:
            return None
        corner = _cell_name(self.height, self.width)
        where = f"the sheet '{shorten(self.title)}', which reaches to {corner},"
        self.budget.spend(self.height + len(self.rows) * self.width, where)
        out = io.StringIO()
        writer = csv.writer(out, delimiter="\t", lineterminator="\n")
        written = 0
        for number, cells in sorted(self.rows.items()):
            out.write("\n" * (number - written - 1))
            writer.writerow(cells.get(column, "") for column in range(1, self.width + 1))
            written = number
        # With a byte-order mark, no --encoding applies to the text.
        return Sheet(self.title, out.getvalue().encode("utf-8-sig", "replace"))


def _cell_name(row: int, column: int) -> str:
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row}"
