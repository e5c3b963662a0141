"""What a space-time diagram shows: the window, and the lines and marks within it."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil
from os.path import basename
from typing import NamedTuple

from certcheck.formats.document import Document
from certcheck.formats.text import shorten
from certcheck.kernel.model import Run, Runs, Train
from certcheck.kernel.rules import LineRule, Violation
from certcheck.paper.chains import Chain, split
from certcheck.report.messages import printable
from certcheck.report.problems import headline, meaningful
from certcheck.report.window import Point, Span, Window

SPAN = 40  # stations and steps of a window that the user has not chosen
CLOSE_SPAN = 10  # those of a close-up, which must be legible on a phone
MAX_DRAWN = 5_000  # of more trains or holes in a window, only a sample is drawn
_MAX_FAULTS = 200
_LONGEST_NAME = 14
_FEW_CHAINS = 12  # so few are all featured
_MAX_FEATURED = 60  # rows in the table of chains
_MINORITY = Fraction(1, 4)


class Track(NamedTuple):
    """A train's way. `stressed` marks the one that sets the max-stretch, or those at fault."""

    name: str
    external: bool
    points: list[Point]
    arrives: bool
    stressed: bool
    chain: int | None
    length: int


class Hole(NamedTuple):
    """The way of a chain's hole to one of its trains."""

    chain: int
    points: tuple[Point, ...]


class Scene(NamedTuple):
    """All that is drawn. `featured` holds the external trains of the chains that stand out."""

    title: str
    remark: str
    stress: str
    stations: Span
    times: Span
    tracks: list[Track]
    holes: list[Hole]
    faults: list[Violation]
    featured: dict[int, list[Track]]
    close_up: "Scene | None" = None

    @property
    def window(self) -> Window:
        """Its stations at its times."""
        return Window(self.stations, self.times)


def compose(
    document: Document,
    schedule: Runs,
    broken: list[Violation],
    chains: bool,
    stations: tuple[int, int] | None,
    times: tuple[int, int] | None,
) -> Scene:
    """The window is, by default, around the first problem, featured chains or the worst train."""
    subject = _Subject(document, schedule, broken, chains)
    window = subject.window(stations and Span(*stations), times and Span(*times))
    scene = subject.within(window)
    is_large = window.stations.size > 2 * SPAN
    if is_large and not scene.featured and subject.stressed and window.holds(subject.focus):
        return scene._replace(close_up=subject.within(subject.close_window()))
    return scene


def close_up(document: Document, schedule: Runs, broken: list[Violation]) -> Scene:
    """A few stations and steps around the first problem."""
    subject = _Subject(document, schedule, broken, chains=False)
    return subject.within(subject.close_window())


