"""The ways to make a network smaller. A line stays a line, a tree a tree, and a ring a ring."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from certcheck.kernel.network import Link, Network, RoutedTrain

NUMBERS = {"stations": ("holds",), "links": ("takes", "tracks"), "trains": ("ready", "pace")}
"""The fields of each part of a network that hold a number."""


def network_cuts(network: Network) -> Iterator[Callable[[], Network]]:
    """All but the loss of trains, the boldest first. A cut may raise `IllFormedNetworkError`."""
    for link in network.links:
        yield partial(merged, network, link.origin, link.destination)
        yield partial(merged, network, link.destination, link.origin)
    linked = {name for link in network.links for name in (link.origin, link.destination)}
    if len(linked) < len(network.stations):
        kept = tuple(station for station in network.stations if station.name in linked)
        yield partial(replace, network, stations=kept)
    for n, train in enumerate(network.trains):
        for route in (train.route[1:], train.route[:-1]) if len(train.route) > 2 else ():
            yield partial(changed, network, "trains", [n], "route", route)
    if earliest := min((train.ready for train in network.trains), default=0):
        sooner = tuple(train._replace(ready=train.ready - earliest) for train in network.trains)
        yield partial(replace, network, trains=sooner)
    for part, fields in NUMBERS.items():
        for field in fields:
            yield from _lowered(network, part, field)


def _lowered(network: Network, part: str, field: str) -> Iterator[Callable[[], Network]]:
    """The field of all records at its default, and then of each, and then just lower."""
    least = 0 if field == "ready" else 1
    numbers = (getattr(record, field) for record in getattr(network, part))
    above = {n: number for n, number in enumerate(numbers) if number > least}
    if len(above) > 1:
        yield partial(changed, network, part, list(above), field, least)
    for n, number in above.items():
        for lower in sorted({least, (least + number) // 2, number - 1}):
            yield partial(changed, network, part, [n], field, lower)


def changed(network: Network, part: str, which: Sequence[int], field: str, value: Any) -> Network:
    """The network in which some of its stations, links or trains have this value of a field."""
    records: Any = list(getattr(network, part))
    for n in which:
        records[n] = records[n]._replace(**{field: value})
    return replace(network, **{part: records})


def merged(network: Network, gone: str, kept: str) -> Network:
    """The network in which a neighbour takes the place of the station `gone`."""

    def renamed(name: str) -> str:
        return kept if name == gone else name

    links: list[Link] = []
    for link in network.links:
        origin, destination = renamed(link.origin), renamed(link.destination)
        if origin != destination:
            links.append(link._replace(origin=origin, destination=destination))
    trains: list[RoutedTrain] = []
    for train in network.trains:
        route = tuple(name for name, _ in groupby(map(renamed, train.route)))
        if len(route) > 1:
            trains.append(train._replace(route=route))
    stations = tuple(station for station in network.stations if station.name != gone)
    return Network(stations, tuple(links), tuple(trains))
