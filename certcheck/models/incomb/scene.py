"""What an in-comb's space-time diagram shows: the window, and the lines and marks within it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from certcheck.formats.pictures.frame import Box
from certcheck.formats.pictures.shapes import short
from certcheck.formats.pictures.view import Extent, View, marking
from certcheck.kernel.metrics import cost
from certcheck.kernel.model import Instance, Run, Runs, Train
from certcheck.kernel.rules import Violation
from certcheck.paper.chains import Chain, split

SPAN = 40  # stations and steps of a window that the user has not chosen
CLOSE_SPAN = 10  # those of a close-up
MAX_DRAWN = 5_000  # of more trains or holes in a window, only a sample is drawn
_LEGAL_SPAN = 120  # steps, for a legal schedule of a short line
_MAX_FAULTS = 200
_FEW_CHAINS = 12  # so few are all featured
_MAX_FEATURED = 60  # rows in the table of chains
_MINORITY = Fraction(1, 4)


class Point(NamedTuple):
    """A station at a time."""

    station: int
    time: int


class Trajectory(NamedTuple):
    """A train's way. Those that are `marked` stand out."""

    name: str
    external: bool
    points: list[Point]
    arrives: bool
    marked: bool
    chain: int | None
    length: int


class HoleTrack(NamedTuple):
    """The way of a chain's hole to one of its trains."""

    chain: int
    points: Sequence[tuple[int, int]]


class Scene(NamedTuple):
    """All that is drawn. `featured` holds the external trains of the chains that stand out."""

    title: str
    remarks: list[str]
    why_marked: str
    stations: Extent
    times: Extent
    tracks: list[Trajectory]
    holes: list[HoleTrack]
    faults: list[Point]
    featured: dict[int, list[Trajectory]]
    close_up: "Scene | None" = None


def compose(
    instance: Instance, schedule: Runs, broken: list[Violation], view: View, end: int | None = None
) -> Scene:
    """The window is, by default, around the first fault, featured chains or the worst train.

    `end` is the time after which the schedule is undefined, if there is one.
    """
    subject = _Subject(instance, schedule, broken, view, end)
    if view.small:
        return subject.within(*subject.close_window())
    scene = subject.within(*subject.window(view))
    is_large = scene.stations.size > 2 * SPAN
    shows_focus = _box(scene.stations, scene.times).holds(subject.focus)
    if is_large and not scene.featured and subject.marked and shows_focus:
        return scene._replace(close_up=subject.within(*subject.close_window()))
    return scene


def _box(stations: Extent, times: Extent) -> Box:
    return Box(stations.first, times.first, stations.last, times.last)


