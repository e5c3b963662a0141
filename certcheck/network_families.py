"""Random networks. Each has a legal schedule: a train is ready only once it could get through."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from random import Random

from certcheck.kernel.network import Link, Network, Path, RoutedTrain, Station

_HOLDS, _TAKES, _TRACKS, _PACES = (1, 2), (1, 2, 3), (1, 1, 2), (1, 1, 1, 2)
_LONGEST_ROUTE = 14  # in links
_HEADWAY = 2  # the mean time between two trains, for each stretch of that length
_LONGEST_DELAY = 20  # a train that would lose more is made ready later

_Links = list[tuple[int, int]]


def _line(stations: int, _: Random) -> _Links:
    return [(s, s + 1) for s in range(stations - 1)]


def _tree(stations: int, random: Random) -> _Links:
    """Every link leads towards the last station, so the lines merge."""
    return [(s, random.randint(s + 1, min(s + 3, stations - 1))) for s in range(stations - 1)]


def _ring(stations: int, _: Random) -> _Links:
    return [(s, (s + 1) % stations) for s in range(stations)]


def _draw(
    shape: Callable[[int, Random], _Links],
    two_way: bool,
    stations: int,
    trains: int,
    random: Random,
) -> Network:
    """A network of this shape, in which at most one link starts at each station."""
    names, ends = [f"s{s}" for s in range(stations)], shape(stations, random)
    places = [Station(name, random.choice(_HOLDS)) for name in names]
    links = [
        Link(names[a], names[b], random.choice(_TAKES), random.choice(_TRACKS), two_way)
        for a, b in ends
    ]
    span = _HEADWAY * trains * (_LONGEST_ROUTE + 1) // max(stations, _LONGEST_ROUTE + 1)
    following, drawn = dict(ends), []
    for i, ready in enumerate(sorted(random.randint(0, span) for _ in range(trains))):
        route = [random.choice(ends)[0]]
        while route[-1] in following and len(route) <= min(_LONGEST_ROUTE, stations - 1):
            route.append(following[route[-1]])
        route = route[: random.randint(2, len(route))]
        if two_way and random.getrandbits(1):
            route.reverse()
        stops = tuple(names[s] for s in route)
        drawn.append(RoutedTrain(f"t{i}", stops, ready, random.choice(_PACES)))
    return _put_off(Network(tuple(places), tuple(links), tuple(drawn)))


def _put_off(network: Network) -> Network:
    """Run the trains in turn. One that those before it would block is made ready later."""
    taken, earliest, trains = Counter[tuple[int, int]](), Counter[str](), []

    def is_free(place: int, time: int) -> bool:
        return taken.get((place, time), 0) < network.capacities[place]

    for train, path in zip(network.trains, network.paths, strict=True):
        ready = max(train.ready, earliest[train.route[0]])
        while not (journey := _journey(path, ready, is_free)):
            ready += 1
        taken.update(journey)
        earliest[train.route[0]] = ready
        trains.append(train._replace(ready=ready))
    return Network(network.stations, network.links, tuple(trains))


def _journey(path: Path, time: int, is_free: Callable[[int, int], bool]) -> list[tuple[int, int]]:
    """The places and times of a train that moves on whenever it can. Empty if it gets stuck."""
    held, delay = [], 0
    for k, crossing in enumerate(path.crossings):
        station, link, following = path.places[2 * k : 2 * k + 3]
        while True:
            if delay > _LONGEST_DELAY or not is_free(station, time):
                return []
            held.append((station, time))
            times = range(time, time + crossing)
            if is_free(following, times.stop) and all(is_free(link, t) for t in times):
                break
            time, delay = time + 1, delay + 1
        held += [(link, t) for t in times]
        time = times.stop
    return [*held, (path.places[-1], time)]


NETWORKS: dict[str, Callable[[int, int, Random], Network]] = {
    "line": partial(_draw, _line, False),
    "single-track": partial(_draw, _line, True),
    "tree": partial(_draw, _tree, False),
    "ring": partial(_draw, _ring, False),
}
"""Each takes the number of stations, which is 2 or more, that of trains, and a source of chance."""
