"""The tests' oracle for networks: the rules at each instant, and exhaustive search. It reads only
the records' fields, and is meant to be too plain to be wrong."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import pairwise, product


@cache
def legs(network, train):
    """Each link of the route, with the time that the train takes over it."""
    return [
        (link, link.takes * train.pace)
        for a, b in pairwise(train.route)
        for link in network.links
        if (link.origin, link.destination) == (a, b)
        or (link.two_way and (link.origin, link.destination) == (b, a))
    ]


def room(network):
    return {s.name: s.holds for s in network.stations} | {k: k.tracks for k in network.links}


def follow(network, train, arrivals):
    """The places and instants that a train holds before its own first fault, and when that is."""
    held, there, own = [], train.ready, legs(network, train)
    for station, (link, crossing), arrival in zip(train.route, own, arrivals, strict=False):
        if arrival - crossing < there:
            return held, arrival - crossing
        held += [(station, time) for time in range(there, arrival - crossing + 1)]
        held += [(link, time) for time in range(arrival - crossing, arrival)]
        there = arrival
    if len(arrivals) < len(own):
        return held, there
    extra = arrivals[len(own)] if len(arrivals) > len(own) else None
    return [*held, (train.route[-1], there)], extra


def first_fault(network, timings):
    """The time of the earliest fault, or None for a legal schedule."""
    journeys = [follow(network, *pair) for pair in zip(network.trains, timings, strict=True)]
    load, most = Counter(spot for held, _ in journeys for spot in held), room(network)
    times = [time for (place, time), trains in load.items() if trains > most[place]]
    return min(times + [fault for _, fault in journeys if fault is not None], default=None)


def cost(network, train, finish, metric):
    least = sum(crossing for _, crossing in legs(network, train))
    return {
        "max-stretch": Fraction(finish - train.ready, least),
        "makespan": finish,
        "max-delay": finish - train.ready - least,
    }[metric]


def values(network, timings):
    ends = [(train, own[-1]) for train, own in zip(network.trains, timings, strict=True)]
    return {
        metric: max((cost(network, *end, metric) for end in ends), default=int("stretch" in metric))
        for metric in ("max-stretch", "makespan", "max-delay")
    }


def _choices(network, train, done, time):
    """What a train that has travelled for `done` can hold at `time`, and how far it is then."""
    if time < train.ready:
        return [((), 0)]
    left = done
    for station, (link, crossing) in zip(train.route, legs(network, train), strict=False):
        if left == 0:
            return [((station,), done), ((station, link), done + 1)]
        if left < crossing:
            return [((link,), done + 1)]
        left -= crossing
    return [((train.route[-1],), done + 1)] if left == 0 else [((), done)]


@cache
def optimum(network, metric):
    """The best value of any schedule, or None if there is none. Each state keeps its best value."""
    trains, most = network.trains, room(network)
    goal = tuple(sum(crossing for _, crossing in legs(network, t)) + 1 for t in trains)
    if not trains:
        return values(network, ())[metric]
    # Once all are ready, a step in which no train moves can be left out.
    horizon = max(train.ready for train in trains) + sum(goal)
    states, best = {(0,) * len(trains): 0}, None
    for time in range(horizon + 1):
        following = {}
        for state, value in states.items():
            options = [_choices(network, t, d, time) for t, d in zip(trains, state, strict=True)]
            for choice in product(*options):
                load = Counter(place for places, _ in choice for place in places)
                if any(load[place] > most[place] for place in load):
                    continue
                after = tuple(done for _, done in choice)
                rows = zip(trains, state, after, goal, strict=True)
                # No train finishes before it would if it ran non-stop from here.
                ends = [(t, max(time, t.ready - 1) + n - d) for t, s, d, n in rows if s < n]
                worst = max([value, *(cost(network, *end, metric) for end in ends)])
                if best is None or worst < best:
                    following[after] = min(worst, following.get(after, worst))
        best, states = following.pop(goal, best), following
    return best
