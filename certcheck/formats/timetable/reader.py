"""A timetable to a schedule."""

from contextlib import suppress
from dataclasses import replace

from certcheck.formats.document import Document, runs_of
from certcheck.formats.tables import limit_records
from certcheck.formats.text import Text, listed, shorten
from certcheck.formats.timetable.cells import is_nothing, number_in
from certcheck.formats.timetable.header import find_header
from certcheck.formats.timetable.headings import Role
from certcheck.formats.timetable.journeys import (
    Journey,
    Row,
    check_departures,
    journey_of,
    may_wait_at_outer,
)
from certcheck.formats.timetable.layouts import Record, Table
from certcheck.formats.timetable.names import Names
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import Excerpt, MalformedError, Rule


def read_timetable(text: Text, instance: Instance) -> Document:
    """Read a timetable of the instance's trains."""
    table = _table(text, instance)
    try:
        journeys = _journeys(table, instance)
    except MalformedError as error:
        if error.problem.rule != Rule.TIMETABLE:
            raise
        hint = "; ".join(table.notes()) or None  # the fault may lie in how the table was read
        raise MalformedError(replace(error.problem, hint=hint)) from None
    text.notes += _notes(table, journeys)
    schedule = tuple(runs_of(row.time for row in journey.arrivals) for journey in journeys)

    def locate(i: int, time: int) -> Excerpt | None:
        journey = journeys[i]
        if not journey.arrivals:
            return None
        latest = journey.arrivals[max(journey.moves_by(time) - 1, 0)]
        return text.excerpt(latest.line)

    return Document(text, Certificate(instance, schedule if any(schedule) else None), locate)


def has_header(text: Text, instance: Instance | None, complete: bool = False) -> bool:
    """Whether a row near the top heads a timetable. Two of its columns do, unless `complete`."""
    header = find_header(text, Names(text, instance or Instance(0, ())))
    return header is not None and (header.is_complete or not complete)


def trains_named(text: Text, instance: Instance) -> set[str]:
    """The instance's trains in the table, whatever their rows say. Empty if it has another."""
    table = _table(text, instance)
    named = set()
    with suppress(MalformedError):
        for record in table.records():
            if positions := table.names.fitting(record.train):
                named.add(instance.trains[positions[0]].name)
            elif record.train.strip():
                return set()
    return named


def _table(text: Text, instance: Instance) -> Table:
    text.limit_lines()
    limit_records(text.text.count("\n") - 1, text.name)
    names = Names(text, instance)
    header = find_header(text, names)
    if header is None:
        why = "found no header, expected a row that names the columns train, station and time"
        hint = "without one, nothing tells stations from times; add train,station,time or the like"
        raise text.error(Rule.HEADER, why, 1, hint=hint)
    return Table(text, header, names)


def _journeys(table: Table, instance: Instance) -> list[Journey]:
    text = table.text
    headings = {role: table.heading(role) for role in Role}
    rows: list[list[Row]] = [[] for _ in instance.trains]
    for count, record in enumerate(table.records(), 1):
        limit_records(count, text.name)
        i = table.names.position(record.train, record.line)
        rows[i].append(_row(text, headings, record, instance.trains[i]))
    journeys = [journey_of(text, *pair) for pair in zip(instance.trains, rows, strict=True)]
    check_departures(text, journeys)
    return journeys


def _row(text: Text, headings: dict[Role, str], record: Record, train: Train) -> Row:
    line, departure = record.line, None
    station = number_in(text, line, headings[Role.STATION], record.station)
    if not is_nothing(record.departure):
        departure = number_in(text, line, headings[Role.DEPARTURE], record.departure)
        if station == train.origin and is_nothing(record.time):  # it starts here: no arrival
            return Row(0, station, line, departure)
    return Row(number_in(text, line, headings[Role.TIME], record.time), station, line, departure)


def _notes(table: Table, journeys: list[Journey]) -> list[str]:
    notes = []
    if waiting := [journey.train.name for journey in journeys if may_wait_at_outer(journey)]:
        first, *others = waiting
        why = "its first row after time 0; a wait at an outer takes no rows"
        likewise = f"; likewise {listed(others)}" if others else ""
        notes.append(f"{shorten(quoted(first))} is read as entering at time 1, {why}{likewise}")
    return notes + table.names.notes() + table.notes()
