"""A certificate's statements about a network, held against each other and the network given."""

from collections.abc import Sequence
from itertools import chain, islice

from certcheck.formats.statements import Statements, Steps
from certcheck.formats.writer import declaration
from certcheck.kernel.network import (
    IllFormedNetworkError,
    Link,
    Network,
    Part,
    RoutedTrain,
    Station,
    Timings,
)
from certcheck.messages import near_miss
from certcheck.outcomes import Rule

_PARTS: tuple[Part, ...] = ("stations", "links", "trains")


def network_of(said: Statements, given: Network | None) -> Network:
    """The network given, unless the file has another, or else the file's own."""
    if given is not None:
        for part in _PARTS:
            _compare(said, part, getattr(given, part))
        return given
    try:
        return Network(*(tuple(said.network[part].values()) for part in _PARTS))
    except IllFormedNetworkError as error:
        declared = list(said.network[error.part])
        lines = [declared[position] for position in error.positions]
        hint = _slip_in(said, said.network[error.part][lines[-1]])
        raise said.text.error(Rule.INSTANCE, str(error), lines[-1], hint=hint, also=lines) from None


def _slip_in(said: Statements, record: Station | Link | RoutedTrain) -> str | None:
    """The station that an unknown name in the record may stand for."""
    if isinstance(record, Station):
        return None
    used = (record.origin, record.destination) if isinstance(record, Link) else record.route
    known = dict.fromkeys(station.name for station in said.network["stations"].values())
    return next((near_miss(name, known) for name in used if name not in known), None)


def _compare(said: Statements, part: Part, given: Sequence[Station | Link | RoutedTrain]) -> None:
    """A file may leave out all the records of a part, or give them all, in any order."""
    if not (own := said.network[part]):
        return
    unseen = {_either_way(record): record for record in given}
    for line, record in own.items():
        if unseen.pop(_either_way(record), None) is None:
            raise said.other_instance(f"lacks '{declaration(record)}'", line)
    for record in unseen.values():
        raise said.other_instance(f"also has '{declaration(record)}'", min(own))


def _either_way(record: Station | Link | RoutedTrain) -> Station | Link | RoutedTrain:
    if isinstance(record, Link) and record.two_way and record.origin > record.destination:
        return record._replace(origin=record.destination, destination=record.origin)
    return record


def timings_of(said: Statements, network: Network) -> Timings:
    """The arrivals. Of those past a route's end only the first is kept, since a run may be long."""
    timings = []
    for train in network.trains:
        _, runs = said.moves.get(train.name, Steps(0, ()))
        times = chain.from_iterable(range(first, last + 1) for first, last in runs)
        timings.append(tuple(islice(times, len(train.route))))
    return tuple(timings)
