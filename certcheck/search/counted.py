"""Lower bounds from counting alone: no solver, no clock, and work that a count caps."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from certcheck.kernel.evidence import Argument, Arrivals, Count, Evidence, flaw
from certcheck.kernel.metrics import Metric, Target, beyond, deadlines, unhindered
from certcheck.kernel.model import Instance, Train
from certcheck.outcomes import FaultError
from certcheck.search import effort
from certcheck.search.arrivals import Station, overfull, stations
from certcheck.search.counts import find_count
from certcheck.search.gap import Gap


class Bound(NamedTuple):
    """No schedule is below `value`, by `evidence`. The trivial bound needs none."""

    value: Fraction
    evidence: Evidence | None = None


def counted_bound(instance: Instance, metric: Metric) -> Fraction:
    """The best lower bound that the counts give, once the kernel has checked its evidence."""
    trains = sorted(instance.trains, key=lambda train: (train.origin, train.external))
    bound = Bound(unhindered(instance, metric))
    if not trains:
        return bound.value
    bound = by_regions(trains, metric, by_arrivals(trains, metric, bound))
    if bound.evidence is None:
        return bound.value
    if found := flaw(instance, bound.evidence):
        raise FaultError(f"the kernel rejects our evidence: {found.why}")
    return beyond(trains, bound.evidence.target)


def by_arrivals(trains: Sequence[Train], metric: Metric, bound: Bound) -> Bound:
    """The bound, raised as far as the count at some station allows."""
    for station in stations(trains, effort.STATION_WORK):
        bound = _raise(bound, station.trains, metric, partial(_at, station))
    return bound


def by_regions(trains: Sequence[Train], metric: Metric, bound: Bound) -> Bound:
    """The bound, raised as far as the count of some region allows. Trains are upstream first."""

    def refute(target: Target) -> Count | None:
        return find_count(trains, deadlines(target, trains), effort.climbing_work(len(trains)))

    bound = _raise(bound, trains, metric, refute)
    if bound.evidence is None:
        return bound
    # Long trains make the steps between values tiny, and bisection stops just short of a round one.
    round_value = bound.value.limit_denominator(effort.ROUND_DENOMINATOR)
    lengths = {train.length for train in trains}
    target = Target(metric, Gap(metric, lengths, bound.value, round_value).top)
    if round_value > bound.value and (argument := refute(target)):
        return Bound(beyond(trains, target), Evidence(target, argument))
    return bound


def _at(station: Station, target: Target) -> Arrivals | None:
    return overfull(station, deadlines(target, station.trains))


def _raise(
    bound: Bound,
    trains: Sequence[Train],
    metric: Metric,
    refute: Callable[[Target], Argument | None],
) -> Bound:
    """The highest bound that `refute` gives: double the value until it fails, and then bisect."""
    value, failed = bound.value, None
    for _ in range(effort.BISECTIONS):
        target = Target(metric, value)
        if (argument := refute(target)) is None:
            failed = value
        else:
            bound = Bound(beyond(trains, target), Evidence(target, argument))
        if failed is None:
            value = 2 * bound.value
        elif bound.value < failed:
            value = (bound.value + failed) / 2
        else:
            break
    return bound
