"""What the DISPLIB files that we write share: their objectives, and their text.

DISPLIB's objective is a sum. To state a maximum, each train holds a resource of its own until it
arrives, and one more train, the clock, ends in an operation that needs them all.
"""

import json
from collections.abc import Iterable, Sequence
from enum import StrEnum
from operator import itemgetter
from typing import Any, NamedTuple

CLOCK_OPERATIONS = 2  # a real train has three or more

JsonOperation = dict[str, Any]
Start = tuple[int, int, int]
"""An event: its time, its train and its operation."""


class ExportObjective(StrEnum):
    """What an exported problem minimises."""

    TOTAL_DELAY = "total-delay"
    MAKESPAN = "makespan"
    MAX_DELAY = "max-delay"


class Itinerary(NamedTuple):
    """A train's operations. It finishes as number `arrival` starts, at `earliest` if it never
    waits, and until then it is in one of those that come `before`."""

    operations: list[JsonOperation]
    arrival: int
    earliest: int
    before: range


def problem_text(journeys: Sequence[Itinerary], objective: ExportObjective) -> str:
    """A problem's file, with the objective added to the journeys."""
    trains = [journey.operations for journey in journeys]
    if objective is ExportObjective.TOTAL_DELAY:
        costs = [_cost(i, each.arrival, each.earliest) for i, each in enumerate(journeys)]
    else:
        offset = _clock_offset([journey.earliest for journey in journeys], objective)
        for i, journey in enumerate(journeys):
            own: dict[str, object] = {"resource": f"train {i}"}
            if objective is ExportObjective.MAX_DELAY:
                own["release_time"] = offset - journey.earliest
            for k in journey.before:
                journey.operations[k]["resources"].append(own)
        everything = [{"resource": f"train {i}"} for i in range(len(trains))]
        costs = [_cost(len(trains), operation=1, threshold=offset)]
        start = {"min_duration": 0, "successors": [1], "start_ub": 0}
        trains.append([start, {"min_duration": 0, "resources": everything, "successors": []}])
    lines = ",\n".join(map(json.dumps, trains))
    return f'{{"trains": [\n{lines}\n],\n"objective": {json.dumps(costs)}}}\n'


def _cost(train: int, operation: int, threshold: int) -> dict[str, object]:
    place = {"train": train, "operation": operation}
    return {"type": "op_delay", **place, "threshold": threshold, "coeff": 1}


def _clock_offset(earliest: Sequence[int], objective: ExportObjective) -> int:
    """The clock ends at the objective's value plus this, so that no release time is negative."""
    return max(earliest, default=0) if objective is ExportObjective.MAX_DELAY else 0


def value_of(finishes: Sequence[int], earliest: Sequence[int], objective: ExportObjective) -> int:
    """The objective's value. Only a legal schedule gives it meaning."""
    delays = [max(finish - least, 0) for finish, least in zip(finishes, earliest, strict=True)]
    if objective is ExportObjective.TOTAL_DELAY:
        return sum(delays)
    return max(finishes if objective is ExportObjective.MAKESPAN else delays, default=0)


def exported_solution(
    events: list[Start],
    finishes: Sequence[int],
    earliest: Sequence[int],
    objective: ExportObjective,
) -> str:
    """A solution's file for `problem_text`'s problem, with its value and any clock added."""
    value = value_of(finishes, earliest, objective)
    if objective is not ExportObjective.TOTAL_DELAY:
        clock, end = len(finishes), value + _clock_offset(earliest, objective)
        events = sorted([*events, (0, clock, 0), (end, clock, 1)], key=itemgetter(0))
    return solution_text(events, value)


def solution_text(events: Iterable[Start], value: int) -> str:
    """A solution's file."""
    lines = ",\n".join(f'{{"time": {t}, "train": {i}, "operation": {k}}}' for t, i, k in events)
    return f'{{"objective_value": {value}, "events": [\n{lines}\n]}}\n'
