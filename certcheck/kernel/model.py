"""The in-comb, its trains and their schedules."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from certcheck.kernel.drawable import Drawable

if TYPE_CHECKING:
    from certcheck.kernel.network import Network

MAX_STATION = 10**9
MAX_STEP = 10**12
MAX_LISTED = 5_000_000
"""A network lists each station and each move, where an in-comb has only the ends of a range."""

Run = tuple[int, int]
"""The first and the last of some consecutive steps in which a train advances."""

Runs = tuple[tuple[Run, ...], ...]
"""The runs of each train, in the order of the instance's trains."""


class IllFormedError(ValueError):
    """A value outside the model. `trains` holds the positions of the trains at fault."""

    def __init__(self, why: str, trains: tuple[int, ...] = ()) -> None:
        super().__init__(why)
        self.trains = trains


class Train(NamedTuple):
    """A train that starts at station `origin` or, if it is external, at that station's outer."""

    name: str
    origin: int
    destination: int
    external: bool = False

    @property
    def length(self) -> int:
        """The path length: the number of moves, an external train's entry included."""
        return self.destination - self.origin + self.external


@dataclass(frozen=True)
class Instance(Drawable):
    """Stations 0..`last_station` and the trains at time 0. Only a valid one can be built."""

    last_station: int
    trains: tuple[Train, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "trains", tuple(self.trains))
        _validate(self.last_station, self.trains)

    def network(self, holds: int = 1, tracks: int = 1) -> "Network":
        """The in-comb as a network. `holds` is for the stations of the line.

        >>> Instance(2, [Train("A", 1, 2, external=True)]).network().trains[0].route
        ('outer1', '1', '2')
        """
        from certcheck.kernel.network import Link, Network, RoutedTrain, Station

        if self.last_station + sum(train.length for train in self.trains) > MAX_LISTED:
            raise IllFormedError(f"as a network, it has over {MAX_LISTED:,} stations and moves")
        line = [str(station) for station in range(self.last_station + 1)]
        stations = [Station(name, holds) for name in line]
        stations += [Station(f"outer{name}") for name in line[1:]]
        links = [Link(before, name, tracks=tracks) for before, name in pairwise(line)]
        links += [Link(f"outer{name}", name, tracks=tracks) for name in line[1:]]
        trains = []
        for name, origin, destination, external in self.trains:
            outer = [f"outer{origin}"] if external else []
            trains.append(RoutedTrain(name, (*outer, *line[origin : destination + 1])))
        return Network(tuple(stations), tuple(links), tuple(trains))


def _validate(last: int, trains: tuple[Train, ...]) -> None:
    if type(last) is not int or not 0 <= last <= MAX_STATION:
        raise IllFormedError(f"the last station must be a whole number up to {MAX_STATION:,}")
    names: dict[str, int] = {}
    nodes: dict[tuple[int, bool], int] = {}
    for i, train in enumerate(trains):
        if fault := _fault(train, last):
            raise IllFormedError(f"train {train.name} {fault}", (i,))
        if (j := names.setdefault(train.name, i)) != i:
            raise IllFormedError(f"two trains are named {train.name}", (j, i))
        if (j := nodes.setdefault((train.origin, train.external), i)) != i:
            node = "the outer of station" if train.external else "station"
            both = f"{trains[j].name} and {train.name} both start at {node} {train.origin}"
            raise IllFormedError(f"{both}, which holds one train", (j, i))


def _fault(train: Train, last: int) -> str | None:
    _, origin, destination, external = train
    if tuple(map(type, train)) != (str, int, int, bool) or not train.name:
        return "needs a name, two whole numbers, and True or False"
    for station in (origin, destination):
        if not 0 <= station <= last:
            return f"uses station {station}, but the stations are 0..{last}"
    if external and origin == 0:
        return "waits at the outer of station 0, which has none"
    if train.length < 1:
        return f"goes from {origin} to {destination}, but must make at least one move forward"
    return None
