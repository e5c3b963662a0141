"""The algorithms that users can call: the paper's, and any rule of priority."""

from collections.abc import Callable
from typing import Any

from certcheck.kernel.model import Instance, Train
from certcheck.paper.schedules import algorithm2
from certcheck.schedule import Schedule, from_kernel
from certcheck.search.incomb.plans import reordered, upstream_first
from certcheck.search.incomb.simulator import Simulator


def paper_schedule(instance: Instance) -> Schedule:
    """Algorithm 2's schedule, whose max-stretch is within a constant factor of the best.

    >>> line = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
    >>> paper_schedule(line).arrivals
    {'A': (1, 2, 3), 'B': (3, 4)}
    """
    _need_in_comb("paper_schedule", instance)
    return from_kernel(instance, algorithm2(instance).schedule)


def dispatch(instance: Instance, priority: Callable[[Train, int, int], Any]) -> Schedule:
    """The schedule in which every train moves as soon as it can, and a rule settles conflicts.

    Where two trains want one free station, that of the lower `priority(train, time, moves_made)`
    gets it; on a tie, the one on the line. `time` is when the train would arrive, so 1 at first.

    >>> line = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
    >>> dispatch(line, lambda train, time, moves_made: train.length).arrivals
    {'A': (2, 3, 4), 'B': (1, 2)}
    """
    _need_in_comb("dispatch", instance)
    if not callable(priority):
        raise TypeError(f"found {priority!r}, expected a function of (train, time, moves_made)")
    ordered = upstream_first(instance)
    trains, line = ordered.trains, Simulator(ordered.trains)

    def goes_first(train: Train, rival: Train) -> bool:
        moves_made = train.origin - 1 - rival.origin + rival.external
        return bool(priority(train, line.step, 0) < priority(rival, line.step, moves_made))

    for i in line.turns():
        rival = line.train_at(trains[i].origin - 1)
        if rival is None or goes_first(trains[i], trains[rival]):
            line.enter(i)
    return from_kernel(instance, reordered(line.schedule(), ordered, instance))


def _need_in_comb(function: str, instance: object) -> None:
    if not isinstance(instance, Instance):
        raise TypeError(
            f"{function} needs an in-comb, an Instance, not a {type(instance).__name__}"
        )
