"""What a space-time diagram shows: the window, and the lines and marks within it."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from os.path import basename
from typing import NamedTuple

from certcheck.formats.document import Document
from certcheck.formats.text import shorten
from certcheck.kernel.model import Instance, Run, Schedule, Train
from certcheck.kernel.rules import Violation
from certcheck.report.messages import printable
from certcheck.report.problems import headline, meaningful
from certcheck.results.outcomes import MalformedError, Problem
from certcheck.theory.chains import split

SPAN = 40  # stations and steps of a window that the user has not chosen
MAX_DRAWN = 5_000  # trains in a window

Point = tuple[int, int]  # station and time
Span = tuple[int, int]


class Track(NamedTuple):
    """A train's way. `stressed` marks the one that sets the max-stretch, or those at fault."""

    name: str
    external: bool
    points: list[Point]
    arrives: bool
    stressed: bool
    chain: int | None


class Scene(NamedTuple):
    """All that is drawn. `holes` holds the ways of holes, each with the number of its chain."""

    title: str
    stress: str
    stations: Span
    times: Span
    tracks: list[Track]
    holes: list[tuple[int, tuple[Point, ...]]]
    faults: list[Violation]


def compose(
    document: Document,
    schedule: Schedule,
    broken: list[Violation],
    chains: bool,
    stations: Span | None,
    times: Span | None,
) -> Scene:
    """The window is, by default, around the first problem or the start of the worst train."""
    instance = document.certificate.instance
    trains, broken = instance.trains, meaningful(document, broken)
    end = max((runs[-1][1] for runs in schedule if runs), default=1)
    stressed: tuple[int, ...] = ()
    focus, title, stress = (0, 0), "no trains", ""
    if broken:
        stressed, focus = broken[0].trains, (broken[0].station, broken[0].time)
        title, stress = f"{broken[0].rule}: {headline(broken[0], trains)}", "at fault"
        if document.entries is not None and broken[-1].rule == "collision":
            end = broken[-1].time
    elif trains:
        worst = max(
            range(len(trains)), key=lambda i: Fraction(schedule[i][-1][1], trains[i].length)
        )
        train, finish = trains[worst], schedule[worst][-1][1]
        stressed, focus = (worst,), (train.origin, schedule[worst][0][0])
        title = f"max-stretch {Fraction(finish, train.length)}, set by {shorten(train.name, 24)}"
        stress = "sets the max-stretch"
    stations = stations or _window(focus[0], instance.last_station)
    times = times or _window(focus[1], end)
    membership, holes = _chains(instance, schedule) if chains and not broken else ({}, [])
    tracks = []
    for i, (train, runs) in enumerate(zip(trains, schedule, strict=True)):
        if train.origin <= stations[1] and train.destination >= stations[0]:
            points = list(_corners(train, runs, times[1]))
            if _visible(points, stations, times):
                name, arrives = (
                    printable(shorten(train.name, 14)),
                    points[-1][0] == train.destination,
                )
                arrives = arrives and bool(runs)
                tracks.append(
                    Track(name, train.external, points, arrives, i in stressed, membership.get(i))
                )
    if len(tracks) > MAX_DRAWN:
        why = f"the window holds {len(tracks):,} trains, and the limit is {MAX_DRAWN:,}"
        raise MalformedError(Problem("limit", why, document.text.name))
    holes = [hole for hole in holes if _visible(list(hole[1]), stations, times)]
    faults = [v for v in broken if _visible([(v.station, v.time)] * 2, stations, times)]
    title = printable(f"{shorten(basename(document.text.name))}: {title}")
    return Scene(title, stress, stations, times, tracks, holes, faults[:200])


def _window(focus: int, last: int) -> Span:
    if last <= SPAN + SPAN // 2:
        return 0, last
    first = max(0, min(focus - SPAN // 2, last - SPAN))
    return first, first + SPAN


def _corners(train: Train, runs: tuple[Run, ...], until: int) -> Iterator[Point]:
    """An external train's way starts with its entry. One that stops short stays where it is."""
    station, time = train.origin - train.external, 0
    if not train.external or not runs:
        yield train.origin, 0
    for first, last in runs:
        yield (station, first - 1) if station >= train.origin else (train.origin, first)
        yield (station := station + last - first + 1), (time := last)
    if station < train.destination:
        yield max(station, train.origin), max(time, until) if station >= train.origin else 0


def _visible(points: list[Point], stations: Span, times: Span) -> bool:
    return any(
        a[0] <= stations[1] and b[0] >= stations[0] and a[1] <= times[1] and b[1] >= times[0]
        for a, b in pairwise(points)
    )


def _chains(
    instance: Instance, schedule: Schedule
) -> tuple[dict[int, int], list[tuple[int, tuple[Point, ...]]]]:
    chains = list(enumerate(split(instance, schedule)))
    membership = {link.train: n for n, chain in chains for link in chain.links}
    membership |= {chain.internal: n for n, chain in chains if chain.internal is not None}
    return membership, [(n, link.hole) for n, chain in chains for link in chain.links]
