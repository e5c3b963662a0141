"""An in-comb as a DISPLIB problem, and a schedule as its solution.

Operation k of a train is the node that k moves reach. One more, without a resource, is its exit.
"""

from certcheck.formats.displib.export import (
    ExportObjective,
    Itinerary,
    JsonOperation,
    Start,
    exported_solution,
    problem_text,
)
from certcheck.formats.tables import first_station, limit_records, moves_in, steps_of
from certcheck.kernel.model import Instance, Runs, Train

_EXIT, _MOVE = range(2)  # the order of the events at one time


def write_problem(
    instance: Instance, objective: ExportObjective = ExportObjective.TOTAL_DELAY
) -> str:
    """The problem."""
    limit_records(sum(train.length + 2 for train in instance.trains), "")
    return problem_text([_journey(train) for train in instance.trains], objective)


def _journey(train: Train) -> Itinerary:
    nodes = [f"outer {train.origin}" if train.external else f"station {train.origin}"]
    nodes += (f"station {s}" for s in range(first_station(train), train.destination + 1))
    operations: list[JsonOperation] = [
        {"min_duration": 1, "resources": [{"resource": node}], "successors": [k + 1]}
        for k, node in enumerate(nodes)
    ]
    operations[0]["start_ub"] = 0
    operations.append({"min_duration": 0, "successors": []})
    return Itinerary(operations, train.length, train.length, range(train.length))


def write_solution(
    instance: Instance, schedule: Runs, objective: ExportObjective = ExportObjective.TOTAL_DELAY
) -> str:
    """The solution."""
    limit_records(moves_in(schedule), "")
    events = events_of(instance, schedule)
    return exported_solution(events, *finishing_times(instance, schedule), objective)


def finishing_times(instance: Instance, schedule: Runs) -> tuple[list[int], list[int]]:
    """When each train makes its last move, and when it would if it never waited."""
    finishes = [runs[-1][1] if runs else 0 for runs in schedule]
    return finishes, [train.length for train in instance.trains]


def events_of(instance: Instance, schedule: Runs) -> list[Start]:
    """The events as DISPLIB needs them: at one time, exits first, and then downstream first."""
    events = []
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        times, start = [0, *steps_of(runs)], first_station(train) - 1
        events += [(time, _MOVE, -(start + k), i, k) for k, time in enumerate(times)]
        if len(times) > train.length:
            events.append((times[-1] + 1, _EXIT, 0, i, len(times)))
    return [(time, i, k) for time, _, _, i, k in sorted(events)]
