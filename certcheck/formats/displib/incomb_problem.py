"""A DISPLIB problem to an instance, if it is an in-comb. Trains are named by their positions."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from certcheck.formats.displib.export import CLOCK_OPERATIONS
from certcheck.formats.tables import first_station
from certcheck.kernel.displib import LARGEST, DisplibProblem, OperationLike
from certcheck.kernel.model import Instance, Train
from certcheck.messages import listed, shorten

_EXPORTED_NODE = re.compile(r"(?P<kind>station|outer) (?P<number>0|[1-9][0-9]{0,9})")

_Route = list[str]
"""The resources that a train takes, one after another."""


class _Position(NamedTuple):
    station: int
    is_outer: bool = False


@dataclass(frozen=True, eq=False)
class DisplibLine(Instance):
    """An in-comb that came as a DISPLIB `problem`. It equals the same in-comb from elsewhere."""

    problem: DisplibProblem

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return (self.last_station, self.trains) == (other.last_station, other.trains)

    __hash__ = Instance.__hash__


def as_incomb(problem: DisplibProblem, notes: list[str]) -> DisplibLine:
    """The problem as an in-comb, whatever its objective. A ValueError says why it is none."""
    return DisplibLine(*_line(_routes(problem), notes), problem)


def _routes(problem: DisplibProblem) -> list[_Route]:
    held = [_held(i, operations) for i, operations in enumerate(problem.trains)]
    timers: set[str] = set()
    if held and len(held[-1]) == CLOCK_OPERATIONS and not held[-1][0]:
        _, needed_by_clock = held.pop()
        timers = set(needed_by_clock)
    users = Counter(name for train in held for name in timers.intersection(set().union(*train)))
    if shared := [name for name, count in users.items() if count > 1]:
        raise ValueError(f"the last train ends by blocking {listed(sorted(shared))}")
    return [_route(i, resources, timers) for i, resources in enumerate(held)]


def _held(i: int, operations: Sequence[OperationLike]) -> list[dict[str, int]]:
    """For each of the train's operations, its resources with their release times."""
    held = []
    for k, operation in enumerate(operations):
        if why := _unlike_a_move(k, operation):
            raise ValueError(f"in operation {k} of train {i}, {why}")
        usages = sorted(operation.resources, key=lambda usage: usage.release_time)
        held.append({usage.resource: usage.release_time for usage in usages})
    return held


def _unlike_a_move(k: int, operation: OperationLike) -> str | None:
    if operation.successors not in ((), (k + 1,)):
        return "the route branches"
    if operation.start_lb > 0:
        return "start_lb sets an earliest time"
    if k > 0 and operation.start_ub != LARGEST:
        return "start_ub sets a deadline"
    if k == 0 and operation.start_ub > 0:
        return "start_ub is not 0, so the train need not be in place at time 0"
    if operation.resources and operation.successors and operation.min_duration != 1:
        return f"found min_duration {operation.min_duration}, expected 1"
    return None


def _route(i: int, held: list[dict[str, int]], timers: set[str]) -> _Route:
    """The one node of each operation. `timers` are the resources that serve only the objective."""
    *on_the_way, at_exit = held
    if at_exit or len(on_the_way) < 2:
        raise ValueError(f"train {i} does not make a move and then exit without a resource")
    route = []
    for k, resources in enumerate(on_the_way):
        nodes = [name for name in resources if name not in timers]
        if len(nodes) != 1:
            why = f"holds {len(nodes)} resources, not one"
        elif resources[nodes[0]] > 0:
            why = f"has a release_time on '{shorten(nodes[0])}'"
        else:
            route += nodes
            continue
        raise ValueError(f"operation {k} of train {i} {why}")
    return route


def _line(routes: list[_Route], notes: list[str]) -> tuple[int, tuple[Train, ...]]:
    names = sorted(set().union(*routes))
    nodes = {name: node for name in names if (node := _as_exported(name))}
    if others := [name for name in names if name not in nodes]:
        nodes = _laid_out(routes)
        unnumbered = f"found {listed(others)}, not names such as 'station 2' and 'outer 2'"
        notes.append(f"all stations are numbered along the line, from 0: {unnumbered}")
    trains = []
    for i, route in enumerate(routes):
        start, *reached = (nodes[name] for name in route)
        train = Train(str(i), start.station, reached[-1].station, start.is_outer)
        for station, node in enumerate(reached, first_station(train)):
            if node != _Position(station):
                raise ValueError(f"train {i} does not go on to station {station}")
        trains.append(train)
    return max((train.destination for train in trains), default=0), tuple(trains)


def _as_exported(name: str) -> _Position | None:
    """The node, if it is named as `convert` names them."""
    match = _EXPORTED_NODE.fullmatch(name)
    return _Position(int(match["number"]), match["kind"] == "outer") if match else None


def _laid_out(routes: list[_Route]) -> dict[str, _Position]:
    """Number the nodes along the line. Parts that no train connects follow one another."""
    following: dict[str, str] = {}
    for route in routes:
        for here, there in pairwise(route):
            if following.setdefault(here, there) != there:
                raise ValueError(f"the line forks at '{shorten(here)}'")
    entered = set(following.values())
    feeders = defaultdict(list)
    for here, there in following.items():
        feeders[there].append(here)
    nodes: dict[str, _Position] = {}
    station = 0
    for head in [name for name, before in feeders.items() if entered.isdisjoint(before)]:
        previous = feeders[head][0]
        nodes[previous] = _Position(station)
        while previous in following:
            name, station = following[previous], station + 1
            sidings = [feeder for feeder in feeders[name] if feeder != previous]
            if len(sidings) > 1 or not entered.isdisjoint(sidings):
                raise ValueError(f"two lines merge at '{shorten(name)}'")
            nodes[name] = _Position(station)
            nodes.update((siding, _Position(station, is_outer=True)) for siding in sidings)
            previous = name
        station += 1
    if circling := [name for name in following if name not in nodes]:
        raise ValueError(f"trains go both ways, or in a circle, at '{shorten(circling[0])}'")
    return nodes
