"""A heuristic for DISPLIB problems: each train in turn takes the earliest way left to it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from certcheck.kernel.displib import DisplibProblem, OperationLike
from certcheck.search.answers import Budget
from certcheck.search.displib.plans import (
    TICKS,
    Hold,
    Plan,
    after,
    cost_of,
    holds,
    precedences,
    soonest,
)

_OPERATION_WORK = 12
_MOST_MOVED = 4  # trains, in one attempt at a better plan


class _Arrival(NamedTuple):
    tick: int
    operation: int
    previous: "_Arrival | None"


def first_plan(problem: DisplibProblem, budget: Budget, random: Random) -> Plan | None:
    """A legal plan, if one is found. A train that finds no way moves up in the order."""
    order = sorted(range(len(problem.trains)), key=lambda train: _start(problem.trains[train]))
    failures = Counter[int]()
    while not budget.exhausted:
        found = _insert(problem, {}, order, budget, failures)
        if not isinstance(found, int):
            return found
        position = order.index(found)
        order.insert(random.randint(0, position // 2), order.pop(position))
        failures[found] = random.randint(0, failures[found] + 2)
    return None


def better_plans(
    problem: DisplibProblem, plan: Plan, budget: Budget, random: Random
) -> Iterator[Plan]:
    """Take out a few trains that meet, and put them back in another order. The costs only fall."""
    best = cost_of(problem, plan)
    while best and not budget.exhausted:
        moved = _meeting(problem, plan, random)
        rest = _hurried(problem, {train: plan[train] for train in plan if train not in moved})
        found = _insert(problem, rest, moved, budget, Counter())
        budget.spend(3 * _OPERATION_WORK * sum(map(len, plan.values())))
        if not isinstance(found, int) and (cost := cost_of(problem, found)) <= best:
            plan = _hurried(problem, found)
            if cost < best:
                best = cost_of(problem, plan)
                yield plan


def _start(operations: Sequence[OperationLike]) -> int:
    return next((operation.start_lb for operation in operations if operation.resources), 0)


def _hurried(problem: DisplibProblem, plan: Plan) -> Plan:
    return soonest(problem, plan, precedences(problem, plan))


def _meeting(problem: DisplibProblem, plan: Plan, random: Random) -> list[int]:
    """A few trains in random order, each of which follows another of them on some resource."""
    near = defaultdict(list)
    for (one, _), (other, _), _ in precedences(problem, plan):
        near[one].append(other)
        near[other].append(one)
    trains = [random.choice(list(plan))]
    for _ in range(random.randint(1, _MOST_MOVED)):
        trains.append(random.choice(near[random.choice(trains)] or trains))
    return random.sample(sorted(set(trains)), len(set(trains)))


def _insert(
    problem: DisplibProblem, plan: Plan, trains: list[int], budget: Budget, failures: Counter[int]
) -> Plan | int:
    """The plan with these trains too, or the first that finds no way.

    Until its turn, a train keeps the resources of its entry: the longer, the more it has failed.
    """
    plan, taken = dict(plan), holds(problem, plan)
    for train in trains:
        entry = problem.trains[train][0]
        leaves = entry.start_ub + (1 + entry.min_duration) * 2 ** failures[train] - 1
        for usage in entry.resources if entry.start_lb == entry.start_ub else ():
            free = leaves * TICKS + after(usage.release_time)
            taken[usage.resource].append(Hold(entry.start_lb * TICKS, free, (train, 0), 0))
    for train in trains:
        operations = problem.trains[train]
        budget.spend(_OPERATION_WORK * len(operations))
        for usage in operations[0].resources:
            taken[usage.resource] = [h for h in taken[usage.resource] if h.step[0] != train]
        if not budget.seconds_left or not (route := _route(operations, taken)):
            return train
        plan[train] = route
        for resource, own in holds(problem, {train: route}).items():
            taken[resource] += own
    return plan


def _route(operations: Sequence[OperationLike], taken: dict[str, list[Hold]]) -> dict[int, int]:
    """The route that reaches the exit soonest, with its ticks. It is empty if there is none."""
    offers: dict[int, list[tuple[int, float, _Arrival | None]]] = {0: [(0, math.inf, None)]}
    for k, operation in enumerate(operations):
        if not (own := sorted(offers.pop(k, []), key=lambda offer: offer[0])):
            continue
        for opens, closes in _windows(operation, taken):
            opens = max(opens, operation.start_lb * TICKS)
            for first, last, previous in own:
                tick = max(first, opens)
                ends = tick + after(operation.min_duration)
                if tick <= last and tick // TICKS <= operation.start_ub and ends <= closes:
                    arrival = _Arrival(tick, k, previous)
                    if not operation.successors and closes == math.inf:
                        return _traced(arrival)
                    for successor in operation.successors:
                        offers.setdefault(successor, []).append((ends, closes, arrival))
                    break
    return {}


def _windows(operation: OperationLike, taken: dict[str, list[Hold]]) -> Iterator[tuple[int, float]]:
    """The first tick at which the operation may start, and the last at which it may then end."""
    spells = [
        (hold.start - after(usage.release_time), hold.free)
        for usage in operation.resources
        for hold in taken[usage.resource]
    ]
    opens = 0
    for closes, free in sorted(spells):
        if opens < closes:
            yield opens, closes
        if isinstance(free, float):
            return
        opens = max(opens, free)
    yield opens, math.inf


def _traced(arrival: _Arrival | None) -> dict[int, int]:
    starts = []
    while arrival:
        tick, operation, arrival = arrival
        starts.append((operation, tick))
    return dict(reversed(starts))
