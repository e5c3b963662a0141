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
    if metric is Metric.MAX_STRETCH:
        return Fraction(finish, length)
    return Fraction(finish if metric is Metric.MAKESPAN else finish - length)


def measure(instance: Instance, schedule: Runs, metric: Metric) -> Fraction:
    """The value of a legal schedule."""
    latest: dict[int, int] = {}
    for train, runs in zip(instance.trains, schedule, strict=True):
        latest[train.length] = max(latest.get(train.length, runs[-1][1]), runs[-1][1])
    costs = (cost(metric, length, finish) for length, finish in latest.items())
    return max(costs, default=unhindered(instance, metric))


def unhindered(instance: Instance, metric: Metric) -> Fraction:
    """The value if no train ever waited. No schedule does better."""
    if metric is Metric.MAKESPAN:
        return Fraction(max((train.length for train in instance.trains), default=0))
    return Fraction(1 if metric is Metric.MAX_STRETCH else 0)


def deadline(target: Target, length: int) -> int:
    """The last time at which a train with this path length may finish within the target."""
    top, bottom = target.value.as_integer_ratio()
    if target.metric is Metric.MAX_STRETCH:
        top *= length
    elif target.metric is Metric.MAX_DELAY:
        top += bottom * length
    if target.strict:
        top -= 1
    return top // bottom


def deadlines(target: Target, trains: Sequence[Train]) -> list[int]:
    """The deadline of each train."""
    lengths = [train.length for train in trains]
    by_length = {length: deadline(target, length) for length in set(lengths)}
    return [by_length[length] for length in lengths]


def beyond(trains: Sequence[Train], target: Target) -> Fraction:
    """A lower bound on the optimum if the trains cannot all meet the target: one must be late."""
    lengths = {train.length for train in trains}
    return min(cost(target.metric, length, deadline(target, length) + 1) for length in lengths)
