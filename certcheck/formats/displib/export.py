"""An in-comb as a DISPLIB problem, and a schedule as its solution.

Operation k of a train is the node that k moves reach. One more, without a resource, is its exit.
DISPLIB's objective is a sum. To state a maximum, each train holds a resource of its own until it
arrives, and one more train, the clock, ends in an operation that needs them all.
"""

import json
from collections.abc import Iterable
from enum import StrEnum
from operator import itemgetter
from typing import Any

from certcheck.formats.tables import first_station, steps_of
from certcheck.kernel.model import Instance, Runs, Train

CLOCK_OPERATIONS = 2  # a real train has three or more

_Operation = dict[str, Any]
_EXIT, _MOVE = range(2)  # the order of the events at one time


class Objective(StrEnum):
    """What an exported problem minimises."""

    TOTAL_DELAY = "total-delay"
    MAKESPAN = "makespan"
    MAX_DELAY = "max-delay"


def write_problem(instance: Instance, objective: Objective = Objective.TOTAL_DELAY) -> str:
    """The problem."""
    trains = [_operations(train) for train in instance.trains]
    if objective is Objective.TOTAL_DELAY:
        costs = [_cost(i, train.length, train.length) for i, train in enumerate(instance.trains)]
    else:
        offset = _clock_offset(instance, objective)
        for i, train in enumerate(instance.trains):
            own: dict[str, object] = {"resource": f"train {i}"}
            if objective is Objective.MAX_DELAY:
                own["release_time"] = offset - train.length
            for operation in trains[i][: train.length]:
                operation["resources"].append(own)
        everything = [{"resource": f"train {i}"} for i in range(len(trains))]
        costs = [_cost(len(trains), operation=1, threshold=offset)]
        start = {"min_duration": 0, "successors": [1], "start_ub": 0}
        trains.append([start, {"min_duration": 0, "resources": everything, "successors": []}])
    lines = ",\n".join(map(json.dumps, trains))
    return f'{{"trains": [\n{lines}\n],\n"objective": {json.dumps(costs)}}}\n'


def _operations(train: Train) -> list[_Operation]:
    nodes = [f"outer {train.origin}" if train.external else f"station {train.origin}"]
    nodes += (f"station {s}" for s in range(first_station(train), train.destination + 1))
    operations: list[_Operation] = [
        {"min_duration": 1, "resources": [{"resource": node}], "successors": [k + 1]}
        for k, node in enumerate(nodes)
    ]
    operations[0]["start_ub"] = 0
    return [*operations, {"min_duration": 0, "successors": []}]


def _cost(train: int, operation: int, threshold: int) -> dict[str, object]:
    place = {"train": train, "operation": operation}
    return {"type": "op_delay", **place, "threshold": threshold, "coeff": 1}


def _clock_offset(instance: Instance, objective: Objective) -> int:
    """The clock ends at the objective's value plus this, so that no release time is negative."""
    if objective is Objective.MAX_DELAY:
        return max((train.length for train in instance.trains), default=0)
    return 0


def value_of(instance: Instance, schedule: Runs, objective: Objective) -> int:
    """The objective's value, over the trains that move. Only a legal schedule gives it meaning."""
    finishes, delays = [], []
    for train, runs in zip(instance.trains, schedule, strict=True):
        if runs:
            _, finish = runs[-1]
            finishes.append(finish)
            delays.append(max(finish - train.length, 0))
    if objective is Objective.TOTAL_DELAY:
        return sum(delays)
    return max(finishes if objective is Objective.MAKESPAN else delays, default=0)


def events_of(instance: Instance, schedule: Runs) -> list[tuple[int, int, int]]:
    """The time, train and operation of each event: at one time exits first, then downstream."""
    events = []
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        times, start = [0, *steps_of(runs)], first_station(train) - 1
        events += [(time, _MOVE, -(start + k), i, k) for k, time in enumerate(times)]
        if len(times) > train.length:
            events.append((times[-1] + 1, _EXIT, 0, i, len(times)))
    return [(time, i, k) for time, _, _, i, k in sorted(events)]


def write_solution(
    instance: Instance, schedule: Runs, objective: Objective = Objective.TOTAL_DELAY
) -> str:
    """The solution."""
    events, value = events_of(instance, schedule), value_of(instance, schedule, objective)
    if objective is not Objective.TOTAL_DELAY:
        clock, end = len(instance.trains), value + _clock_offset(instance, objective)
        events += (0, clock, 0), (end, clock, 1)
    return solution_text(sorted(events, key=itemgetter(0)), value)


def solution_text(events: Iterable[tuple[int, int, int]], value: int) -> str:
    """A solution's file, from the time, train and operation of each event."""
    lines = ",\n".join(f'{{"time": {t}, "train": {i}, "operation": {k}}}' for t, i, k in events)
    return f'{{"objective_value": {value}, "events": [\n{lines}\n]}}\n'
