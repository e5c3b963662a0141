"""A line as a row of path lengths, in which form it is easy to change a little."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from certcheck.kernel.model import MAX_STATION, Instance, Train

TO_THE_END = MAX_STATION  # a path length that is always cut short at the last station
_BLOCKS = (1, 1, 1, 2, 2, 3, 4, 6, 8)  # how many neighbouring stations one change covers


class StationTrains(NamedTuple):
    """The path lengths of the two trains whose first move is into the same station. 0 is none."""

    internal: int
    external: int


Layout = tuple[StationTrains, ...]
"""An entry for each station from 1 on."""


def instance_of(layout: Layout) -> Instance:
    """The line. A path that would leave it ends at its last station."""
    last, trains = len(layout), []
    for s, here in enumerate(layout):
        if here.internal:
            trains.append(Train(f"i{s}", s, min(last, s + here.internal)))
        if here.external:
            trains.append(Train(f"e{s + 1}", s + 1, min(last, s + here.external), True))
    return Instance(last, tuple(sorted(trains, key=lambda t: (t.origin, t.external))))


def layout_of(instance: Instance) -> Layout:
    """The other way."""
    lengths = {(t.origin - t.external, t.external): t.length for t in instance.trains}
    return tuple(
        StationTrains(lengths.get((s, False), 0), lengths.get((s, True), 0))
        for s in range(instance.last_station)
    )


def _with(layout: Layout, n: int, kind: str, length: int) -> Layout:
    return (*layout[:n], layout[n]._replace(**{kind: length}), *layout[n + 1 :])


def _another_length(random: Random, layout: Layout, n: int, kind: str) -> int:
    """No train, a path that is a step longer or shorter, another train's, or any."""
    room = len(layout) - n
    own = min(getattr(layout[n], kind), room)
    other: int = getattr(random.choice(layout), kind)
    fresh = random.choice((1, 2, random.randint(1, room), TO_THE_END))
    return random.choice((0, own + 1, max(0, own - 1), other, other, fresh))


def vary_layout(random: Random, layout: Layout, most: int) -> Layout:
    """A line like this one, with up to `most` stations."""
    first = random.randrange(len(layout))
    end = min(len(layout), first + random.choice(_BLOCKS))
    block, kind = layout[first:end], random.choice(StationTrains._fields)
    match random.choice(("train", "train", "train", "block", "all", "swap", "repeat", "drop")):
        case "train":
            layout = _with(layout, first, kind, _another_length(random, layout, first, kind))
        case "block":
            length = _another_length(random, layout, first, kind)
            for n in range(first, end):
                layout = _with(layout, n, kind, length)
        case "all":  # every train of this kind and length
            old, new = getattr(layout[first], kind), _another_length(random, layout, first, kind)
            for n in range(len(layout)):
                if getattr(layout[n], kind) == old:
                    layout = _with(layout, n, kind, new)
        case "swap":
            other = end % len(layout)
            here, there = getattr(layout[first], kind), getattr(layout[other], kind)
            layout = _with(_with(layout, first, kind, there), other, kind, here)
        case "repeat":
            layout = (*layout[:end], *block, *layout[end:])[-most:]
        case "drop":
            layout = shortened(random, layout)
    return layout


def shortened(random: Random, layout: Layout) -> Layout:
    """The line without a few neighbouring stations, unless they are all that it has."""
    first = random.randrange(len(layout))
    return (*layout[:first], *layout[first + random.choice(_BLOCKS) :]) or layout


def approach(
    random: Random, start: Layout, goal: Layout, allowed: Callable[[Layout], bool]
) -> Layout:
    """From a line that is allowed, go train by train toward another of its size, and stay allowed.

    Where the goal's train is not allowed, a longer one and a random one are tried in its place.
    """
    nodes = [(n, kind) for n in range(len(start)) for kind in StationTrains._fields]
    if random.choice((False, True)):
        random.shuffle(nodes)
    layout = start
    for n, kind in nodes:
        wanted = getattr(goal[n], kind)
        if wanted == getattr(layout[n], kind):
            continue
        lengths = [wanted, wanted + 1, random.randint(1, len(layout) - n)] if wanted else [0]
        changed = (_with(layout, n, kind, length) for length in lengths)
        layout = next(filter(allowed, changed), layout)
    return layout
