"""What the paper's bounds are held against: optima for one class, and deadlines train by train."""

import time
from collections.abc import Sequence

from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import FaultError, UndecidedError
from certcheck.paper.classes import class_of
from certcheck.paper.schedules import others_last
from certcheck.search.attempt import attempt
from certcheck.search.effort import TOP_LEVEL
from certcheck.search.plans import confirm, finish, realise, upstream_first
from certcheck.search.windows import Stuck


def confirm_in_time(instance: Instance, schedule: Runs, deadlines: Sequence[int]) -> None:
    """Have the kernel check a schedule of ours. If it is illegal or late, that is our fault."""
    confirm(instance, schedule)
    if any(finish(runs) > due for runs, due in zip(schedule, deadlines, strict=True)):
        raise FaultError("a schedule that we built misses its deadlines")


def meet(instance: Instance, deadlines: Sequence[int], until: float) -> Runs | None:
    """A schedule within the deadlines, which the kernel has seen, or None on Z3's word."""
    if any(due < train.length for train, due in zip(instance.trains, deadlines, strict=True)):
        return None
    if not instance.trains:
        return ()
    line = upstream_first(instance)
    by_train = dict(zip(instance.trains, deadlines, strict=True))
    ordered, why = [by_train[train] for train in line.trains], "time ran out"
    for level in range(TOP_LEVEL + 1):
        if time.monotonic() > until:
            break
        plan, _, verdict = attempt(line, ordered, Metric.MAKESPAN, None, level, "z3")
        if verdict is None:
            schedule = realise(instance, line, plan.entries)
            confirm_in_time(instance, schedule, deadlines)
            return schedule
        if not isinstance(verdict, Stuck):
            return None
        if verdict.final and level >= 2:
            why = verdict.why
            break
    raise UndecidedError(why)


def one_class(instance: Instance, i: int) -> Instance:
    """The instance without the external trains of other classes, which can only be in the way."""
    trains = (train for train in instance.trains if not train.external or class_of(train) == i)
    return Instance(instance.last_station, tuple(trains))


def class_deadlines(part: Instance, f: int) -> list[int]:
    """The external trains finish by time f. No other need wait after the last has entered."""
    last_entry = f + 1 - min(train.length for train in part.trains if train.external)
    return [f if train.external else train.length + last_entry for train in part.trains]


def with_the_others(instance: Instance, part: Instance, schedule: Runs) -> Runs:
    """A schedule of the whole instance from one of its part. The other trains enter last."""
    runs = dict(zip(part.trains, schedule, strict=True))
    return others_last(instance, tuple(runs.get(train, ()) for train in instance.trains))


def class_optimum(instance: Instance, i: int, seconds: float) -> tuple[int, Runs]:
    """F*_i, and a schedule of the whole instance that attains it."""
    until, part = time.monotonic() + seconds, one_class(instance, i)
    low = max(train.length for train in part.trains if train.external)
    best: Runs = ()
    high, stride = None, 1
    while high is None or low < high:
        f = low + stride - 1 if high is None else (low + high) // 2
        if (found := meet(part, class_deadlines(part, f), until)) is None:
            low, stride = f + 1, 2 * stride
        else:
            best, high = found, finish_of(part, found, i)
    return high, with_the_others(instance, part, best)


def finish_of(instance: Instance, schedule: Runs, i: int) -> int:
    """The time at which the last external train of class i finishes."""
    pairs = zip(instance.trains, schedule, strict=True)
    return max(finish(runs) for train, runs in pairs if train.external and class_of(train) == i)
