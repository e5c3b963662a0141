"""Finding a timetable's header, and what each of its columns holds."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from certcheck.formats.text import Text
from certcheck.formats.timetable.cells import DELIMITERS, SPACES, split, trimmed
from certcheck.formats.timetable.names import Names

_HEADER_WITHIN = 100  # lines
_WRAPPED_WITHIN = 20  # lines that one header may take
_LONGEST_HEADING = 100
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class Role(StrEnum):
    """What a column holds."""

    TRAIN = "train"
    STATION = "station"
    TIME = "time"
    DEPARTURE = "departure"


NEEDED = (Role.TRAIN, Role.STATION, Role.TIME)

# For each role, its headings from the plainest to the vaguest. Of two columns, the plainer is read.
_HEADINGS = {
    Role.TRAIN: (
        "train",
        "trains trainid trainname trainno trainnr trainnum trainnumber",
        "trip tripid service serviceid vehicle vehicleid",
        "name id",
    ),
    Role.STATION: (
        "station",
        "stations stationid stationno stationnr stationnum stationnumber stationindex stn",
        "stop stopid node nodeid location position pos",
    ),
    Role.TIME: (
        "time",
        "arrival arrivals arrive arrives arrived arr arrivaltime arrivetime arrtime arrivalstep"
        " arrivesat arrivedat timeofarrival",
        "times timestep step t tick",
    ),
    Role.DEPARTURE: (
        "departure",
        "departures depart departs departed dep departuretime departtime deptime departurestep"
        " departsat departedat timeofdeparture leave leaves",
    ),
}


class _Meaning(NamedTuple):
    role: Role
    vagueness: int


_MEANINGS = {
    heading: _Meaning(role, vagueness)
    for role, groups in _HEADINGS.items()
    for vagueness, group in enumerate(groups)
    for heading in group.split()
}
_NUMBERED = re.compile(r"(?P<word>[^\W\d_]*)[\s_.=#]*(?P<number>\d{1,13})(?:\.0)?")
_BEFORE_NUMBER = {"": Role.STATION, "s": Role.STATION, "st": Role.STATION}


class Across(NamedTuple):
    """Columns that each stand for one train, station or time: their headings, by position."""

    role: Role
    headings: dict[int, str]


class Header:
    """A row that may be the header. It takes the lines `first` to `last`."""

    def __init__(self, first: int, last: int, delimiter: str, cells: list[str]) -> None:
        self.first, self.last, self.delimiter, self.cells = first, last, delimiter, cells
        self.across: Across | None = None

    @cached_property
    def columns(self) -> dict[Role, list[int]]:
        """For each role that is named, the columns with its plainest heading."""
        found = defaultdict(list)
        for position, cell in enumerate(self.cells):
            if meaning := _meaning(cell):
                rank = meaning.vagueness, trimmed(cell).casefold() != meaning.role
                found[meaning.role].append((rank, position))
        columns = {}
        for role, ranked in found.items():
            plainest, _ = min(ranked)
            columns[role] = [position for rank, position in ranked if rank == plainest]
        return columns

    def heading(self, position: int) -> str:
        """The column's heading, on one line."""
        return " ".join(trimmed(self.cells[position]).split())


def find_header(text: Text, names: Names) -> Header | None:
    """The row near the top that names train, station and time, or else the one that heads a grid.

    Failing both, a row that names two columns is returned, so that the third can be asked for.
    """
    best, grid = None, None
    for header in _candidates(text):
        if _merit(header) > _merit(best):
            best = header
        if _merit(best) == _PERFECT:
            return best
        header.across = _across(header, names)
        if header.across and (grid is None or _width(header) > _width(grid)):
            grid = header
    if _merit(best).needed == len(NEEDED):
        return best
    return grid or (best if best and len(best.columns) > 1 else None)


class _Merit(NamedTuple):
    """How much a row looks like the header of a list. Earlier fields weigh more."""

    needed: int
    named: int
    delimited: bool  # a title is split by spaces too
    plain: int


_PERFECT = _Merit(len(NEEDED), len(NEEDED), True, len(NEEDED))


def _merit(header: Header | None) -> _Merit:
    if header is None:
        return _Merit(0, 0, False, 0)
    needed = [role for role in NEEDED if role in header.columns]
    plain = [role for role in needed if header.heading(header.columns[role][0]).casefold() == role]
    named = min(len(header.columns), len(NEEDED))
    return _Merit(len(needed), named, header.delimiter != SPACES, len(plain))


def _width(grid: Header) -> int:
    return len(grid.across.headings) if grid.across else 0


def _candidates(text: Text) -> Iterator[Header]:
    for start, line in enumerate(text.lines[:_HEADER_WITHIN]):
        for delimiter in DELIMITERS:
            if delimiter == SPACES:
                yield Header(start + 1, start + 1, SPACES, _spaced_headings(line))
            elif delimiter in line or '"' in line:
                yield _row_at(text, start, delimiter)


def _row_at(text: Text, start: int, delimiter: str) -> Header:
    """A quoted heading may hold line breaks. One whose quote never closes ends with its line."""
    for lines, strict in ((_WRAPPED_WITHIN, True), (1, False)):
        reader = split(text.lines[start : start + lines], delimiter, strict)
        try:
            cells = next(reader, [])
        except csv.Error:
            continue
        return Header(start + 1, start + reader.line_num, delimiter, cells)
    return Header(start + 1, start + 1, delimiter, [])


def _spaced_headings(line: str) -> list[str]:
    """Where wider gaps part known headings, as in `Train ID  Station  Time`, only those count."""
    line = line.strip().removeprefix("#")
    apart = re.split(r"\s{2,}|\t", line.strip())
    if len(apart) > 1 and all(_meaning(cell) or _numbered(cell) for cell in apart):
        return apart
    try:
        return next(split([line], SPACES, strict=False), [])
    except csv.Error:
        return []


def _folded(cell: str) -> str:
    if len(cell) > _LONGEST_HEADING:
        return ""
    return unicodedata.normalize("NFKC", trimmed(cell)).casefold()


def _meaning(cell: str) -> _Meaning | None:
    """Letter case, punctuation and a unit in brackets make no difference to a heading."""
    heading = _UNIT.sub("", _folded(cell))
    corner, _, _ = heading.replace("/", "\\").partition("\\")  # a grid's `train \ station`
    return _MEANINGS.get("".join(filter(str.isalnum, corner)))


class _Numbered(NamedTuple):
    role: Role
    number: str


def _numbered(cell: str) -> _Numbered | None:
    """A heading such as `2`, `station 2` or `t=2`."""
    if match := _NUMBERED.fullmatch(_folded(cell)):
        meaning = _MEANINGS.get(match["word"])
        role = meaning.role if meaning else _BEFORE_NUMBER.get(match["word"])
        if role is Role.STATION or role is Role.TIME:
            return _Numbered(role, match["number"])
    return None


def _across(header: Header, names: Names) -> Across | None:
    """In a grid, one heading names what the rows stand for, and the others are values."""
    if len(header.columns) != 1:
        return None
    [(down, corners)] = header.columns.items()
    others = {i: cell for i, cell in enumerate(header.cells) if i not in corners}
    readings = [Across(role, {}) for role in NEEDED if role is not down]
    for reading in readings:
        for position, cell in others.items():
            if reading.role is Role.TRAIN:
                if names.fitting(cell):
                    reading.headings[position] = cell
            elif (numbered := _numbered(cell)) and numbered.role is reading.role:
                reading.headings[position] = numbered.number
    widest = max(readings, key=lambda reading: len(reading.headings))
    return widest if widest.headings and down in NEEDED else None