class _Subject:
    """A schedule, with what is to stand out in any window on it."""

    def __init__(
        self, document: Document, schedule: Runs, broken: list[Violation], chains: bool
    ) -> None:
        instance = document.certificate.instance
        self.file = shorten(basename(document.text.name))
        self.trains, self.schedule = instance.trains, schedule
        self.broken = meaningful(document, broken)
        end = max((last for runs in schedule for _, last in runs[-1:]), default=1)
        if (
            document.entries is not None
            and self.broken
            and self.broken[-1].rule is LineRule.COLLISION
        ):
            end = self.broken[-1].time  # an eager schedule is undefined after it
        self.end = Point(instance.last_station, end)
        self.stressed: tuple[int, ...] = ()
        self.focus, self.headline, self.stress = Point(0, 0), "no trains", ""
        if self.broken:
            self._stress_fault(self.broken[0])
        elif self.trains:
            self._stress_worst_train()
        self.chains = split(instance, schedule) if chains and not broken else []
        self.chain_of: dict[int, int] = {}
        self.holes: list[Hole] = []
        for number, chain in enumerate(self.chains):
            if chain.internal is not None:
                self.chain_of[chain.internal] = number
            for link in chain.links:
                self.chain_of[link.train] = number
                self.holes.append(Hole(number, tuple(Point(*corner) for corner in link.hole)))
        is_long = Span.around(0, self.end.station, SPAN).last < self.end.station
        self.featured = _featured(self.chains) if is_long else []

    def _stress_fault(self, fault: Violation) -> None:
        self.stressed, self.focus = fault.trains, Point(fault.station, fault.time)
        self.headline, self.stress = f"{fault.rule}: {headline(fault, self.trains)}", "at fault"

    def _stress_worst_train(self) -> None:
        def stretch(i: int) -> Fraction:
            _, finish = self.schedule[i][-1]
            return Fraction(finish, self.trains[i].length)

        worst = max(range(len(self.trains)), key=stretch)
        first_move, _ = self.schedule[worst][0]
        self.stressed, self.focus = (worst,), Point(self.trains[worst].origin, first_move)
        self.headline = f"max-stretch {stretch(worst)}, set by {_name(self.trains[worst])}"
        self.stress = "sets the max-stretch"

    def window(self, stations: Span | None, times: Span | None) -> Window:
        """What the user has chosen, and the rest to match it."""
        if self.featured:
            arrivals = [self._chain(number)[-1].points[-1] for number in self.featured]
            first = max(min(self.chains[number].station for number in self.featured), 0)
            return Window(
                stations or Span(first, max(arrival.station for arrival in arrivals)),
                times or Span(0, max(arrival.time for arrival in arrivals)),
            )
        stations = stations or Span.around(self.focus.station, self.end.station, SPAN)
        steps = stations.size if stations.size > 2 * SPAN else SPAN
        return Window(stations, times or Span.around(self.focus.time, self.end.time, steps))

    def close_window(self) -> Window:
        """The few stations and steps around what is stressed."""
        return Window(
            Span.around(self.focus.station, self.end.station, CLOSE_SPAN),
            Span.around(self.focus.time, self.end.time, CLOSE_SPAN),
        )

    def within(self, window: Window) -> Scene:
        """The scene that a window shows."""
        tracks = []
        for i, train in enumerate(self.trains):
            if train.origin <= window.stations.last and train.destination >= window.stations.first:
                track = self._track(i, window.times.last)
                if window.shows(track.points):
                    tracks.append(track)
        holes = [hole for hole in self.holes if window.shows(hole.points)]
        seen = {track.chain for track in tracks}
        featured = {number: self._chain(number) for number in self.featured if number in seen}
        faults = [fault for fault in self.broken if window.holds(Point(fault.station, fault.time))]
        remarks = []
        if window.stations.first > 0 or window.stations.last < self.end.station:
            remarks.append(f"part of stations 0..{self.end.station}")
        if window.times.first > 0 or window.times.last < self.end.time:
            remarks.append(f"part of times 0..{self.end.time}")
        every = ceil(len(tracks) / MAX_DRAWN)
        if every > 1:
            remarks.append(f"one in {every} of the {len(tracks):,} trains is drawn")
            tracks = [
                track
                for n, track in enumerate(tracks)
                if n % every == 0 or track.stressed or track.chain in featured
            ]
            holes = [h for n, h in enumerate(holes) if n % every == 0 or h.chain in featured]
        return Scene(
            title=printable(f"{self.file}: {self.headline}"),
            remark="; ".join(remarks),
            stress=self.stress,
            stations=window.stations,
            times=window.times,
            tracks=tracks,
            holes=holes,
            faults=faults[:_MAX_FAULTS],
            featured=featured,
        )

    def _chain(self, number: int) -> list[Track]:
        return [self._track(link.train, self.end.time) for link in self.chains[number].links]

    def _track(self, i: int, until: int) -> Track:
        train, runs = self.trains[i], self.schedule[i]
        points = list(_corners(train, runs, until))
        return Track(
            name=_name(train),
            external=train.external,
            points=points,
            arrives=bool(runs) and points[-1].station == train.destination,
            stressed=i in self.stressed,
            chain=self.chain_of.get(i),
            length=train.length,
        )


def _name(train: Train) -> str:
    return printable(shorten(train.name, _LONGEST_NAME))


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
