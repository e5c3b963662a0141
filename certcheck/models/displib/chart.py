"""Who holds which resource when: a row for each resource, and time to the right."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import median_high, median_low
from typing import NamedTuple

from certcheck.formats.pictures.frame import Axis, framed, lanes
from certcheck.formats.pictures.page import FAULT_KEY, Figure
from certcheck.formats.pictures.shapes import (
    GREY,
    PALETTE,
    SMALL_TEXT,
    WHITE,
    XY,
    YELLOW,
    Areas,
    Caption,
    Shape,
    crosses,
    rectangle,
    short,
    text_width,
)
from certcheck.formats.pictures.view import Extent, View, chosen
from certcheck.kernel.displib import DisplibProblem, Events, EventViolation, cost, endings

_ROWS, _ROWS_AT_FAULT, _SMALL_ROWS = 60, 24, 10
_WIDTH, _SMALL_WIDTH, _ROW, _BAR = 720, 250, 20, 16
_REACH = 6  # how far a window on a fault reaches, in the usual length of a hold
_MOST_BARS = 200  # in a row
_THINNEST = 2  # a hold that takes no time is this wide
_PALE = 0.35


class _Bar(NamedTuple):
    """A train has a resource from `start` to `end`, and no other may have it before `free`."""

    start: int
    end: int
    free: int
    train: int
    resource: str


def chart(
    problem: DisplibProblem, events: Events, broken: list[EventViolation], view: View
) -> Figure:
    """The resources that the marked trains use near the first fault, or at the chosen times."""
    whole = Extent(
        min((e.time for e in events), default=0), max((e.time for e in events), default=0)
    )
    marked, why, title = _marking(problem, events, broken, view)
    faults = [(events[v.position].time, v) for v in broken if v.position < len(events)]
    own_times = [event.time for event in events if event.train in marked[:1]] or [whole.first]
    focus, rows = own_times[len(own_times) // 2], _ROWS
    if view.times:
        focus = (view.times.first + view.times.last) // 2
    elif faults and not view.trains and broken[0].position < len(events):
        focus, rows = faults[0][0], _ROWS_AT_FAULT
    for_ever = max(whole.last, view.times.last if view.times else 0) + whole.size
    holds = [
        h
        for h in _holds(problem, events, for_ever)
        if not view.times or view.times.meets(h.start, h.free)
    ]
    own = [hold for hold in holds if hold.train in marked] or holds
    if rows == _ROWS_AT_FAULT:
        reach = _REACH * max(median_high([0, *(hold.free - hold.start for hold in own)]), 1)
        own = [hold for hold in own if _distance(hold, focus) <= reach] or own
    disputed = broken[0].resource if broken and not view.trains else None
    near = _nearest(own, focus, disputed, _SMALL_ROWS if view.small else rows)
    times = view.times or _times_of(near, focus, whole)
    order = {train: n for n, train in enumerate(marked)}
    near.sort(key=lambda hold: (order.get(hold.train, 0), hold.start))
    row_of = {name: row for row, name in enumerate(dict.fromkeys(hold.resource for hold in near))}

    names: dict[float, str] = {row: short(name) for name, row in row_of.items()}
    count = max(len(row_of), 1)
    across = Axis("time", *times, _SMALL_WIDTH if view.small else _WIDTH, (8, 8))
    down = Axis("resource", -0.5, count - 0.5, _ROW * count, names=names)
    by_row = defaultdict(list)
    for hold in holds:
        if hold.resource in row_of and times.meets(hold.start, hold.free):
            by_row[row_of[hold.resource]].append(hold)
    shapes: list[Shape] = []
    left_out = 0
    for row, in_row in by_row.items():
        in_row.sort(key=lambda hold: (hold.train not in order, _distance(hold, focus)))
        shapes += _bars(in_row[:_MOST_BARS], across, down.at(row), order)
        left_out += len(in_row[_MOST_BARS:])
    marks: list[XY] = []
    for time, violation in faults:
        used = problem.trains[violation.train][events[violation.position].operation].resources
        places = [violation.resource] if violation.resource else [use.resource for use in used]
        rows_of_it = [down.at(row_of[place]) for place in places if place in row_of]
        if times.meets(time, time) and (rows_of_it or violation.train in order):
            marks.append((across.at(time), min(rows_of_it, default=down.length)))

    remarks = times.part_of(whole, "times")
    remarks.append(f"{len(row_of):,} of {len({hold.resource for hold in holds}):,} resources")
    if left_out:
        remarks.append(f"no room for {left_out:,} of the bars")
    body = framed(across, down, [*shapes, *crosses(marks)])
    return Figure(
        title, body, _keys(why if marked else None) | (FAULT_KEY if marks else {}), remarks, times
    )


def _marking(
    problem: DisplibProblem, events: Events, broken: list[EventViolation], view: View
) -> tuple[list[int], str, str]:
    """The trains that stand out, why they do, and a legal solution's title."""
    title = "" if broken else f"cost {cost(problem, events):,}"
    if view.trains:
        return chosen(view, [str(train) for train in range(len(problem.trains))]), "chosen", title
    if broken:
        earlier = [] if broken[0].earlier is None else [events[broken[0].earlier].train]
        return list(dict.fromkeys([broken[0].train, *earlier])), "at fault", title
    starts, costs = {(e.train, e.operation): e.time for e in events}, Counter[int]()
    for delay in problem.objective:
        if (late := starts.get((delay.train, delay.operation), -1) - delay.threshold) >= 0:
            costs[delay.train] += delay.increment + delay.coeff * late
    for train, most in (+costs).most_common(1):
        return [train], "costs most", f"{title}, of which train {train} has {most:,}"
    return [], "", title


