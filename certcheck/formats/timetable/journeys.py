"""An in-comb train's rows to its moves. Every row and every departure must agree with those."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

from certcheck.formats.tables import first_station
from certcheck.formats.text import Text
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Train
from certcheck.messages import shorten
from certcheck.outcomes import Rule


class Row(NamedTuple):
    """A train is at `station` at `time`."""

    time: int
    station: int
    line: int
    departure: int | None = None


class Journey(NamedTuple):
    """A train's rows in order of time, and those among them in which it moves."""

    train: Train
    rows: list[Row]
    arrivals: list[Row]

    def moves_by(self, time: int) -> int:
        """How many moves the train has made by that time."""
        return bisect_right(self.arrivals, time, key=attrgetter("time"))


def journey_of(text: Text, train: Train, rows: list[Row]) -> Journey:
    """Follow the train. A row in which it does not move must restate its start or a wait."""
    rows = sorted(rows, key=attrgetter("time", "station"))
    arrivals: list[Row] = []
    name, last = quoted(train.name), Row(0, first_station(train) - 1, line=0)
    for row in rows:
        time, station = row.time, row.station
        if time == 0:
            if station == train.origin:
                continue
            start = f"{name} starts at station {train.origin}, not {station}"
            why = f"{start}; arrivals start at time 1"
        elif station == last.station and station >= train.origin:
            if time == last.time or station != train.destination:
                last = row
                continue
            why = f"{name} reaches its destination at both time {last.time} and time {time}"
        elif time == last.time:
            why = f"{name} is at both station {last.station} and station {station} at time {time}"
        elif station == last.station + 1:
            arrivals.append(row)
            last = row
            continue
        else:
            why = _out_of_turn(train, station, last)
        raise text.error(Rule.TIMETABLE, why, row.line, also=[last.line or row.line])
    return Journey(train, rows, arrivals)


def _out_of_turn(train: Train, station: int, last: Row) -> str:
    name, due = quoted(train.name), last.station + 1
    if station < due:
        return f"{name} goes back to station {station}; its next row should be for station {due}"
    if last.line:
        return f"{name} skips station {due}: its row after station {last.station} is for {station}"
    why = f"{name} skips station {due}: its first row after time 0 is for station {station}"
    if train.external:
        why += "; an external train waits at its outer at time 0, and enters at time 1 or later"
    return why


def may_wait_at_outer(journey: Journey) -> bool:
    """Whether rows at times 0, 1 and 2, which are read as an entry at 1, may mean the outer."""
    train = journey.train
    at_origin = {row.time for row in journey.rows if row.station == train.origin}
    return train.external and at_origin >= {0, 1, 2}


class _Departure(NamedTuple):
    """A row's departure, and the time at which the arrivals have the train gone from there."""

    train: Train
    row: Row
    stated: int
    gone: int
    next_line: int | None  # None at the destination


def check_departures(text: Text, journeys: list[Journey]) -> None:
    """A departure is the last time at a station or, in the whole file, the step that leaves it.

    Both say the same as the next arrival, so the choice never changes the schedule.
    """
    departures = [each for journey in journeys for each in _departures(journey)]
    on_the_way = [each for each in departures if each.next_line] or departures
    as_steps = sum(each.stated == each.gone for each in on_the_way)
    as_last_times = sum(each.stated == each.gone - 1 for each in on_the_way)
    for train, row, stated, gone, next_line in departures:
        expected = gone if as_steps > as_last_times else gone - 1
        if stated == expected or (next_line is None and stated == row.time):
            continue
        if next_line is None:
            reason = f"it reaches its destination at time {row.time}, and leaves the line"
        else:
            reason = f"its next arrival is at time {gone}"
        found = f"found {shorten(quoted(train.name))} departing from station {row.station}"
        why = f"{found} at time {stated}, expected {expected}: {reason}"
        raise text.error(Rule.TIMETABLE, why, row.line, also=[next_line or row.line])


def _departures(journey: Journey) -> Iterator[_Departure]:
    """A train that stops short or goes too far is left to the kernel."""
    for row in journey.rows:
        if row.departure is None:
            continue
        made = journey.moves_by(row.time)
        if made < len(journey.arrivals):
            following = journey.arrivals[made]
            yield _Departure(journey.train, row, row.departure, following.time, following.line)
        elif made == journey.train.length:
            yield _Departure(journey.train, row, row.departure, row.time + 1, None)
