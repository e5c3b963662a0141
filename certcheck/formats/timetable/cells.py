"""Lines to cells, and what stands in a cell."""

import csv
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from certcheck.formats.tables import whole
from certcheck.formats.text import Text
from certcheck.formats.workbook import refuse_unusable
from certcheck.kernel.network import MAX_TIME
from certcheck.outcomes import Rule

if TYPE_CHECKING:
    from _csv import Reader

SPACES = " "
DELIMITERS = (",", ";", "\t", "|", "，", SPACES)

_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"  # they come along when a cell is pasted
_NOTHING = {"", "-", "--", "–", "—", ".", "na", "n/a", "#n/a", "nan", "<na>", "none", "null"}
_LINE = re.compile(r"(.*)\n")
_SPACE_OR_QUOTATION = re.compile(r'(?P<quotation>"[^"]*")|\s+')


def split(lines: Iterable[str], delimiter: str, strict: bool = True) -> "Reader":
    """The rows of these lines. Where spaces part the cells, any run of them is one delimiter."""
    if delimiter == SPACES:
        lines = (_SPACE_OR_QUOTATION.sub(_one_space, line.strip()) for line in lines)
    ended = (line + "\n" for line in lines)
    return csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _one_space(match: re.Match[str]) -> str:
    return match["quotation"] or " "


def rows_after(text: Text, line: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row below that line, with the line on which it starts."""
    lines = _LINE.finditer(text.text, text.start_of(line + 1))
    reader, start = split((each[1] for each in lines), delimiter), line + 1
    try:
        for row in reader:
            yield start, row
            start = line + reader.line_num + 1
    except csv.Error as error:
        raise text.error(Rule.ROW, f"the row is not CSV: {error}", start) from None


def trimmed(cell: str) -> str:
    """The cell without what cannot be seen at its ends, or the ="..." that makes it text."""
    if not cell or cell.isalnum():
        return cell
    cell = cell.strip().strip(_INVISIBLE).strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell


def is_nothing(cell: str) -> bool:
    """Whether the cell is empty, or holds one of the usual signs for that."""
    return trimmed(cell).casefold() in _NOTHING


def is_number(cell: str) -> bool:
    """Whether the cell could be a station or a time."""
    try:
        whole(trimmed(cell), MAX_TIME)
    except ValueError:
        return False
    return True


def number_in(text: Text, line: int, column: str, cell: str, most: int) -> int:
    """The station or the time in a cell of the named column."""
    try:
        return whole(trimmed(cell), most)
    except ValueError as error:
        refuse_unusable(text, line, cell)
        hint = "a time is a count of steps, not a time of day" if ":" in cell else None
        raise text.error(
            Rule.NUMBER, f"in the column '{column}', {error}", line, hint=hint
        ) from None
