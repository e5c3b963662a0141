"""Between the search's plans, on a line that is sorted upstream first, and the user's schedules."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Run, Runs
from certcheck.kernel.verdict import examine
from certcheck.outcomes import FaultError
from certcheck.search.incomb import effort

UNLIMITED = 10**18


class Plan(NamedTuple):
    """An eager schedule: the step of each entry, and the finishing time of each train.

    `stops` says how often a train on the line comes to a halt.
    """

    entries: dict[int, int]
    finishes: list[int]
    stops: int = 0

    @property
    def usual_last_step(self) -> int:
        """The step by which all but a few trains have entered."""
        steps = sorted(self.entries.values(), reverse=True)
        return steps[len(steps) // effort.STRAGGLER_SHARE]


def first_move(runs: Sequence[Run]) -> int:
    """The step of a train's first move, which for an external train is its entry."""
    first, _ = runs[0]
    return first


def last_start(runs: Sequence[Run]) -> int:
    """The step from which a train never waits."""
    first, _ = runs[-1]
    return first


def finish(runs: Sequence[Run]) -> int:
    """The time at which a train arrives."""
    _, last = runs[-1]
    return last


def finishes(schedule: Runs) -> list[int]:
    """The time at which each train arrives."""
    return [runs[-1][1] for runs in schedule]


def upstream_first(instance: Instance) -> Instance:
    """The same instance, in the order of trains that the search needs."""
    trains = tuple(sorted(instance.trains, key=lambda train: (train.origin, train.external)))
    return instance if trains == instance.trains else Instance(instance.last_station, trains)


def reordered(schedule: Runs, of: Instance, to: Instance) -> Runs:
    """A schedule of one instance, for another with the same trains."""
    if of is to:
        return schedule
    runs = dict(zip(of.trains, schedule, strict=True))
    return tuple(runs[train] for train in to.trains)


def realise(instance: Instance, line: Instance, entries: Mapping[int, int]) -> Runs:
    """The eager schedule of `line` with these entries, in the order of `instance`."""
    return reordered(expand(line, entries, UNLIMITED), line, instance)


def confirm(instance: Instance, schedule: Runs) -> dict[Metric, Fraction]:
    """The kernel's values for a schedule of ours. If it is illegal, that is our fault."""
    if isinstance(found := examine(instance, schedule), list):
        raise FaultError(f"the kernel rejects a schedule that we built: {found[0]}")
    return found
