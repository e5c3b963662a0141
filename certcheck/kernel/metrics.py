"""The three metrics, and the deadlines that a bound on one of them sets."""

from collections.abc import Sequence
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.model import Instance, Runs, Train


class Metric(StrEnum):
    """What is minimised. Each is the largest cost of any one train."""

    MAX_STRETCH = "max-stretch"
    MAKESPAN = "makespan"
    MAX_DELAY = "max-delay"


class Target(NamedTuple):
    """The schedules whose `metric` is at most `value` or, if `strict`, below it."""

    metric: Metric
    value: Fraction
    strict: bool = False


def cost(metric: Metric, length: int, finish: int) -> Fraction:
    """The stretch, finishing time or delay of a train with this path length."""
    match metric:
        case Metric.MAX_STRETCH:
            return Fraction(finish, length)
        case Metric.MAKESPAN:
            return Fraction(finish)
        case Metric.MAX_DELAY:
            return Fraction(finish - length)


def without_trains(metric: Metric) -> Fraction:
    """The value of the empty schedule."""
    match metric:
        case Metric.MAX_STRETCH:
            return Fraction(1)
        case Metric.MAKESPAN | Metric.MAX_DELAY:
            return Fraction(0)


def timed_from(metric: Metric, ready: int) -> int:
    """The time from which the metric counts the journey of a train that is `ready` then."""
    match metric:
        case Metric.MAX_STRETCH | Metric.MAX_DELAY:
            return ready
        case Metric.MAKESPAN:
            return 0


def measure(instance: Instance, schedule: Runs) -> dict[Metric, Fraction]:
    """The values of a legal schedule."""
    latest: dict[int, int] = {}  # finish, by path length
    for train, runs in zip(instance.trains, schedule, strict=True):
        length, finish = train.length, runs[-1][1]
        latest[length] = max(latest.get(length, finish), finish)
    return {metric: _largest(metric, latest) for metric in Metric}


def unhindered(instance: Instance) -> dict[Metric, Fraction]:
    """The values if no train ever waited, which the longest decides. No schedule does better."""
    latest = {length: length for length in sorted(train.length for train in instance.trains)[-1:]}
    return {metric: _largest(metric, latest) for metric in Metric}


def _largest(metric: Metric, latest: dict[int, int]) -> Fraction:
    return max((cost(metric, *trip) for trip in latest.items()), default=without_trains(metric))


def deadline(target: Target, length: int) -> int:
    """The last time at which a train with this path length may finish within the target."""
    top, bottom = target.value.as_integer_ratio()
    margin = 1 if target.strict else 0
    match target.metric:
        case Metric.MAX_STRETCH:
            return (top * length - margin) // bottom
        case Metric.MAKESPAN:
            return (top - margin) // bottom
        case Metric.MAX_DELAY:
            return (top - margin) // bottom + length


def deadlines(target: Target, trains: Sequence[Train]) -> list[int]:
    """The deadline of each train."""
    lengths = [train.length for train in trains]
    by_length = {length: deadline(target, length) for length in set(lengths)}
    return [by_length[length] for length in lengths]


def beyond(trains: Sequence[Train], target: Target) -> Fraction:
    """A lower bound on the optimum if the trains cannot all meet the target: one must be late."""
    lengths = {train.length for train in trains}
    return min(cost(target.metric, length, deadline(target, length) + 1) for length in lengths)
