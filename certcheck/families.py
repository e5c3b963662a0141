"""Random instances. Each station may draw an internal and an external train."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

from certcheck.kernel.model import Instance, Train

_STRETCH = (20, 200)  # the stations of one stretch, full or airy
_GIANT_PERCENT = 3
_CROWD_LENGTHS = (1, 2, 4, 8, 16)  # the longest train of each class that a crowd may be of
_CROWD_HOLE_PERCENT = 5


class Family(NamedTuple):
    """The chance of each kind of train, in percent, and the path lengths. None is the line's."""

    internal: int
    external: int
    shortest: int
    longest: int | None


FAMILIES = {
    "mixed": Family(80, 60, 1, None),
    "dense": Family(95, 90, 4, 12),
    "local": Family(80, 60, 1, 10),
    "saturated": Family(100, 100, 15, 30),
    "longhaul": Family(80, 60, 1, 1000),
}


_FULL, _AIRY = Family(100, 100, 5, 40), Family(30, 30, 5, 40)
_SHORT, _GIANTS = Family(90, 70, 2, 10), Family(90, 70, 1, None)


def draw(family: Family, stations: int, seed: int) -> Instance:
    """An instance on stations 0..`stations`. A path that would leave the line ends at its end."""
    return _drawn([family] * (stations + 1), Random(seed))


def _drawn(families: list[Family], random: Random) -> Instance:
    """Each station draws its trains from a family of its own."""
    last, trains = len(families) - 1, []

    def reach(family: Family, start: int) -> int:
        return min(last, start + random.randint(family.shortest, family.longest or last))

    for s, family in enumerate(families):
        if s < last and random.random() * 100 < family.internal:
            trains.append(Train(f"i{s}", s, reach(family, s)))
        if s > 0 and random.random() * 100 < family.external:
            trains.append(Train(f"e{s}", s, reach(family, s - 1), external=True))
    return Instance(last, tuple(trains))


def _stretches(stations: int, seed: int) -> Instance:
    """Long full stretches, with airy ones between them."""
    random, families = Random(seed), list[Family]()
    while len(families) <= stations:
        families += [_FULL] * random.randint(*_STRETCH) + [_AIRY] * random.randint(*_STRETCH)
    return _drawn(families[: stations + 1], random)


def _giants(stations: int, seed: int) -> Instance:
    """A few very long trains among short ones."""
    random, shares = Random(seed), [_GIANT_PERCENT, 100 - _GIANT_PERCENT]
    return _drawn(random.choices([_GIANTS, _SHORT], shares, k=stations + 1), random)


def _crowded(stations: int, seed: int) -> Instance:
    """As in the paper's section 3: one class waits at a line nearly full of through trains."""
    random = Random(seed)
    longest = random.choice(_CROWD_LENGTHS)
    crowd = Family(0, 100, longest // 2 + 1, longest)
    waiting = _drawn([crowd] * (stations + 1), random).trains
    taken = (s for s in range(stations) if random.random() * 100 >= _CROWD_HOLE_PERCENT)
    trains = [*waiting, *(Train(f"i{s}", s, stations) for s in taken)]
    trains.sort(key=lambda train: (train.origin, train.external))
    return Instance(stations, tuple(trains))


GENERATORS: dict[str, Callable[[int, int], Instance]] = {
    **{name: partial(draw, family) for name, family in FAMILIES.items()},
    "stretches": _stretches,
    "giants": _giants,
    "crowded": _crowded,
}
