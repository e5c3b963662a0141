"""A table in any layout to records, each of which puts one train at one station at one time."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certcheck.formats.text import Text
from certcheck.formats.timetable.cells import SPACES, is_nothing, is_number, rows_after, trimmed
from certcheck.formats.timetable.header import Across, Header
from certcheck.formats.timetable.headings import INSTANCE, NEEDED, Role, meaning
from certcheck.formats.timetable.names import Known
from certcheck.formats.workbook import is_unusable
from certcheck.messages import listed, shorten
from certcheck.outcomes import Rule

_RULE = re.compile(r"[-=+:|`\s]*")  # as in and around a Markdown table
_TOTALS = re.compile(
    r"(?i)\W*(?:grand |sub-?)?(?:totals?|totale|totaal|sums?|summe|suma|somme"
    r"|gesamt|итого|合計|合计|max|maximum|min|minimum|mean|average|count|makespan|stretch|delay)\b"
)
_NAMED = {
    ",": "commas",
    "，": "commas",
    ";": "semicolons",
    "\t": "tabs",
    "|": "bars",
    SPACES: "spaces",
}
_SEPARATORS = re.compile(r'[\s,;|"]+')
_DIGIT = re.compile(r"\d")  # a title without one says nothing of a schedule


class Record(NamedTuple):
    """The cells of one record, as typed."""

    line: int
    train: str
    station: str
    time: str
    departure: str = ""


class Table:
    """The rows under a header. It keeps track of what it has passed over.

    The plain headings train, station and time say all of a schedule, and have always allowed any
    other column. So beside them, departures that cannot be read get a note and not a refusal.
    """

    def __init__(self, text: Text, header: Header, known: Known) -> None:
        header = _with_row_numbers(text, header, known)
        self.text, self.header, self.known = text, header, known
        self.is_plain = header.plain_headings == len(NEEDED)
        columns = dict(header.columns)
        if self.is_plain and len(columns.get(Role.DEPARTURE, ())) > 1:
            del columns[Role.DEPARTURE]
        self._check_header(columns)
        self.places = {role: positions[0] for role, positions in columns.items()}
        self.read = {*self.places.values(), *(header.across.headings if header.across else ())}
        self._down = next(role for role in NEEDED if role in self.places)  # what labels a row
        self._headings = {
            k: trimmed(header.cells[k]).casefold()
            for k in self.read
            if k != self.places.get(Role.DEPARTURE)
        }
        self.unread_columns: set[int] = set()
        self.unread_departures: list[int] = []
        self.unread_lines = [
            number
            for number, line in enumerate(
                text.text.split("\n", header.first)[: header.first - 1], 1
            )
            if _DIGIT.search(line)
        ]

    def _check_header(self, columns: dict[Role, list[int]]) -> None:
        header = self.header
        for role in Role:
            count = len(columns.get(role, ()))
            if count > 1 or (count == 0 and role in NEEDED and not header.across):
                why = f"found {count or 'no'} columns named '{role}', expected one"
                hint = None
                if role is Role.TIME and count == 0 and Role.DEPARTURE in columns:
                    hint = "departures do not say when a train reaches its destination"
                raise self.text.error(Rule.HEADER, why, header.first, hint=hint)

    def heading(self, role: Role) -> str:
        """What the user calls the column with this role."""
        return shorten(self.header.heading(self.places[role])) if role in self.places else role

    def records(self) -> Iterator[Record]:
        """In a list, each row is a record. In a grid, each cell that is not empty is one."""
        return self._grid(self.header.across) if self.header.across else self._list()

    def _list(self) -> Iterator[Record]:
        places = [self.places[role] for role in Role if role in self.places]
        for line, row in self._rows():
            record = Record(line, *(row[place] if place < len(row) else "" for place in places))
            is_filled = bool((record.train + record.station + record.time).strip())
            if record.departure and not is_nothing(record.departure):
                if self.is_plain and not (is_filled and is_number(record.departure)):
                    self.unread_departures.append(line)
                    record = record._replace(departure="")
                else:
                    is_filled = True
            if is_filled:
                yield record

    def _grid(self, across: Across) -> Iterator[Record]:
        [(down, corner)] = self.places.items()
        [inside] = set(NEEDED) - {down, across.role}
        for line, row in self._rows():
            label = row[corner] if corner < len(row) else ""
            for position, cell in enumerate(row):
                if position in across.headings and (
                    not is_nothing(cell) or self.known.is_value(inside, cell)
                ):
                    cells = {down: label, across.role: across.headings[position], inside: cell}
                    yield Record(line, *(cells[role] for role in NEEDED))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that hold data."""
        after_gap, heading_like = False, 0
        for line, row in rows_after(self.text, self.header.last, self.header.delimiter):
            if _RULE.fullmatch("".join(row)) or self._repeats_header(row):
                after_gap = True
            elif self._is_record(line, row, after_gap):
                if heading_like:  # the rows below it may mean something else
                    why = "found a row within the table that is no record, and not the header again"
                    hint = "keep all rows under one header, or start a remark with #"
                    raise self.text.error(
                        Rule.ROW, why, heading_like, hint=hint, also=[self.header.first]
                    )
                self._check_width(line, row)
                for position, cell in enumerate(row):
                    if position not in self.read and cell.strip():
                        self.unread_columns.add(position)
                after_gap = False
                yield line, row
            elif filled := [cell for k, cell in enumerate(row) if k in self.read and cell.strip()]:
                self.unread_lines.append(line)
                is_harmless = row[0].startswith("#") or _TOTALS.match(filled[0])
                headings = sum(1 for word in _SEPARATORS.split(filled[0]) if meaning(word))
                if not is_harmless and (len(filled) > 1 or headings > 1):
                    heading_like = line
            else:
                self.unread_columns.update(k for k, cell in enumerate(row) if cell.strip())

    def _repeats_header(self, row: list[str]) -> bool:
        for k, heading in self._headings.items():
            if k >= len(row) or trimmed(row[k]).casefold() != heading:
                return False
        return True

    def _is_record(self, line: int, row: list[str], after_gap: bool) -> bool:
        """The one rule that parts the table from what stands around it.

        A record has a label that fits, such as a train's name, or else all the values that one
        needs and no word for a total. A sentence that starts with a name is none.
        """
        down, place = self._down, self.places[self._down]
        label = row[place] if place < len(row) else ""
        values = (cell for k, cell in enumerate(row) if k in self.read and k != place)
        if self.known.is_value(down, label):
            if self.header.delimiter == SPACES and sum(map(str.isalpha, row)) > len(
                self.header.cells
            ):
                return False
            return not after_gap or any(map(self._is_value, values))
        if is_unusable(label) or row[0].startswith("#"):
            return is_unusable(label)
        first, *rest = _SEPARATORS.split(" ".join(row).strip(' "'))
        if rest and self.known.is_value(down, first) and all(map(self._is_value, rest)):
            by = _NAMED[self.header.delimiter]
            why = f"found a row that is not divided by {by}, as the header is"
            raise self.text.error(Rule.ROW, why, line, also=[self.header.first])
        needed = 1 if self.header.across else len(NEEDED) - 1
        return sum(map(self._is_value, values)) >= needed and not _TOTALS.match(label)

    def _is_value(self, cell: str) -> bool:
        return is_unusable(cell) or any(self.known.is_value(role, cell) for role in NEEDED)

    def _check_width(self, line: int, row: list[str]) -> None:
        width = len(self.header.cells)
        hint = None
        if "".join(row[width:]).strip():
            hint = "quote a cell that holds the delimiter"
        elif self.header.delimiter == SPACES and len(row) < width and not self._may_end_early(row):
            hint = "spaces do not show which cell is empty; write - in it, or use commas"
        if hint:
            why = f"found {len(row)} cells, expected the header's {width}"
            raise self.text.error(Rule.ROW, why, line, hint=hint)

    def _may_end_early(self, row: list[str]) -> bool:
        """Whether the row of a list lacks only columns that are not needed."""
        return not self.header.across and all(self.places[role] < len(row) for role in NEEDED)

    def notes(self) -> list[str]:
        """What was assumed, and what was not read. Call it after `records`."""
        notes = []
        if self.header.across and self.header.across.assumed:
            notes.append(self.header.across.assumed)
        unread = (self.header.heading(i) or f"#{i + 1}" for i in sorted(self.unread_columns))
        if columns := [heading for heading in unread if not INSTANCE.fullmatch(heading)]:
            noun = "column" if len(columns) == 1 else "columns"
            notes.append(f"did not read the {noun} {listed(columns)}")
        if self.unread_departures:
            where = f"'{self.heading(Role.DEPARTURE)}' in {_lines(self.unread_departures)}"
            notes.append(f"did not read the column {where}, where it holds no train's step")
        if self.unread_lines:
            notes.append(
                f"did not read {_lines(self.unread_lines)}, taken for a title, a total or a remark"
            )
        return notes


def _with_row_numbers(text: Text, header: Header, known: Known) -> Header:
    """R and pandas write each row's number first, and give that column no heading."""
    down = next((role for role in NEEDED if role in header.columns), None)
    _, row = next(rows_after(text, header.last, header.delimiter), (0, []))
    if (
        down is None
        or len(row) != len(header.cells) + 1
        or not (row[-1].strip() and row[0] in ("0", "1"))
    ):
        return header
    if not known.is_value(down, row[header.columns[down][0] + 1]):
        return header
    shifted = Header(header.first, header.last, header.delimiter, ["", *header.cells])
    if across := header.across:
        shifted.across = across._replace(headings={k + 1: h for k, h in across.headings.items()})
    return shifted


def _lines(numbers: list[int]) -> str:
    first, *others = numbers
    return f"line {first} and {len(others):,} more" if others else f"line {first}"
