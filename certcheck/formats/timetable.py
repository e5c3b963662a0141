"""CSV timetables: a row `train,station,time` for each arrival."""

import csv
import io
from collections.abc import Iterator
from typing import NamedTuple

from certcheck.formats.document import Document, runs_of
from certcheck.formats.tables import limit_records, steps_of, whole
from certcheck.formats.text import Text, near_miss, shorten
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Instance, Schedule, Train
from certcheck.kernel.verdict import Certificate
from certcheck.results.outcomes import Excerpt

COLUMNS = ("train", "station", "time")
_HEADER_WITHIN = 100


class Header(NamedTuple):
    """The header's line, its delimiter and its cells in lower case."""

    line: int
    delimiter: str
    cells: list[str]


class _Row(NamedTuple):
    time: int
    station: int
    line: int


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@", "'")) else cell


def write_timetable(instance: Instance, schedule: Schedule) -> str:
    """The timetable, train by train."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    for train, runs in zip(instance.trains, schedule, strict=True):
        plain = train.name.isprintable() and train.name == train.name.strip()
        name = as_text(train.name if plain else quoted(train.name))
        arrivals = enumerate(steps_of(runs), train.origin - train.external + 1)
        writer.writerows((name, station, time) for station, time in arrivals)
    return out.getvalue()


def find_header(text: Text) -> Header | None:
    """The line near the top that names most of the columns, if it names at least two."""
    best, most = None, 1
    for number, line in enumerate(text.text[:100_000].split("\n")[:_HEADER_WITHIN], 1):
        for delimiter in ",;\t|":
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            cells = [cell.strip().casefold() for cell in row]
            if (named := len(set(COLUMNS).intersection(cells))) > most:
                best, most = Header(number, delimiter, cells), named
    return best


def read_timetable(text: Text, instance: Instance) -> Document:
    """Read a timetable of the instance's trains."""
    text.limit_lines()
    limit_records(text.text.count("\n") - 1, text.name)
    rows: list[list[_Row]] = [[] for _ in instance.trains]
    index = {quoted(train.name): i for i, train in enumerate(instance.trains)}
    index |= {train.name: i for i, train in enumerate(instance.trains)}
    index |= {as_text(name): i for name, i in index.items()}
    for line, (name, station, time) in _records(text):
        i = index.get(name, index.get(name.strip()))
        if i is None:
            why = f"found '{shorten(name)}', expected a train of the instance"
            raise text.error("train", why, line, hint=near_miss(name.strip(), index))
        at = _number(text, line, "station", station)
        rows[i].append(_Row(_number(text, line, "time", time), at, line))
    arrivals = [_arrivals(text, *pair) for pair in zip(instance.trains, rows, strict=True)]
    schedule = tuple(runs_of(row.time for row in each) for each in arrivals)

    def locate(i: int, time: int) -> Excerpt | None:
        until = [row for row in arrivals[i] if row.time <= time] or arrivals[i][:1]
        return text.excerpt(until[-1].line) if until else None

    return Document(text, Certificate(instance, schedule if any(schedule) else None), locate)


def _records(text: Text) -> Iterator[tuple[int, list[str]]]:
    """The line and the three cells of each row that is not empty."""
    header = find_header(text)
    if header is None:
        why = "found no header, expected a row that names the columns train, station and time"
        raise text.error("header", why, 1)
    for column in COLUMNS:
        if (count := header.cells.count(column)) != 1:
            why = f"found {count or 'no'} columns named '{column}', expected one"
            raise text.error("header", why, header.line)
    places = [header.cells.index(column) for column in COLUMNS]
    body = (line + "\n" for line in text.lines[header.line :])
    reader = csv.reader(body, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            line = header.line + reader.line_num
            cells = [row[place] if place < len(row) else "" for place in places]
            if "".join(row[len(header.cells) :]).strip():
                why = f"found {len(row)} cells, expected the header's {len(header.cells)}"
                raise text.error("row", why, line, hint="quote a cell that holds the delimiter")
            if "".join(cells).strip() and tuple(c.strip().casefold() for c in cells) != COLUMNS:
                yield line, cells
    except csv.Error as error:
        line = min(header.line + reader.line_num, len(text.lines) - 1)
        raise text.error("row", f"the row is not CSV: {error}", line) from None


def _number(text: Text, line: int, column: str, cell: str) -> int:
    try:
        if (number := whole(cell.strip())) > MAX_STEP:
            raise ValueError(f"found {number}, expected at most {MAX_STEP:,}")
    except ValueError as error:
        raise text.error("number", f"in the column '{column}', {error}", line) from None
    return number


def _arrivals(text: Text, train: Train, rows: list[_Row]) -> list[_Row]:
    """The rows in which the train moves. Others must restate its start or a wait."""
    arrivals: list[_Row] = []
    name, last = quoted(train.name), _Row(0, train.origin - train.external, 0)
    for row in sorted(rows):
        time, station, line = row
        if time == 0:
            if station == train.origin:
                continue
            why = (
                f"{name} starts at station {train.origin}, not {station}; arrivals start at time 1"
            )
        elif station == last.station >= train.origin:
            if time == last.time or station != train.destination:
                last = row
                continue
            why = f"{name} reaches its destination at both time {last.time} and time {time}"
        elif time == last.time:
            why = f"{name} is at both station {last.station} and station {station} at time {time}"
        elif station == last.station + 1:
            arrivals.append(last := row)
            continue
        else:
            why = f"found {name} at station {station}, expected its arrival at {last.station + 1}"
        raise text.error("timetable", why, line, also=[last.line or line])
    at_origin = sorted({row.time for row in rows if row.station == train.origin})
    if train.external and at_origin[:3] == [0, 1, 2] and len(text.notes) < 3:
        why = "its first row after time 0; a wait at an outer takes no rows"
        text.notes.append(f"{shorten(name)} is read as entering at time 1, {why}")
    return arrivals
