"""A table in any layout to records, each of which puts one train at one station at one time."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from certcheck.formats.text import Text, listed, shorten
from certcheck.formats.timetable.cells import SPACES, is_nothing, is_number, rows_after, trimmed
from certcheck.formats.timetable.header import Across, Header
from certcheck.formats.timetable.headings import NEEDED, Role
from certcheck.formats.timetable.names import Names
from certcheck.outcomes import Rule

_RULE = re.compile(r"[-=+:|`\s]*")  # as in and around a Markdown table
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

    def __init__(self, text: Text, header: Header, names: Names) -> None:
        self.text, self.header, self.names = text, header, names
        self.is_plain = header.plain_headings == len(NEEDED)
        columns = dict(header.columns)
        if self.is_plain and len(columns.get(Role.DEPARTURE, ())) > 1:
            del columns[Role.DEPARTURE]
        self._check_header(columns)
        self.places = {role: positions[0] for role, positions in columns.items()}
        self.read = {*self.places.values(), *(header.across.headings if header.across else ())}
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
                is_train = inside is Role.TRAIN and self.names.fitting(cell)
                if position in across.headings and (is_train or not is_nothing(cell)):
                    cells = {down: label, across.role: across.headings[position], inside: cell}
                    yield Record(line, *(cells[role] for role in NEEDED))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that hold data."""
        for line, row in rows_after(self.text, self.header.last, self.header.delimiter):
            if _RULE.fullmatch("".join(row)) or self._repeats_header(row):
                continue
            if row[0].startswith("#") and self._is_comment(row):
                self.unread_lines.append(line)
                continue
            self._check_width(line, row)
            for position, cell in enumerate(row):
                if position not in self.read and cell.strip():
                    self.unread_columns.add(position)
            yield line, row

    def _repeats_header(self, row: list[str]) -> bool:
        return all(
            place < len(row)
            and trimmed(row[place]).casefold() == trimmed(self.header.cells[place]).casefold()
            for place in self.read
            if place != self.places.get(Role.DEPARTURE)
        )

    def _is_comment(self, row: list[str]) -> bool:
        """A row that starts with # may still be data: a train #1, or a row number."""
        place = self.places.get(Role.TRAIN, 0)
        return place >= len(row) or not self.names.fitting(row[place])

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
            notes.append(
                "the numbered columns are read as stations (if they are times, write t0, t1)"
            )
        if self.unread_columns:
            columns = [self.header.heading(i) or f"#{i + 1}" for i in sorted(self.unread_columns)]
            noun = "column" if len(columns) == 1 else "columns"
            notes.append(f"did not read the {noun} {listed(columns)}")
        if self.unread_departures:
            where = f"'{self.heading(Role.DEPARTURE)}' in {_lines(self.unread_departures)}"
            notes.append(f"did not read the column {where}, where it holds no train's step")
        if self.unread_lines:
            notes.append(
                f"did not read {_lines(self.unread_lines)}, taken for a title or a comment"
            )
        return notes


def _lines(numbers: list[int]) -> str:
    first, *others = numbers
    return f"line {first} and {len(others):,} more" if others else f"line {first}"
