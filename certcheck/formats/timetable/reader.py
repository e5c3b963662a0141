"""A timetable to a schedule."""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

from certcheck.formats.document import Document, runs_of
from certcheck.formats.tables import limit_records
from certcheck.formats.text import Text
from certcheck.formats.timetable.cells import is_nothing, number_in
from certcheck.formats.timetable.header import Header, find_header
from certcheck.formats.timetable.headings import Role
from certcheck.formats.timetable.journeys import (
    Row,
    check_departures,
    journey_of,
    may_wait_at_outer,
)
from certcheck.formats.timetable.layouts import Table
from certcheck.formats.timetable.names import Known, Names
from certcheck.formats.timetable.routes import arrivals_of
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Instance
from certcheck.kernel.network import MAX_TIME, Network
from certcheck.kernel.verdict import Certificate
from certcheck.messages import listed, shorten
from certcheck.outcomes import Excerpt, MalformedError, Rule


def read_timetable(text: Text, instance: Instance | Network) -> Document:
    """Read a timetable of the instance's trains."""
    table = _table(text, instance)
    try:
        if isinstance(instance, Network):
            starts = [
                Row(t.ready, p.places[0], 0)
                for t, p in zip(instance.trains, instance.paths, strict=True)
            ]
            rows = _rows(table, starts, MAX_TIME)
            arrivals = [arrivals_of(text, instance, i, own) for i, own in enumerate(rows)]
        else:
            arrivals = _incomb_arrivals(table, instance)
    except MalformedError as error:
        if error.problem.rule != Rule.TIMETABLE:
            raise
        hint = "; ".join(table.notes()) or None  # the fault may lie in how the table was read
        raise MalformedError(replace(error.problem, hint=hint)) from None
    text.notes += [note for names in table.known if names for note in names.notes()]
    text.notes += table.notes()
    gathered = runs_of if isinstance(instance, Instance) else tuple
    schedule = tuple(gathered(row.time for row in own) for own in arrivals)

    def locate(i: int, time: int) -> Excerpt | None:
        made = bisect_right(arrivals[i], time, key=attrgetter("time"))
        return text.excerpt(arrivals[i][max(made - 1, 0)].line) if arrivals[i] else None

    return Document(text, Certificate(instance, schedule if any(schedule) else None), locate)


def header_of(text: Text, instance: object) -> Header | None:
    """A row near the top that names at least two of a timetable's columns, or heads a grid."""
    return find_header(text, _known(text, instance))


def trains_named(text: Text, instance: Instance | Network) -> set[str]:
    """The instance's trains in the table, whatever their rows say. Empty if it has another."""
    table = _table(text, instance)
    named = set()
    with suppress(MalformedError):
        for record in table.records():
            if positions := table.known.trains.fitting(record.train):
                named.add(instance.trains[positions[0]].name)
            elif record.train.strip():
                return set()
    return named


def _known(text: Text, instance: object) -> Known:
    trains = instance.trains if isinstance(instance, Instance | Network) else ()
    stations = None
    if isinstance(instance, Network):
        stations = Names(text, [station.name for station in instance.stations], Rule.STATION)
    return Known(Names(text, [train.name for train in trains]), stations)


def _table(text: Text, instance: Instance | Network) -> Table:
    text.limit_lines()
    limit_records(text.text.count("\n") - 1, text.name)
    known = _known(text, instance)
    header = find_header(text, known)
    if header is None:
        why = "found no header, expected a row that names the columns train, station and time"
        hint = "without one, nothing tells stations from times; add train,station,time or the like"
        raise text.error(Rule.HEADER, why, 1, hint=hint)
    return Table(text, header, known)


def _rows(table: Table, starts: Sequence[Row], latest: int) -> list[list[Row]]:
    """Each train's rows. One that gives only a departure from its start gets the start's time."""
    text, (trains, stations) = table.text, table.known
    headings = {role: table.heading(role) for role in Role}
    rows: list[list[Row]] = [[] for _ in starts]
    for count, record in enumerate(table.records(), 1):
        limit_records(count, text.name)
        line, departure = record.line, None
        i = trains.position(record.train, line)
        if stations:
            station = stations.position(record.station, line)
        else:
            station = number_in(text, line, headings[Role.STATION], record.station, latest)
        if not is_nothing(record.departure):
            departure = number_in(text, line, headings[Role.DEPARTURE], record.departure, latest)
        if departure is not None and station == starts[i].station and is_nothing(record.time):
            time = starts[i].time
        else:
            time = number_in(text, line, headings[Role.TIME], record.time, latest)
        rows[i].append(Row(time, station, line, departure))
    return rows


def _incomb_arrivals(table: Table, instance: Instance) -> list[list[Row]]:
    text, rows = table.text, _rows(table, [Row(0, t.origin, 0) for t in instance.trains], MAX_STEP)
    journeys = [journey_of(text, *pair) for pair in zip(instance.trains, rows, strict=True)]
    check_departures(text, journeys)
    if waiting := [journey.train.name for journey in journeys if may_wait_at_outer(journey)]:
        first, *others = waiting
        why = "its first row after time 0; a wait at an outer takes no rows"
        likewise = f"; likewise {listed(others)}" if others else ""
        text.notes.append(
            f"{shorten(quoted(first))} is read as entering at time 1, {why}{likewise}"
        )
    return [journey.arrivals for journey in journeys]