class _Subject:
    """A schedule, with what is to stand out in any window on it."""

    def __init__(
        self,
        instance: Instance,
        schedule: Runs,
        broken: list[Violation],
        view: View,
        end: int | None,
    ) -> None:
        self.trains, self.schedule, self.broken = instance.trains, schedule, broken
        self.line = Extent(0, instance.last_station)
        self.times = Extent(0, end or max((runs[-1][1] for runs in schedule if runs), default=1))
        pairs = () if broken else zip(self.trains, schedule, strict=True)
        costs = [cost(view.metric, train.length, runs[-1][1]) for train, runs in pairs]
        names = [train.name for train in self.trains]
        at_fault = broken[0].trains if broken else ()
        self.marked, self.why_marked, self.title = marking(view, names, at_fault, costs)
        self.focus = Point(0, 0)
        if broken and not view.trains:
            self.focus = Point(broken[0].station, broken[0].time)
        elif self.marked:
            first_move, _ = next(iter(schedule[self.marked[0]]), (0, 0))
            self.focus = Point(self.trains[self.marked[0]].origin, first_move)
        self.chains = split(instance, schedule) if view.chains and not broken else []
        self.chain_of: dict[int, int] = {}
        self.holes: list[HoleTrack] = []
        for number, chain in enumerate(self.chains):
            if chain.internal is not None:
                self.chain_of[chain.internal] = number
            for link in chain.links:
                self.chain_of[link.train] = number
                self.holes.append(HoleTrack(number, link.hole))
        self.is_long = self.line.around(0, SPAN) != self.line
        self.featured = _featured(self.chains) if self.is_long and not view.trains else []

    def window(self, view: View) -> tuple[Extent, Extent]:
        """The stations and times that the user has chosen, and the rest to match them."""
        if self.featured:
            arrivals = [self._chain(number)[-1].points[-1] for number in self.featured]
            first = max(min(self.chains[number].station for number in self.featured), 0)
            return (
                view.stations or Extent(first, max(arrival.station for arrival in arrivals)),
                view.times or Extent(0, max(arrival.time for arrival in arrivals)),
            )
        stations = view.stations or self.line.around(self.focus.station, SPAN)
        steps = SPAN if self.broken or self.is_long else _LEGAL_SPAN
        if stations.size > 2 * SPAN:
            steps = stations.size
        return stations, view.times or self.times.around(self.focus.time, steps)

    def close_window(self) -> tuple[Extent, Extent]:
        """The few stations and steps around what is marked."""
        station, time = self.focus
        return self.line.around(station, CLOSE_SPAN), self.times.around(time, CLOSE_SPAN)

    def within(self, stations: Extent, times: Extent) -> Scene:
        """The scene that a window shows."""
        box = _box(stations, times)
        near = (i for i, t in enumerate(self.trains) if stations.meets(t.origin, t.destination))
        tracks = [track for i in near if box.clip((track := self._track(i, times.last)).points)]
        holes = [hole for hole in self.holes if box.clip(hole.points)]
        seen = {track.chain for track in tracks}
        featured = {number: self._chain(number) for number in self.featured if number in seen}
        faults = [Point(fault.station, fault.time) for fault in self.broken]
        remarks = stations.part_of(self.line, "stations") + times.part_of(self.times, "times")
        every = ceil(len(tracks) / MAX_DRAWN)
        if every > 1:
            remarks.append(f"one in {every} of the {len(tracks):,} trains is drawn")
            tracks = [
                track
                for n, track in enumerate(tracks)
                if n % every == 0 or track.marked or track.chain in featured
            ]
            holes = [h for n, h in enumerate(holes) if n % every == 0 or h.chain in featured]
        return Scene(
            title=self.title,
            remarks=remarks,
            why_marked=self.why_marked,
            stations=stations,
            times=times,
            tracks=tracks,
            holes=holes,
            faults=[*filter(box.holds, faults)][:_MAX_FAULTS],
            featured=featured,
        )

    def _chain(self, number: int) -> list[Trajectory]:
        return [self._track(link.train, self.times.last) for link in self.chains[number].links]

    def _track(self, i: int, until: int) -> Trajectory:
        train, runs = self.trains[i], self.schedule[i]
        points = list(_corners(train, runs, until))
        return Trajectory(
            name=short(train.name),
            external=train.external,
            points=points,
            arrives=bool(runs) and points[-1].station == train.destination,
            marked=i in self.marked,
            chain=self.chain_of.get(i),
            length=train.length,
        )


def _featured(chains: list[Chain]) -> list[int]:
    """All of a few chains, or else the minority whose holes do not come from upstream.

    A reduction spends the holes from upstream on a blocker, so the others carry its solution.
    """
    if len(chains) <= _FEW_CHAINS:
        return list(range(len(chains)))
    on_the_line = [number for number, chain in enumerate(chains) if chain.station > 0]
    if len(on_the_line) <= _MAX_FEATURED and len(on_the_line) <= _MINORITY * len(chains):
        return on_the_line
    return []


def _corners(train: Train, runs: tuple[Run, ...], until: int) -> Iterator[Point]:
    """An external train's way starts with its entry. One that stops short stays where it is."""
    if train.external and not runs:
        yield from (Point(train.origin, 0), Point(train.origin, 0))
        return
    here = Point(train.origin, 0)
    if not train.external:
        yield here
    for number, (first, last) in enumerate(runs):
        enters = train.external and number == 0
        start = Point(here.station, first if enters else first - 1)
        here = Point(start.station + last - start.time, last)
        yield start
        yield here
    if here.station < train.destination:
        yield Point(here.station, max(here.time, until))
