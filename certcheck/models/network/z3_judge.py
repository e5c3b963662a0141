"""A second opinion on a network's schedule, from Z3. It shares no rule code with the kernel, and
reads only the network's records.

Each way to break a rule becomes a case, and Z3 is asked for the earliest time t of a true one.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.network import Network, Timings
from certcheck.models.z3_queries import Broken, Trip, any_of, earliest, groups, number, opinion

MAX_MOVES = 1_000_000
_RULES = ("too-early", "unfinished", "overshoot", "collision")  # the unknown r is a position here


class _Leg(NamedTuple):
    """The places that one move joins, and how long it takes."""

    start: int
    link: int
    end: int
    crossing: int


class _Stay(NamedTuple):
    """A train is at a place from `first` to `last`, both included."""

    first: int
    last: int
    train: int


class _Breach(NamedTuple):
    """If `condition` holds, `rule` is broken at `time`."""

    time: int
    place: int
    rule: str
    train: int
    condition: str


def judge(network: Network, timings: Timings) -> Broken | dict[str, Fraction] | str:
    """Z3's opinion, or why it has none. Its rules are the values of `NetworkRule`."""
    if (moves := sum(map(len, timings))) > MAX_MOVES:
        return f"{moves:,} moves are too many to encode; the limit is {MAX_MOVES:,}"
    routes = list(_routes(network))
    trips = (
        Trip(train.ready, sum(leg.crossing for leg in legs), arrivals[-1])
        for train, legs, arrivals in zip(network.trains, routes, timings, strict=True)
    )
    return opinion(lambda: _first_broken(network, routes, timings), trips)


def _routes(network: Network) -> Iterator[list[_Leg]]:
    station = {each.name: n for n, each in enumerate(network.stations)}
    between = {}
    for n, link in enumerate(network.links, len(station)):
        between[link.origin, link.destination] = n, link.takes
        if link.two_way:
            between[link.destination, link.origin] = n, link.takes
    for train in network.trains:
        hops = [(station[a], station[b], *between[a, b]) for a, b in pairwise(train.route)]
        yield [_Leg(a, link, b, takes * train.pace) for a, b, link, takes in hops]


def _first_broken(network: Network, routes: list[list[_Leg]], timings: Timings) -> Broken | None:
    cases: list[_Breach] = []
    stays: defaultdict[int, list[_Stay]] = defaultdict(list)
    for i, (train, legs, arrivals) in enumerate(zip(network.trains, routes, timings, strict=True)):
        cases += _journey(i, legs, (train.ready, *arrivals), stays)
    room = [each.holds for each in network.stations] + [each.tracks for each in network.links]
    for place, there in stays.items():
        cases += _crowds(place, room[place], there)
    for group in groups(sorted(cases)):
        if found := earliest(any_of(map(_formula, group)), None, low=group[0].time):
            time, place, rule = found["t"], found["s"], _RULES[found["r"]]
            if rule != "collision":
                return Broken(time, place, rule, (found["i"],))
            present = [stay.train for stay in stays[place] if stay.first <= time <= stay.last]
            return Broken(time, place, rule, tuple(present[: room[place] + 1]))
    return None


def _formula(case: _Breach) -> str:
    what = f"(= s {case.place}) (= r {_RULES.index(case.rule)}) (= i {case.train})"
    return f"(and {case.condition} (= t {number(case.time)}) {what})"


def _journey(
    i: int, legs: list[_Leg], times: tuple[int, ...], stays: dict[int, list[_Stay]]
) -> Iterator[_Breach]:
    """The train's own cases. Its stays count until it leaves too early, or stops."""
    for leg, (since, arrival) in zip(legs, pairwise(times), strict=False):
        left = arrival - leg.crossing
        hurried = f"(< {number(arrival)} (+ {since} {leg.crossing}))"
        yield _Breach(left, leg.start, "too-early", i, hurried)
        if left < since:
            return
        stays[leg.start].append(_Stay(since, left, i))
        stays[leg.link].append(_Stay(left, arrival - 1, i))
    made, due = len(times) - 1, len(legs)
    if made >= due:
        stays[legs[-1].end].append(_Stay(times[due], times[due], i))
    at = legs[made].start if made < due else legs[-1].end
    yield _Breach(times[-1], at, "unfinished", i, f"(< {made} {due})")
    yield _Breach(times[min(made, due + 1)], at, "overshoot", i, f"(> {made} {due})")


def _crowds(place: int, room: int, stays: list[_Stay]) -> Iterator[_Breach]:
    """Too many are there exactly if, for some n, n + room trains come before the n-th has gone."""
    firsts, lasts = sorted(stay.first for stay in stays), sorted(stay.last for stay in stays)
    for first, last in zip(firsts[room:], lasts, strict=False):
        yield _Breach(first, place, "collision", 0, f"(<= {first} {last})")
