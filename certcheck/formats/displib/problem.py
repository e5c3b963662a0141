"""A DISPLIB problem to an instance, if it is an in-comb. Trains are named by their positions."""

import re
from collections import Counter, defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from certcheck.formats.displib.export import CLOCK_OPERATIONS
from certcheck.formats.displib.syntax import integer, parse
from certcheck.formats.document import Document
from certcheck.formats.tables import first_station
from certcheck.formats.text import GIVE_INSTANCE, Text, listed, shorten
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import Rule

_KEYS = {"start_lb", "start_ub", "min_duration", "resources", "successors"}
_EXPORTED_NODE = re.compile(r"(?P<kind>station|outer) (?P<number>0|[1-9][0-9]{0,9})")

_Route = list[str]
"""The resources that a train takes, one after another."""


class _Node(NamedTuple):
    station: int
    is_outer: bool = False


def read_problem(text: Text) -> Document:
    """Read a problem. Anything that an in-comb cannot express is refused, but for the objective."""
    top = parse(text)
    if "events" in top:
        why = f"a DISPLIB solution does not hold its instance; {GIVE_INSTANCE}"
        raise text.error(Rule.INSTANCE, why)
    if not isinstance(top.get("trains"), list):
        raise text.error(Rule.DISPLIB, "found other JSON, expected a DISPLIB problem or solution")
    try:
        if unknown := top.keys() - {"trains", "objective"}:
            raise ValueError(f"it has {listed(sorted(unknown))}, which DISPLIB does not define")
        instance = _instance(_routes(top["trains"]), text.notes)
    except ValueError as error:
        hint = "an in-comb is one line, on which all trains start at time 0 and a move takes 1"
        why = f"this DISPLIB problem is no in-comb: {error}"
        raise text.error(Rule.INSTANCE, why, hint=hint) from None
    return Document(text, Certificate(instance), lambda _train, _time: None)


def _routes(trains: list[Any]) -> list[_Route]:
    held = [_held(i, operations) for i, operations in enumerate(trains)]
    timers: set[str] = set()
    if held and len(held[-1]) == CLOCK_OPERATIONS and not held[-1][0]:
        _, needed_by_clock = held.pop()
        timers = set(needed_by_clock)
    users = Counter(name for train in held for name in timers.intersection(set().union(*train)))
    if shared := [name for name, count in users.items() if count > 1]:
        raise ValueError(f"the last train ends by blocking {listed(sorted(shared))}")
    return [_route(i, resources, timers) for i, resources in enumerate(held)]


def _held(i: int, operations: Any) -> list[dict[str, int]]:
    """For each of the train's operations, its resources with their release times."""
    if not (isinstance(operations, list) and operations):
        raise ValueError(f"train {i} is no list of operations")
    held = []
    for k, operation in enumerate(operations):
        try:
            is_exit = k == len(operations) - 1
            _check_operation(k, operation, is_exit)
            held.append(_resources(operation.get("resources", [])))
            duration = integer(operation.get("min_duration", "0"))
            if held[-1] and not is_exit and duration != 1:
                raise ValueError(f"found min_duration {duration}, expected 1")
        except ValueError as error:
            raise ValueError(f"in operation {k} of train {i}, {error}") from None
    return held


def _check_operation(k: int, operation: Any, is_exit: bool) -> None:
    if not (isinstance(operation, dict) and isinstance(operation.get("successors"), list)):
        raise ValueError('there is no list of "successors"')
    if unknown := operation.keys() - _KEYS:
        raise ValueError(f"DISPLIB does not define {listed(sorted(unknown))}")
    successors = [integer(successor) for successor in operation["successors"]]
    if successors != ([] if is_exit else [k + 1]):
        raise ValueError("the route branches, or does not lead to the next operation")
    if integer(operation.get("start_lb", "0")) > 0:
        raise ValueError("start_lb sets an earliest time")
    if k > 0 and "start_ub" in operation:
        raise ValueError("start_ub sets a deadline")
    if k == 0 and ("start_ub" not in operation or integer(operation["start_ub"]) > 0):
        raise ValueError("start_ub is not 0, so the train need not be in place at time 0")


def _resources(uses: Any) -> dict[str, int]:
    if not isinstance(uses, list):
        raise ValueError('"resources" is no list')
    release_times: dict[str, int] = {}
    for use in uses:
        if not (isinstance(use, dict) and isinstance(name := use.get("resource"), str)):
            raise ValueError("a resource has no name")
        release_time = integer(use.get("release_time", "0"))
        release_times[name] = max(release_time, release_times.get(name, 0))
    return release_times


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


def _instance(routes: list[_Route], notes: list[str]) -> Instance:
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
            if node != _Node(station):
                raise ValueError(f"train {i} does not go on to station {station}")
        trains.append(train)
    return Instance(max((train.destination for train in trains), default=0), tuple(trains))


def _as_exported(name: str) -> _Node | None:
    """The node, if it is named as `convert` names them."""
    match = _EXPORTED_NODE.fullmatch(name)
    return _Node(int(match["number"]), match["kind"] == "outer") if match else None


def _laid_out(routes: list[_Route]) -> dict[str, _Node]:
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
    nodes: dict[str, _Node] = {}
    station = 0
    for head in [name for name, before in feeders.items() if entered.isdisjoint(before)]:
        previous = feeders[head][0]
        nodes[previous] = _Node(station)
        while previous in following:
            name, station = following[previous], station + 1
            sidings = [feeder for feeder in feeders[name] if feeder != previous]
            if len(sidings) > 1 or not entered.isdisjoint(sidings):
                raise ValueError(f"two lines merge at '{shorten(name)}'")
            nodes[name] = _Node(station)
            nodes.update((siding, _Node(station, is_outer=True)) for siding in sidings)
            previous = name
        station += 1
    if circling := [name for name in following if name not in nodes]:
        raise ValueError(f"trains go both ways, or in a circle, at '{shorten(circling[0])}'")
    return nodes
