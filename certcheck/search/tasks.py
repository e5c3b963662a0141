"""A worker's plain tasks: counts, weights, the exact problem, and another method's schedule."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.metrics import Metric, Target, deadlines, measure
from certcheck.kernel.model import Instance, Runs
from certcheck.search import effort
from certcheck.search.counted import Bound, by_arrivals, by_regions
from certcheck.search.opening import is_regular
from certcheck.search.windows import Refutation, Stuck, Windows

Scheduler = Callable[[Instance], Runs]


class Outdone(NamedTuple):
    """Another method has a better schedule than the search."""

    schedule: Runs


class Refuted(NamedTuple):
    """No schedule has at most this value."""

    value: Fraction
    refutation: Refutation


def ask_rival(line: Instance, rival: Scheduler, metric: Metric, upper: Fraction) -> Outdone | None:
    """The rival's schedule, if its value is below `upper`."""
    schedule = rival(line)
    return Outdone(schedule) if measure(line, schedule, metric) < upper else None


def count_arrivals(line: Instance, metric: Metric, lower: Fraction) -> Refuted | Stuck:
    """The highest value that the count at some station refutes."""
    return _counted(line, by_arrivals(line.trains, metric, Bound(lower)))


def count_regions(line: Instance, metric: Metric, lower: Fraction) -> Refuted | Stuck:
    """The highest value that the count of some region refutes."""
    return _counted(line, by_regions(line.trains, metric, Bound(lower)))


def _counted(line: Instance, bound: Bound) -> Refuted | Stuck:
    if bound.evidence is None:
        return Stuck("counting shows no more")
    target, argument = bound.evidence
    everything = range(len(line.trains))
    return Refuted(target.value, Refutation("kernel", "counting", everything, argument=argument))


def besiege(line: Instance, target: Target, solver: str) -> Outdone | Refutation | Stuck:
    """One solver on the exact problem, for as long as it takes."""
    engine = effort.engine(solver, effort.SIEGE_CONFLICTS)
    due = deadlines(target, line.trains)
    found = Windows(line.trains, due, engine, effort.SIEGE_CONFLICTS).settle()
    return found if isinstance(found, Refutation | Stuck) else Outdone(found)


def weigh(line: Instance, target: Target) -> Refutation | Stuck:
    """Weights on the external trains that the holes cannot collect."""
    from certcheck.search.weights import find_weights

    rounds = effort.weight_rounds(len(line.trains), is_regular(line.trains))
    found = find_weights(line.trains, deadlines(target, line.trains), rounds) if rounds else None
    if found is None:
        return Stuck("no weights were found")
    return Refutation("kernel", "weights", range(len(line.trains)), argument=found)
