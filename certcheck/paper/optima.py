"""What the paper's bounds are held against: the optimum for one class of trains."""

from fractions import Fraction

from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import UndecidedError
from certcheck.paper.classes import class_of
from certcheck.paper.schedules import others_last
from certcheck.search.answers import Budget
from certcheck.search.incomb.optimum import minimise
from certcheck.search.incomb.plans import finish
from certcheck.search.objective import Objective


def one_class(instance: Instance, i: int) -> Instance:
    """The instance without the external trains of other classes, which can only be in the way."""
    trains = (train for train in instance.trains if not train.external or class_of(train) == i)
    return Instance(instance.last_station, tuple(trains))


def class_objective(part: Instance) -> Objective:
    """The time by which the external trains finish. No other need wait after the last enters."""
    lengths = [train.length for train in part.trains if train.external]
    shortest = min(lengths)
    offsets = [0 if train.external else train.length + 1 - shortest for train in part.trains]
    return Objective(offsets, [1] * len(offsets), Fraction(max(lengths)), "finish")


def class_deadlines(part: Instance, f: int) -> list[int]:
    """Those by which the external trains finish by time f."""
    return class_objective(part).deadlines(Fraction(f))


def with_the_others(instance: Instance, part: Instance, schedule: Runs) -> Runs:
    """A schedule of the whole instance from one of its part. The other trains enter last."""
    runs = dict(zip(part.trains, schedule, strict=True))
    return others_last(instance, tuple(runs.get(train, ()) for train in instance.trains))


def class_optimum(instance: Instance, i: int, budget: Budget) -> tuple[int, Runs]:
    """F*_i, and a schedule of the whole instance that attains it."""
    part = one_class(instance, i)
    bounds = minimise(part, class_objective(part), budget)
    if not bounds.is_closed or bounds.schedule is None:
        raise UndecidedError(bounds.reason)
    return int(bounds.lower), with_the_others(instance, part, bounds.schedule)


def finish_of(instance: Instance, schedule: Runs, i: int) -> int:
    """The time at which the last external train of class i finishes."""
    pairs = zip(instance.trains, schedule, strict=True)
    return max(finish(runs) for train, runs in pairs if train.external and class_of(train) == i)
