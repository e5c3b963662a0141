"""A network: stations that hold several trains, links that take time, and trains with routes."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from certcheck.kernel.drawable import Drawable

MAX_NUMBER = 10**12
MAX_TIME = 10**18
"""The trains, run one after another, must be through by then. So a best schedule ends by then."""

Timings = tuple[tuple[int, ...], ...]
"""A schedule: for each train, in order, the times of its arrivals at its later stations."""

Part = Literal["stations", "links", "trains"]


class IllFormedNetworkError(ValueError):
    """A network outside the model. The records at fault are at `positions` in its `part`."""

    def __init__(self, why: str, part: Part = "trains", positions: tuple[int, ...] = ()) -> None:
        super().__init__(why)
        self.part, self.positions = part, positions


class Station(NamedTuple):
    """A station with room for `holds` trains at a time."""

    name: str
    holds: int = 1


class Link(NamedTuple):
    """`tracks` tracks between two stations. If it is `two_way`, both directions share them."""

    origin: str
    destination: str
    takes: int = 1
    tracks: int = 1
    two_way: bool = False

    @property
    def name(self) -> str:
        """As a certificate writes it, such as `West <-> Loop`."""
        return f"{self.origin} {'<->' if self.two_way else '->'} {self.destination}"


class RoutedTrain(NamedTuple):
    """It appears at the start of `route` at time `ready`, and crosses a link in takes × `pace`."""

    name: str
    route: tuple[str, ...]
    ready: int = 0
    pace: int = 1


class Path(NamedTuple):
    """A train's places, a station and a link in turn, and how long it takes over each link."""

    places: tuple[int, ...]
    crossings: tuple[int, ...]


@dataclass(frozen=True)
class Network(Drawable):
    """Stations, links and trains. Only a valid one can be built.

    >>> line = Network([Station("A"), Station("B")], [Link("A", "B", takes=3)],
    ...                [RoutedTrain("slow", ["A", "B"], pace=2)])
    >>> line.paths[0].crossings
    (6,)
    """

    stations: tuple[Station, ...]
    links: tuple[Link, ...]
    trains: tuple[RoutedTrain, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", tuple(self.stations))
        object.__setattr__(self, "links", tuple(self.links))
        object.__setattr__(self, "trains", tuple(map(_frozen, self.trains)))
        _validate(self)

    @cached_property
    def places(self) -> tuple[Station | Link, ...]:
        """The stations and then the links. A place is known by its position here."""
        return (*self.stations, *self.links)

    @cached_property
    def capacities(self) -> tuple[int, ...]:
        """How many trains each place has room for."""
        return (*(s.holds for s in self.stations), *(link.tracks for link in self.links))

    @cached_property
    def paths(self) -> tuple[Path, ...]:
        """The path of each train."""
        stations = _positions("stations", self.stations)
        links = _directions(self.links, stations)
        return tuple(_path(self, i, stations, links) for i in range(len(self.trains)))


def _frozen(train: RoutedTrain) -> RoutedTrain:
    if isinstance(train, RoutedTrain) and isinstance(train.route, list):
        return train._replace(route=tuple(train.route))
    return train


def _validate(network: Network) -> None:
    _check_fields("stations", network.stations, Station, (str, int))
    _check_fields("links", network.links, Link, (str, str, int, int, bool))
    _check_fields("trains", network.trains, RoutedTrain, (str, tuple, int, int))
    _positions("trains", network.trains)
    end = max((train.ready for train in network.trains), default=0)
    for i, path in enumerate(network.paths):
        end += sum(path.crossings) + len(path.places)
        if end > MAX_TIME:
            why = f"the trains, run one after another, must be through by time {MAX_TIME:,}"
            raise IllFormedNetworkError(why, "trains", (i,))


def _check_fields(
    part: Part,
    records: tuple[Station | Link | RoutedTrain, ...],
    kind: type[Station | Link | RoutedTrain],
    types: tuple[type, ...],
) -> None:
    for i, record in enumerate(records):
        if type(record) is not kind or tuple(map(type, record)) != types or not record.name:
            shape = f"{kind.__name__}({', '.join(t.__name__ for t in types)})"
            raise IllFormedNetworkError(f"found {record!r}, expected a named {shape}", part, (i,))
        for field, value in zip(kind._fields, record, strict=True):
            least = 0 if field == "ready" else 1
            if type(value) is int and not least <= value <= MAX_NUMBER:
                why = f"`{field}` of {record.name} must be from {least} to {MAX_NUMBER:,}"
                raise IllFormedNetworkError(why, part, (i,))


def _positions(part: Part, records: tuple[Station | RoutedTrain, ...]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for i, record in enumerate(records):
        if (j := positions.setdefault(record.name, i)) != i:
            raise IllFormedNetworkError(f"two {part} are named {record.name}", part, (j, i))
    return positions


def _directions(links: tuple[Link, ...], stations: dict[str, int]) -> dict[tuple[str, str], int]:
    """The position of the link that leads from one station to another."""
    directions: dict[tuple[str, str], int] = {}
    for i, link in enumerate(links):
        ends = link.origin, link.destination
        for name in ends:
            if name not in stations:
                why = f"link {link.name} uses {name}, which is no station"
                raise IllFormedNetworkError(why, "links", (i,))
        if link.origin == link.destination:
            raise IllFormedNetworkError(f"link {link.name} leads to its own start", "links", (i,))
        for start, end in (ends, ends[::-1]) if link.two_way else (ends,):
            if (j := directions.setdefault((start, end), i)) != i:
                why = f"two links lead from {start} to {end}; give one link more tracks"
                raise IllFormedNetworkError(why, "links", (j, i))
    return directions


def _path(
    network: Network, i: int, stations: dict[str, int], links: dict[tuple[str, str], int]
) -> Path:
    name, route, _, pace = network.trains[i]
    if len(route) < 2:
        raise IllFormedNetworkError(f"train {name} needs two stations or more", "trains", (i,))
    for station in route:
        if type(station) is not str or station not in stations:
            found = station if type(station) is str else f"the {type(station).__name__} {station}"
            why = f"train {name} uses {found}, which is no station"
            raise IllFormedNetworkError(why, "trains", (i,))
    places, crossings = [stations[route[0]]], []
    for start, end in pairwise(route):
        if (link := links.get((start, end))) is None:
            why = f"train {name} goes from {start} to {end}, but no link leads that way"
            raise IllFormedNetworkError(why, "trains", (i,))
        places += len(stations) + link, stations[end]
        crossings.append(network.links[link].takes * pace)
    return Path(tuple(places), tuple(crossings))
