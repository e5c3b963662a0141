"""Finding a timetable's header, and what each of its columns holds."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from certcheck.formats.text import Text
from certcheck.formats.timetable.cells import DELIMITERS, SPACES, split, trimmed
from certcheck.formats.timetable.headings import NEEDED, Role, meaning, numbered, role_across
from certcheck.formats.timetable.names import Known

_HEADER_WITHIN = 100  # lines
_WRAPPED_WITHIN = 20  # lines that one header may take
_LONGEST_WRAPPED = 20_000  # characters, so that no long line is gone through twenty times


class Across(NamedTuple):
    """Columns that each stand for one train, station or time: their headings, by position."""

    role: Role
    headings: dict[int, str]
    assumed: str = ""  # a note, if the header does not say what its numbers are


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
            if said := meaning(cell):
                rank = said.vagueness, cell.strip().casefold() != said.role
                found[said.role].append((rank, position))
        columns = {}
        for role, ranked in found.items():
            plainest, _ = min(ranked)
            columns[role] = [position for rank, position in ranked if rank == plainest]
        return columns

    @property
    def is_complete(self) -> bool:
        """Whether it says where train, station and time are."""
        return self.across is not None or self.columns.keys() >= set(NEEDED)

    @cached_property
    def plain_headings(self) -> int:
        """How many of train, station and time it names by those very words."""
        headings = {self.heading(positions[0]).casefold() for positions in self.columns.values()}
        return len(headings.intersection(NEEDED))

    def heading(self, position: int) -> str:
        """The column's heading, on one line."""
        return " ".join(trimmed(self.cells[position]).split())


def find_header(text: Text, known: Known) -> Header | None:
    """The row near the top that names train, station and time, or else the one that heads a grid.

    Failing both, a row that names two columns is returned, so that the third can be asked for.
    """
    partial, complete, grids = [], [], []
    for header in _candidates(text, known):
        if header.is_complete:
            if _merit(header) == _PERFECT:
                return header
            complete.append(header)
        elif len(header.columns) > 1:
            partial.append(header)
        elif grid := _as_grid(header, known):
            grids.append(grid)
    if grids and not complete:
        return max(grids, key=_width)
    return max(complete or partial, key=_merit, default=None)


class _Merit(NamedTuple):
    """How much a row looks like the header of a list. Earlier fields weigh more."""

    delimited: bool  # a title is split by spaces too
    plain_headings: int
    other_words: int  # counted negative, and only where spaces part them
    in_ascii: bool  # a full-width comma may be that of a sentence


_PERFECT = _Merit(delimited=True, plain_headings=len(NEEDED), other_words=0, in_ascii=True)


def _merit(header: Header) -> _Merit:
    plain = header.plain_headings
    if header.delimiter == SPACES:
        return _Merit(False, plain, len(header.columns) - len(header.cells), True)
    return _Merit(True, plain, 0, header.delimiter.isascii())


def _width(grid: Header) -> int:
    return len(grid.across.headings) if grid.across else 0


def _candidates(text: Text, known: Known) -> Iterator[Header]:
    for start, line in enumerate(text.text.split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]):
        for delimiter in DELIMITERS:
            if delimiter == SPACES:
                yield Header(start + 1, start + 1, SPACES, _spaced_headings(line, known))
            elif delimiter in line or '"' in line:
                yield _row_at(text, start, delimiter)


def _row_at(text: Text, start: int, delimiter: str) -> Header:
    """A quoted heading may hold line breaks. One whose quote never closes ends with its line."""
    lines = text.text.split("\n", _HEADER_WITHIN + _WRAPPED_WITHIN)[start : start + _WRAPPED_WITHIN]
    with suppress(csv.Error):
        reader = split(lines, delimiter)
        cells = next(reader, [])
        if sum(map(len, lines[1 : reader.line_num])) <= _LONGEST_WRAPPED:
            return Header(start + 1, start + reader.line_num, delimiter, cells)
    return Header(start + 1, start + 1, delimiter, _cells_of(lines[0], delimiter))


def _cells_of(line: str, delimiter: str) -> list[str]:
    try:
        return next(split([line], delimiter, strict=False), [])
    except csv.Error:  # a cell past the module's limit
        return []


def _spaced_headings(line: str, known: Known) -> list[str]:
    """Where wider gaps part the headings, as in `Train ID  Station  Time`, only those count."""
    line = line.strip().removeprefix("#").strip()
    apart = re.split(r"\s{2,}|\t", line)
    if len(apart) > 1 and all(_is_heading(cell, known) for cell in apart):
        return apart
    words = _cells_of(line, SPACES)
    is_sentence = sum(1 for word in words if _is_heading(word, known)) * 2 < len(words)
    return [] if is_sentence else words


def _is_heading(cell: str, known: Known) -> bool:
    return bool(meaning(cell) or numbered(cell) or _named(cell, Role.STATION, known))


def _as_grid(header: Header, known: Known) -> Header | None:
    """In a grid, the corner names what the rows stand for, and the other headings are values.

    An empty corner is taken for `train`, or for `station` if the other headings are trains.
    """
    if not header.columns and header.cells[2:] and not trimmed(header.cells[0]):
        others = [cell for cell in header.cells[1:] if cell.strip()]
        for corner in (Role.STATION, Role.TRAIN):
            filled = Header(
                header.first, header.last, header.delimiter, [corner, *header.cells[1:]]
            )
            across = _across(filled, known)
            fits = across and (across.role is Role.TRAIN) == (corner is Role.STATION)
            if across and fits and len(across.headings) == len(others):
                said = f"the corner is empty, so each row is read as a {corner}"
                filled.across = across._replace(
                    assumed="; ".join(filter(None, [said, across.assumed]))
                )
                return filled
        return None
    header.across = _across(header, known)
    return header if header.across else None


def _named(cell: str, role: Role, known: Known) -> str | None:
    """The name in a heading such as `A` or `Train A`."""
    if role is Role.STATION and known.stations is None:
        return None
    word, *rest = trimmed(cell).split(None, 1) or [""]
    said = meaning(word) if rest else None
    spellings = [cell, *(rest if said and said.role is role else ())]
    return next((name for name in spellings if known.is_value(role, name)), None)


def _across(header: Header, known: Known) -> Across | None:
    if len(header.columns) != 1 or Role.DEPARTURE in header.columns:
        return None
    [(down, corners)] = header.columns.items()
    stated = role_across(header.cells[corners[0]])
    usual = Role.TIME if down is Role.STATION or known.stations else Role.STATION
    headings: dict[Role, dict[int, str]] = {role: {} for role in NEEDED}
    nameable = [r for r in (Role.TRAIN, Role.STATION) if r is not down and stated in (None, r)]
    bare = set()
    for position, cell in enumerate(header.cells):
        for role in nameable:
            if position != corners[0] and (name := _named(cell, role, known)):
                headings[role][position] = name
        if found := numbered(cell):
            role = found.role or (stated if stated in headings else usual)
            headings[role].setdefault(position, found.number)
            if not (found.role or stated):
                bare.add(role)
    del headings[down]
    role = max(headings, key=lambda role: len(headings[role]))
    if not headings[role]:
        return None
    if role in bare and role is Role.STATION and down is Role.TRAIN:
        assumed = "the numbered columns are read as stations (if they are times, write t0, t1)"
        return Across(role, headings[role], assumed)
    return Across(role, headings[role])
