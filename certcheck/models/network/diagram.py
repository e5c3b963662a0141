"""A network's time-distance diagram: a row for each station, and time to the right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from math import ceil
from typing import NamedTuple

from certcheck.formats.pictures.frame import Axis, Box, framed, lanes
from certcheck.formats.pictures.labels import Label, Placing, labelled
from certcheck.formats.pictures.page import FAULT_KEY, MARKED_KEY, SAMPLE, Figure
from certcheck.formats.pictures.shapes import (
    GREY,
    PALETTE,
    RED,
    WHITE,
    XY,
    YELLOW,
    Dots,
    Lines,
    Shape,
    crosses,
    short,
)
from certcheck.formats.pictures.view import Extent, View, marking
from certcheck.kernel.network import Network, Timings
from certcheck.kernel.network_rules import NetworkViolation, costs
from certcheck.models.network.layout import levels
from certcheck.options import refuse

_STATIONS, _SMALL_STATIONS = 24, 5  # in a window that the user has not chosen
_CROSSINGS, _SMALL_CROSSINGS = 60, 8  # its length, in the marked train's mean crossings
_SHORTEST, _LONGEST, _HIGHEST = 28, 100, 680  # points for a link, and for all
_NARROWEST, _WIDEST, _SMALL_WIDTH, _STEP = 420, 860, 250, 22
_PLATFORM, _PLATFORMS = 3, 4  # trains at one station are drawn so far apart, up to so many
_FEW_TRAINS, _MOST_DRAWN = 60, 3_000


class _Stop(NamedTuple):
    """A train at a station. In an illegal schedule it may depart before it arrives."""

    station: int
    arrival: int
    departure: int


def diagram(
    network: Network, timings: Timings, broken: list[NetworkViolation], view: View
) -> Figure:
    """Along the line if the network is one and no train is chosen, else along a marked route."""
    names = [train.name for train in network.trains]
    stops = [_stops(network, i, arrivals) for i, arrivals in enumerate(timings)]
    values = [] if broken else costs(network, timings, view.metric)
    marked, why, title = marking(view, names, broken[0].trains if broken else (), values)
    route, remarks = _line(network), []
    if marked and (view.trains or not route):
        route = list(dict.fromkeys(network.paths[marked[0]].places[::2]))
        remarks.append(f"along the route of {short(names[marked[0]])}")
    route = route or [*range(len(network.stations))]
    ends = _ends(network)
    station, time, crossing = route[0] if route else 0, 0, 1
    if marked:
        crossings = network.paths[marked[0]].crossings
        crossing = ceil(sum(crossings) / len(crossings))
        station, time, _ = max(stops[marked[0]], key=lambda stop: stop.departure - stop.arrival)
    if broken and not view.trains:
        station, time = ends[broken[0].place][0], broken[0].time

    line = Extent(0, max(len(route) - 1, 0))
    row = route.index(station) if station in route else 0
    rows = view.stations or line.around(row, _SMALL_STATIONS if view.small else _STATIONS)
    if rows.first > line.last:
        raise refuse(f"found station {rows.first}, but these are numbered 0..{line.last}")
    every_time = [t for own in stops for stop in own for t in stop[1:]] + [v.time for v in broken]
    whole = Extent(min(every_time, default=0), max(every_time, default=1))
    times = view.times or whole.around(
        time, crossing * (_SMALL_CROSSINGS if view.small else _CROSSINGS)
    )
    remarks += rows.part_of(line, "stations") + times.part_of(whole, "times")

    width = _SMALL_WIDTH if view.small else min(max(_STEP * times.size, _NARROWEST), _WIDEST)
    down, heights = _rows(network, route, rows)
    sketch = _NetworkSketch(Axis("time", *times, width, (14, 14)), down, heights)
    near = [i for i, own in enumerate(stops) if sketch.may_show(own, times)]
    if (every := ceil(len(near) / _MOST_DRAWN)) > 1:
        remarks.append(f"one in {every} of the {len(near):,} trains is drawn")
        near = sorted({*near[::every], *marked})
    for i, way in sketch.ways({i: stops[i] for i in near}).items():
        arrives = len(timings[i]) >= len(network.paths[i].crossings)
        sketch.add(
            names[i], way, PALETTE[i % len(PALETTE)], arrives, i in marked, len(near) > _FEW_TRAINS
        )
    for fault in broken:
        sketch.add_fault(fault.time, ends[fault.place])
    keys: dict[str, Sequence[Shape]] = {
        "train (level: waiting)": [Lines([SAMPLE], GREY, 1.6)],
        "start": [Dots([(0, 0)], 2.6, GREY, GREY)],
        "arrival": [Dots([(0, 0)], 2.6, WHITE, GREY)],
    }
    if sketch.halos:
        keys[why] = MARKED_KEY
    body = framed(sketch.across, down, sketch.shapes())
    return Figure(
        title or "no trains", body, keys | (FAULT_KEY if sketch.faults else {}), remarks, times
    )


def _stops(network: Network, i: int, arrivals: Sequence[int]) -> list[_Stop]:
    places, crossings = network.paths[i]
    there = [network.trains[i].ready, *arrivals[: len(crossings)]]
    departures = [
        arrival - crossing for arrival, crossing in zip(arrivals, crossings, strict=False)
    ]
    return [*map(_Stop, places[::2], there, [*departures, there[-1]])]


def _line(network: Network) -> list[int]:
    """The stations in order, if they form one line. Otherwise none."""
    found = levels(network)
    pairs = {frozenset((link.origin, link.destination)) for link in network.links}
    is_line = len(found) == len(network.stations) == len(pairs) + 1
    return [station for (station,) in found] if is_line else []


def _ends(network: Network) -> list[tuple[int, int]]:
    """For each place, the stations at its two ends."""
    position = {station.name: n for n, station in enumerate(network.stations)}
    of_links = [(position[link.origin], position[link.destination]) for link in network.links]
    return [(n, n) for n in position.values()] + of_links


def _rows(network: Network, route: list[int], rows: Extent) -> tuple[Axis, dict[int, float]]:
    """The axis of the stations, and the height of each. A gap grows with what its link takes."""
    takes = {frozenset((link.origin, link.destination)): link.takes for link in network.links}
    names = [network.stations[station].name for station in route]
    gaps = [takes.get(frozenset(pair), 1) for pair in pairwise(names)]
    least = min(gaps, default=1)
    depths = [0, *accumulate(min(_SHORTEST * gap / least, _LONGEST) for gap in gaps)]
    shown = slice(rows.first, rows.last + 1)
    first, last = depths[shown][0], depths[shown][-1]
    named = {depth: short(name) for depth, name in zip(depths[shown], names[shown], strict=False)}
    axis = Axis("", first, last, min(last - first, _HIGHEST) + 41, (22, 18), named)
    return axis, {station: axis.at(depth) for station, depth in zip(route, depths, strict=False)}


class _NetworkSketch:
    """The lines and marks of one window. `heights` has the stations that it follows."""

    def __init__(self, across: Axis, down: Axis, heights: dict[int, float]) -> None:
        self.across, self.heights = across, heights
        self.frame = Box(0, 0, across.length, down.length)
        self.halos: list[list[XY]] = []
        self.lines: list[Shape] = []
        self.dots: list[Dots] = []
        self.labels: list[Label] = []
        self.faults: list[XY] = []

    def may_show(self, stops: list[_Stop], times: Extent) -> bool:
        own = [time for stop in stops if stop.station in self.heights for time in stop[1:]]
        return bool(own) and times.meets(min(own), max(own))

    def ways(self, stops: dict[int, list[_Stop]]) -> dict[int, list[XY | None]]:
        """Each train's corners, with None where it is off the stations that are followed."""
        at_station = defaultdict(list)
        for i, own in stops.items():
            for k, stop in enumerate(own):
                at_station[stop.station].append((i, k))
        platform: dict[tuple[int, int], int] = {}
        for visits in at_station.values():
            stays = [(stops[i][k].arrival, stops[i][k].departure + 1) for i, k in visits]
            platform.update(zip(visits, lanes(stays), strict=True))

        def corners(i: int) -> Iterator[XY | None]:
            for k, (station, *times) in enumerate(stops[i]):
                if station in self.heights:
                    y = self.heights[station] + _PLATFORM * (platform[i, k] % _PLATFORMS)
                    yield from ((self.across.at(time), y) for time in times)
                else:
                    yield None

        return {i: list(corners(i)) for i in stops}

    def add(
        self,
        name: str,
        way: list[XY | None],
        colour: str,
        arrives: bool,
        marked: bool,
        crowded: bool,
    ) -> None:
        pieces = [[*filter(None, piece)] for is_on, piece in groupby(way, key=bool) if is_on]
        parts = [part for piece in pieces for part in self.frame.clip(piece)]
        if not parts:
            return
        self.lines.append(Lines(parts, colour, 0.6 if crowded and not marked else 1.6))
        if marked:
            self.halos += parts
        elif crowded:
            return
        start, end = (
            corner if corner and self.frame.holds(corner) else None for corner in (way[0], way[-1])
        )
        if end and arrives:
            self.dots.append(Dots([end], 2.6, WHITE, colour))
        if start:
            self.dots.append(Dots([start], 2.6, colour, colour))
        for part in parts:
            if len(set(part)) == 1 and part[0] not in (start, end):  # it only passes through
                self.dots.append(Dots(part[:1], 1.6, colour))
        self.labels.append(Label(short(name), parts[0][0], colour, Placing.ABOVE, marked, marked))

    def add_fault(self, time: int, ends: tuple[int, int]) -> None:
        """A cross at a station, or on a bar across a link."""
        bar = [(self.across.at(time), self.heights[end]) for end in ends if end in self.heights]
        if len(bar) == len(ends) and (parts := self.frame.clip(bar)):
            (x, top), (_, bottom) = parts[0]
            self.lines.append(Lines(parts, RED, 1, (2, 2)))
            self.faults.append((x, (top + bottom) / 2))

    def shapes(self) -> list[Shape]:
        marks = [*self.faults, *(centre for dots in self.dots for centre in dots.centres)]
        names, _ = labelled(self.labels, marks, self.frame._replace(right=self.frame.right + 16))
        halo = Lines(self.halos, YELLOW, 7)
        return [halo, *self.lines, *self.dots, *crosses(self.faults), *names]
