"""A picture of an in-comb by itself: the line, the outers, the trains, and where they go."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certcheck.formats.pictures.frame import Axis, lanes
from certcheck.formats.pictures.page import MARKED_KEY, SAMPLE, Figure
from certcheck.formats.pictures.shapes import (
    BLUE,
    GREY,
    GRID,
    INK,
    SMALL_TEXT,
    TEXT_SIZE,
    WHITE,
    XY,
    YELLOW,
    Areas,
    Caption,
    Dots,
    Drawing,
    Inset,
    Lines,
    Shape,
    arrow,
    rectangle,
    short,
    text_width,
)
from certcheck.formats.pictures.view import Extent, View, chosen
from certcheck.kernel.model import Instance, Train
from certcheck.messages import counted

_SPAN = 30  # stations, unless the user chooses
_STATION, _NARROWEST, _WIDEST, _SIDE = 46, 340, 940, 24
_NODE = 6  # the radius of a station, if there is room
_OUTER_DROP, _LANE, _MOST_LANES = 32, 18, 40


class _Arrow(NamedTuple):
    train: Train
    start: float
    end: float
    lane: int


def layout(instance: Instance, view: View) -> Figure:
    """An arrow for each train: above the line for an internal one, below it for an external one."""
    names = [train.name for train in instance.trains]
    marked = [instance.trains[i] for i in chosen(view, names)]
    line = Extent(0, instance.last_station)
    stations = view.stations or line.around(marked[0].origin if marked else 0, _SPAN)
    stations = Extent(min(stations.first, line.last), min(stations.last, line.last))
    width = min(max(_STATION * stations.size, _NARROWEST), _WIDEST)
    axis = Axis("", *stations, width, (2 * _SIDE if stations.first else _SIDE, _SIDE))
    near = [train for train in instance.trains if stations.meets(train.origin, train.destination)]
    above, below = (_journeys(axis, [t for t in near if t.external == e]) for e in (False, True))
    top = -_LANE * (max((journey.lane for journey in above), default=-1) + 2.5)
    bottom = _OUTER_DROP + _LANE * (max((journey.lane for journey in below), default=-1) + 2)
    ticks = axis.ticks(text_width(str(stations.last)) + 12)
    shapes: list[Shape] = [Lines([[(x, top + 8), (x, bottom - 8)] for x, _ in ticks], GRID, 0.8)]
    for journey in above + below:
        shapes += _journey(journey, stations, journey.train in marked)
    shapes += _comb(axis, stations, near)
    shapes += (Caption(text, x + 3, -_NODE - 7, TEXT_SIZE, align="left") for x, text in ticks)
    remarks = stations.part_of(line, "stations")
    if left_out := len(near) - len(above) - len(below):
        remarks.append(f"no room for the arrows of {left_out:,} of the trains")
    keys: dict[str, Sequence[Shape]] = {
        "station": [Dots([(0, 0)], 5, WHITE, INK)],
        "outer": [Areas([_square((0, 0), 5)], WHITE, INK)],
        "internal train": [*arrow(SAMPLE[0], SAMPLE[1], GREY, 1.8), Dots(SAMPLE[:1], 3.5, GREY)],
        "external train": [
            *arrow(SAMPLE[0], SAMPLE[1], BLUE, 1.8),
            Areas([_square(SAMPLE[0], 3.5)], BLUE),
        ],
    }
    if marked:
        keys["chosen"] = MARKED_KEY
    title = f"{counted(len(names), 'train')} on stations 0..{line.last}"
    return Figure(title, Drawing(width, bottom - top, [Inset(0, -top, shapes)]), keys, remarks)


def _journeys(axis: Axis, trains: list[Train]) -> list[_Arrow]:
    """Those for which a lane is left."""
    ends, room = [], []
    for train in trains:
        start = max(axis.at(train.origin - train.external / 2), 0)
        end = min(axis.at(train.destination), axis.length)
        ends.append((start, end))
        room.append((start, max(end, start + text_width(short(train.name), SMALL_TEXT) + 6) + 8))
    rows = zip(trains, ends, lanes(room), strict=True)
    return [_Arrow(train, *its_ends, lane) for train, its_ends, lane in rows if lane < _MOST_LANES]


def _journey(journey: _Arrow, stations: Extent, marked: bool) -> Iterator[Shape]:
    train, start, end, lane = journey
    colour, node = (BLUE, _OUTER_DROP) if train.external else (GREY, 0)
    y = node + _LANE * (lane + 1.4) if train.external else -_LANE * (lane + 1.6)
    if marked:
        yield Lines([[(start, y), (end, y)]], YELLOW, 8)
    if train.origin >= stations.first:
        yield Lines([[(start, node), (start, y)]], colour, 0.6)
    if train.destination <= stations.last:
        yield from arrow((start, y), (end, y), colour, 1.8)
    else:
        yield Lines([[(start, y), (end, y)]], colour, 1.8)
    yield Caption(short(train.name), start + 4, y - 7, SMALL_TEXT, colour, "left", bold=True)


def _comb(axis: Axis, stations: Extent, trains: list[Train]) -> Iterator[Shape]:
    """The line and its outers, each filled where a train starts."""
    radius = min(_NODE, axis.unit / 4)
    if radius < 2:
        yield Lines([[(axis.at(stations.first), 0), (axis.at(stations.last), 0)]], INK)
        return
    starts = {(train.origin, train.external) for train in trains}
    for station in range(stations.first, stations.last + 1):
        x, outer = axis.at(station), (axis.at(station - 0.5), _OUTER_DROP)
        if station > 0:
            yield from arrow((x - axis.unit + radius, 0), (x - radius, 0), INK, 0.8)
            near = radius / abs(complex(axis.unit / 2, _OUTER_DROP))
            yield from arrow(outer, (x - near * axis.unit / 2, near * _OUTER_DROP), INK, 0.8)
            yield Areas([_square(outer, radius)], BLUE if (station, True) in starts else WHITE, INK)
        yield Dots([(x, 0)], radius, GREY if (station, False) in starts else WHITE, INK)


def _square(centre: XY, radius: float) -> list[XY]:
    x, y = centre
    return rectangle(x - radius, y - radius, x + radius, y + radius)
