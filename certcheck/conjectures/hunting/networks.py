"""A network as a climb holds it. It has few trains, so that its optimum is quick to find."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from random import Random
from typing import Any

from certcheck.conjectures.network_cuts import NUMBERS, changed, merged
from certcheck.kernel.network import IllFormedNetworkError, Network, RoutedTrain
from certcheck.network_families import NETWORKS

MOST_TRAINS = 8
_VALUES = {"holds": (1, 2), "takes": (1, 2, 3), "tracks": (1, 2), "pace": (1, 2)}
_FIELDS = [
    (part, field) for part, fields in NUMBERS.items() for field in fields if field != "ready"
]
_READY_STEPS = (-4, -2, -1, -1, 1, 1, 2, 4)
_APPROACHES = 8  # tries to find a way into a hypothesis


@dataclass(frozen=True)
class DrawnNetwork:
    """The methods are those of `climb.Drawn`. None of them changes the network's shape."""

    instance: Network

    @staticmethod
    def draw(random: Random, stations: int, family: str) -> "DrawnNetwork":
        """A fresh network of the family."""
        trains = random.randint(2, MOST_TRAINS)
        return DrawnNetwork(NETWORKS[family](max(2, stations), trains, random))

    @property
    def size(self) -> int:
        return len(self.instance.stations)

    def varied(self, random: Random, most: int) -> "DrawnNetwork":
        network = self.instance
        for _ in range(random.choice((1, 1, 2, 3))):
            network = _varied(random, network)
        return DrawnNetwork(network)

    def shortened(self, random: Random) -> "DrawnNetwork":
        network = self.instance
        if self.size > 2 and network.links and random.choice((False, True)):
            link = random.choice(network.links)
            with suppress(IllFormedNetworkError):  # two links would join the same stations
                return DrawnNetwork(merged(network, link.origin, link.destination))
        return DrawnNetwork(_without_a_train(random, network))

    def approached(
        self, random: Random, known: Sequence["DrawnNetwork"], allowed: Callable[[Any], bool]
    ) -> "DrawnNetwork | None":
        """Make one field the same everywhere, and then another, or take trains away."""
        network = self.instance
        for _ in range(_APPROACHES):
            network = random.choice((_levelled, _levelled, _without_a_train))(random, network)
            if allowed(network):
                return DrawnNetwork(network)
        return None


def _varied(random: Random, network: Network) -> Network:
    if not network.links:
        return network
    if not network.trains:
        return _with_a_train(random, network)
    n = random.randrange(len(network.trains))
    match random.choice(("ready", "ready", "ready", "route", "add", "drop", "one", "one", "all")):
        case "ready":
            ready = max(0, network.trains[n].ready + random.choice(_READY_STEPS))
            return changed(network, "trains", [n], "ready", ready)
        case "route":
            return changed(network, "trains", [n], "route", _route(random, network))
        case "add" if len(network.trains) < MOST_TRAINS:
            return _with_a_train(random, network)
        case "drop":
            return _without_a_train(random, network)
        case "all":
            return _levelled(random, network)
    part, field = random.choice(_FIELDS)
    which = random.randrange(len(getattr(network, part)))
    return changed(network, part, [which], field, random.choice(_VALUES[field]))


def _levelled(random: Random, network: Network) -> Network:
    part, field = random.choice(_FIELDS)
    every = range(len(getattr(network, part)))
    return changed(network, part, every, field, random.choice(_VALUES[field]))


def _with_a_train(random: Random, network: Network) -> Network:
    taken = {train.name for train in network.trains}
    name = next(name for name in (f"t{n}" for n in count()) if name not in taken)
    ready = random.randint(0, max((train.ready for train in network.trains), default=0) + 2)
    train = RoutedTrain(name, _route(random, network), ready)
    return replace(network, trains=(*network.trains, train))


def _without_a_train(random: Random, network: Network) -> Network:
    gone = random.randrange(len(network.trains) or 1)
    return replace(network, trains=(*network.trains[:gone], *network.trains[gone + 1 :]))


def _route(random: Random, network: Network) -> tuple[str, ...]:
    """A walk along the links, which passes no station twice."""
    moves = [(link.origin, link.destination) for link in network.links]
    moves += [(link.destination, link.origin) for link in network.links if link.two_way]
    route = list(random.choice(moves))
    for _ in range(random.randrange(len(network.stations))):
        if onward := [end for start, end in moves if start == route[-1] and end not in route]:
            route.append(random.choice(onward))
    return tuple(route)
