"""A network as a DISPLIB problem, and a schedule as its solution.

A place with room for c trains is c resources, and a train has an operation for each. A station is
released one unit late, since a train holds it at the time of its departure too. DISPLIB has no
longest duration, so the problem also lets a train linger on a link, which a network does not.
"""

from collections import Counter, defaultdict
from heapq import heapreplace
from itertools import pairwise
from typing import NamedTuple

from certcheck.formats.displib.export import (
    ExportObjective,
    Itinerary,
    JsonOperation,
    Start,
    exported_solution,
    problem_text,
)
from certcheck.formats.tables import limit_records
from certcheck.kernel.network import Network, Timings


class _Visit(NamedTuple):
    """A train takes its place number `k` at `start`, and others may have that again at `free`."""

    start: int
    free: int
    train: int
    k: int


def export(network: Network, timings: Timings | None, objective: ExportObjective) -> list[str]:
    """The problem and, if there is a schedule, the solution."""
    uses = Counter(place for path in network.paths for place in path.places)
    widths = [min(room, uses[place]) for place, room in enumerate(network.capacities)]
    steps = (pair for path in network.paths for pair in pairwise(path.places))
    limit_records(sum(widths[here] * widths[there] for here, there in steps), "")
    journeys = [_journey(network, i, widths) for i in range(len(network.trains))]
    texts = [problem_text(journeys, objective)]
    if timings is not None:
        events = _events(network, timings, widths, [journey.arrival for journey in journeys])
        finishes = [max(arrivals, default=0) for arrivals in timings]
        earliest = [journey.earliest for journey in journeys]
        texts.append(exported_solution(events, finishes, earliest, objective))
    return texts


def _journey(network: Network, i: int, widths: list[int]) -> Itinerary:
    """An entry, the choices at each place in turn, and an exit at the time of the last arrival."""
    (places, crossings), ready = network.paths[i], network.trains[i].ready
    layers: list[list[JsonOperation]] = [[{"min_duration": 0, "start_ub": 0}]]
    for k, place in enumerate(places):
        kind, unit, release_time = ("link", "track", 0) if k % 2 else ("station", "platform", 1)
        shared = {"min_duration": crossings[k // 2] if k % 2 else 0}
        if k == 0:
            shared |= {"start_lb": ready, "start_ub": ready}
        name = f"{kind} {place}: {network.places[place].name}, {unit}"
        usages = (
            {"resource": f"{name} {n + 1}", "release_time": release_time}
            for n in range(widths[place])
        )
        layers.append([{**shared, "resources": [usage]} for usage in usages])
    layers.append([{"min_duration": 0}])
    operations: list[JsonOperation] = []
    for layer, following in zip(layers, [*layers[1:], []], strict=True):
        first = len(operations) + len(layer)
        successors = list(range(first, first + len(following)))
        operations += ({**operation, "successors": successors} for operation in layer)
    last = len(operations) - 1
    return Itinerary(operations, last, ready + sum(crossings), range(last - len(layers[-2]), last))


def _events(network: Network, timings: Timings, widths: list[int], exits: list[int]) -> list[Start]:
    """At one time, trains arrive and exit before others depart, so that tracks are free first."""
    unit = _units(network, timings, widths)
    events = []
    for i, (path, arrivals) in enumerate(zip(network.paths, timings, strict=True)):
        events.append((0, False, i, 0))
        first = 1
        for k, start in enumerate(_starts(network, i, arrivals)):
            events.append((start, k % 2 == 1, i, first + unit[i, k]))
            first += widths[path.places[k]]
        # An arrival past the route's end becomes a second exit, which DISPLIB refuses too.
        events += ((time, False, i, exits[i]) for time in arrivals[len(path.crossings) - 1 :])
    return [(time, i, operation) for time, _, i, operation in sorted(events)]


def _starts(network: Network, i: int, arrivals: tuple[int, ...]) -> list[int]:
    """When the train takes each place that it reaches."""
    starts = [network.trains[i].ready]
    for arrival, crossing in zip(arrivals, network.paths[i].crossings, strict=False):
        starts += max(arrival - crossing, 0), arrival  # DISPLIB has no time below 0
    return starts


def _units(network: Network, timings: Timings, widths: list[int]) -> dict[tuple[int, int], int]:
    """The platform or track of each visit: the one that is free soonest."""
    visits = defaultdict(list)
    for i, arrivals in enumerate(timings):
        starts = _starts(network, i, arrivals)
        for k, (start, end) in enumerate(pairwise([*starts, starts[-1]])):
            visits[network.paths[i].places[k]].append(_Visit(start, end + (k % 2 == 0), i, k))
    units = {}
    for place, in_turn in visits.items():
        free = [(0, unit) for unit in range(widths[place])]
        for visit in sorted(in_turn):
            _, unit = free[0]
            heapreplace(free, (visit.free, unit))
            units[visit.train, visit.k] = unit
    return units
