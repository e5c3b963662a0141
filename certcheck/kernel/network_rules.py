"""The rules of a network, and the metrics of its schedules.

Each train makes exactly its moves and leaves no station before it is there, and no place holds
more trains than it has room for.
"""

from collections.abc import Iterator
from enum import StrEnum
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from certcheck.kernel.metrics import Metric, Target, cost, deadline, timed_from, without_trains
from certcheck.kernel.model import IllFormedError
from certcheck.kernel.network import Network, Timings


class NetworkRule(StrEnum):
    """The ways in which a schedule of a network can be illegal."""

    TOO_EARLY = "too-early"  # a train leaves a station before it is there
    UNFINISHED = "unfinished"
    OVERSHOOT = "overshoot"
    COLLISION = "collision"  # a station or a link holds one train too many


class NetworkViolation(NamedTuple):
    """A broken rule. `place` and `trains` are positions in the network's `places` and `trains`."""

    time: int
    place: int
    rule: NetworkRule
    trains: tuple[int, ...]


_Held = list[list[tuple[int, int, int]]]
"""For each place, the times from which and up to which a train holds it, and that train."""


def violations(network: Network, timings: Timings) -> list[NetworkViolation]:
    """Broken rules, the earliest first. The list is empty exactly if the schedule is legal."""
    if len(timings) != len(network.trains):
        raise IllFormedError("a schedule needs one list of arrivals for each train")
    found: list[NetworkViolation] = []
    held: _Held = [[] for _ in network.places]
    for i, arrivals in enumerate(timings):
        if any(type(time) is not int for time in arrivals):
            name = network.trains[i].name
            raise IllFormedError(f"the arrivals of {name} must be whole numbers", (i,))
        found += _follow(network, i, arrivals, held)
    return sorted([*found, *_collisions(network, held)])


def _follow(
    network: Network, i: int, arrivals: tuple[int, ...], held: _Held
) -> list[NetworkViolation]:
    """Add to `held` what the train holds before its first fault, and tell that fault."""
    places, crossings = network.paths[i]
    there = network.trains[i].ready
    for k, crossing in enumerate(crossings):
        station, link = places[2 * k], places[2 * k + 1]
        if k == len(arrivals):
            return [NetworkViolation(there, station, NetworkRule.UNFINISHED, (i,))]
        departure = arrivals[k] - crossing
        if departure < there:
            return [NetworkViolation(departure, station, NetworkRule.TOO_EARLY, (i,))]
        held[station].append((there, departure + 1, i))
        there = arrivals[k]
        held[link].append((departure, there, i))
    held[places[-1]].append((there, there + 1, i))
    if extra := arrivals[len(crossings) :]:
        return [NetworkViolation(extra[0], places[-1], NetworkRule.OVERSHOOT, (i,))]
    return []


def _collisions(network: Network, held: _Held) -> Iterator[NetworkViolation]:
    """Sweep through time at each place. At one time, trains leave before others come.

    The trains of a collision are then forgotten, so that the report is no longer than the schedule.
    Later collisions may be passed over, but each one reported is real.
    """
    for place, spans in enumerate(held):
        changes = [(start, True, i) for start, _, i in spans]
        changes += [(end, False, i) for _, end, i in spans]
        present: set[int] = set()
        for time, comes, i in sorted(changes):
            if comes:
                present.add(i)
            else:
                present.discard(i)
            if len(present) > network.capacities[place]:
                yield NetworkViolation(time, place, NetworkRule.COLLISION, tuple(sorted(present)))
                present.clear()


def nonstop(network: Network) -> Timings:
    """The arrivals if no train ever waited."""
    pairs = zip(network.trains, network.paths, strict=True)
    return tuple(tuple(accumulate(p.crossings, initial=t.ready))[1:] for t, p in pairs)


def costs(network: Network, timings: Timings, metric: Metric) -> list[Fraction]:
    """The stretch, finishing time or delay of each train in a legal schedule."""
    pairs = zip(_scales(network, metric), timings, strict=True)
    return [cost(metric, least, arrivals[-1] - zero) for (least, zero), arrivals in pairs]


def measure(network: Network, timings: Timings) -> dict[Metric, Fraction]:
    """The values of a legal schedule."""
    return {m: max(costs(network, timings, m), default=without_trains(m)) for m in Metric}


def unhindered(network: Network) -> dict[Metric, Fraction]:
    """The values if no train ever waited. No schedule does better."""
    return measure(network, nonstop(network))


def deadlines(network: Network, target: Target) -> list[int]:
    """The last time at which each train may finish within the target."""
    return [zero + deadline(target, least) for least, zero in _scales(network, target.metric)]


def beyond(network: Network, target: Target) -> Fraction:
    """A lower bound on the optimum if the trains cannot all meet the target: one must be late."""
    scales = _scales(network, target.metric)
    return min(cost(target.metric, least, deadline(target, least) + 1) for least, _ in scales)


def _scales(network: Network, metric: Metric) -> Iterator[tuple[int, int]]:
    """The sum of each train's crossings, and the time from which the metric counts its journey."""
    for train, path in zip(network.trains, network.paths, strict=True):
        yield sum(path.crossings), timed_from(metric, train.ready)


def examine(network: Network, timings: Timings) -> list[NetworkViolation] | dict[Metric, Fraction]:
    """What an illegal schedule breaks, or the values of a legal one."""
    return violations(network, timings) or measure(network, timings)