def _holds(problem: DisplibProblem, events: Events, for_ever: int) -> list[_Bar]:
    """A train that keeps a resource from one operation to the next has one hold."""
    holds: list[_Bar] = []
    latest: dict[tuple[int, str], int] = {}
    for event, ending in zip(events, endings(events), strict=True):
        end = for_ever if ending is None else max(event.time, events[ending].time)
        for use in problem.trains[event.train][event.operation].resources:
            hold = _Bar(event.time, end, end + use.release_time, event.train, use.resource)
            n = latest.get((event.train, use.resource))
            if n is not None and holds[n].end == hold.start:
                holds[n] = hold._replace(start=holds[n].start, free=max(hold.free, holds[n].free))
            else:
                latest[event.train, use.resource] = len(holds)
                holds.append(hold)
    return holds


def _distance(hold: _Bar, time: int) -> int:
    return max(hold.start - time, time - hold.end, 0)


def _nearest(holds: list[_Bar], time: int, disputed: str | None, rows: int) -> list[_Bar]:
    """The holds around a time, as far as they fit in so many rows."""
    near, resources = [], set()
    for hold in sorted(holds, key=lambda h: (h.resource != disputed, _distance(h, time))):
        resources.add(hold.resource)
        if len(resources) > rows:
            break
        near.append(hold)
    return near


def _times_of(holds: list[_Bar], focus: int, whole: Extent) -> Extent:
    """Enough to show a part of each hold. A long wait at one end is cut short."""
    if not holds:
        return whole
    first, last = min(focus, *(h.end for h in holds)), max(focus, *(h.start for h in holds))
    usual = median_low(min(hold.free, whole.last) - hold.start for hold in holds)
    more = max((last - first) // 10, usual, 1)
    return Extent(max(first - more, whole.first), min(last + more, whole.last + 1))


def _bars(holds: list[_Bar], across: Axis, y: float, marked: dict[int, int]) -> Iterator[Shape]:
    """Holds that overlap share the height of their row."""

    def at(time: int) -> float:
        return min(max(across.at(time), 0), across.length)

    own_lanes = lanes([(hold.start, hold.free) for hold in holds])
    height = _BAR / (max(own_lanes) + 1)
    others = PALETTE[len(marked) :] or PALETTE
    for hold, lane in reversed([*zip(holds, own_lanes, strict=True)]):  # marked ones on top
        top, colour = y - _BAR / 2 + lane * height, others[hold.train % len(others)]
        if hold.train in marked:
            colour = PALETTE[marked[hold.train] % len(PALETTE)]
        left, name = at(hold.start), str(hold.train)
        right = max(at(hold.end), left + _THINNEST)
        if hold.free > hold.end:
            yield Areas([rectangle(right, top, at(hold.free), top + height)], colour, opacity=_PALE)
        if hold.train in marked:
            yield Areas([rectangle(left - 2, top - 1, right + 2, top + height + 1)], YELLOW)
        yield Areas([rectangle(left, top, right, top + height)], colour)
        if text_width(name, SMALL_TEXT) < right - left and height >= SMALL_TEXT:
            yield Caption(name, (left + right) / 2, top + height / 2, SMALL_TEXT, WHITE, bold=True)


def _keys(why_marked: str | None) -> dict[str, Sequence[Shape]]:
    bar = [rectangle(-8, -4.5, 8, 4.5)]
    keys: dict[str, Sequence[Shape]] = {
        "held, and by which train": [
            Areas(bar, GREY),
            Caption("n", 0, 0, SMALL_TEXT, WHITE, bold=True),
        ],
        "release time": [Areas(bar, GREY, opacity=_PALE)],
    }
    if why_marked:
        keys[why_marked] = [Areas([rectangle(-10, -6.5, 10, 6.5)], YELLOW), Areas(bar, GREY)]
    return keys
