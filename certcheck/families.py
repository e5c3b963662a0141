"""Random instances. Each station may draw an internal and an external train."""

from random import Random
from typing import NamedTuple

from certcheck.kernel.model import Instance, Train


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


def draw(family: Family, stations: int, seed: int) -> Instance:
    """An instance on stations 0..`stations`. A path that would leave the line ends at its end."""
    random, trains = Random(seed), []

    def reach(start: int) -> int:
        return min(stations, start + random.randint(family.shortest, family.longest or stations))

    for s in range(stations + 1):
        if s < stations and random.random() * 100 < family.internal:
            trains.append(Train(f"i{s}", s, reach(s)))
        if s > 0 and random.random() * 100 < family.external:
            trains.append(Train(f"e{s}", s, reach(s - 1), external=True))
    return Instance(stations, tuple(trains))
