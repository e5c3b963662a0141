"""Solutions in ticks. So many ticks make a unit of time that they also order the events of one."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from certcheck.formats.displib.records import Event
from certcheck.kernel.displib import DisplibProblem, Events, cost
from certcheck.search.precedences import Edge, earliest

TICKS = 2**32

Step: TypeAlias = tuple[int, int]
"""A train, and one of its operations."""

Plan: TypeAlias = dict[int, dict[int, int]]
"""By train: the operations of its route, in turn, and the tick at which each starts."""


class Hold(NamedTuple):
    """From the tick `start`, no other train may take the resource before `free`."""

    start: int
    free: int | float
    step: Step
    release_time: int


class Precedence(NamedTuple):
    """`second` starts at least `release_time` after `first` has ended."""

    first: Step
    second: Step
    release_time: int


def after(units: int) -> int:
    """The least ticks between two events that are in order, and so many units apart."""
    return units * TICKS + 1


def plan_of(events: Events) -> Plan:
    """The plan of a solution."""
    plan: Plan = defaultdict(dict)
    for position, event in enumerate(events):
        plan[event.train][event.operation] = event.time * TICKS + position
    return dict(plan)


def events_of(plan: Plan) -> list[Event]:
    """The solution."""
    starts = sorted((tick, train, k) for train, route in plan.items() for k, tick in route.items())
    return [Event(tick // TICKS, train, k) for tick, train, k in starts]


def cost_of(problem: DisplibProblem, plan: Plan) -> int:
    """What the trains of the plan cost."""
    return cost(problem, events_of(plan))


def holds(problem: DisplibProblem, plan: Plan) -> defaultdict[str, list[Hold]]:
    """Those of each resource, the earliest first."""
    found = defaultdict(list)
    for train, route in plan.items():
        ends = [*route.values(), math.inf][1:]
        for (k, start), end in zip(route.items(), ends, strict=True):
            for usage in problem.trains[train][k].resources:
                free = end + after(usage.release_time)
                found[usage.resource].append(Hold(start, free, (train, k), usage.release_time))
    for own in found.values():
        own.sort()
    return found


def overlaps(problem: DisplibProblem, plan: Plan) -> Iterator[tuple[Step, Step]]:
    """Operations of two trains that hold one resource at once."""
    for own in holds(problem, plan).values():
        present: list[Hold] = []
        for hold in own:
            present = [other for other in present if other.free > hold.start]
            yield from ((o.step, hold.step) for o in present if o.step[0] != hold.step[0])
            present.append(hold)


def precedences(problem: DisplibProblem, plan: Plan) -> Iterator[Precedence]:
    """Enough to keep the order in which the trains of a legal plan take each resource."""
    for own in holds(problem, plan).values():
        latest: list[Hold] = []  # of one train
        for hold in own:
            if latest and latest[0].step[0] != hold.step[0]:
                yield from (Precedence(o.step, hold.step, o.release_time) for o in latest)
                latest = []
            latest.append(hold)


def soonest(
    problem: DisplibProblem, routes: Mapping[int, Iterable[int]], kept: Iterable[Precedence]
) -> Plan:
    """The earliest plan with these routes and precedences."""
    steps = [(train, k) for train, route in routes.items() for k in route]
    number = {step: n for n, step in enumerate(steps)}
    operations = [problem.trains[train][k] for train, k in steps]
    edges = [
        Edge(n, n + 1, after(operations[n].min_duration))
        for n, (step, following) in enumerate(pairwise(steps))
        if step[0] == following[0]
    ]
    edges += (Edge(number[first] + 1, number[second], after(gap)) for first, second, gap in kept)
    ticks = earliest([operation.start_lb * TICKS for operation in operations], edges)
    return {train: {k: ticks[number[train, k]] for k in route} for train, route in routes.items()}
