"""The highest value in a gap that one kind of the kernel's evidence refutes, with no SAT solver."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from random import Random

from certcheck.kernel.evidence import Argument
from certcheck.search.bisection import Gap, above, from_below
from certcheck.search.incomb import effort
from certcheck.search.incomb.arrivals import overfull, stations
from certcheck.search.incomb.counts import find_count, weights_by_length
from certcheck.search.incomb.flows import find_flow
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.windows import Refutation
from certcheck.search.objective import Objective

Finder = Callable[[Sequence[int]], Argument | None]
"""From deadlines to evidence against them."""


def by_arrivals(line: SortedLine, gap: Gap) -> Refutation | None:
    """The count at the station where it shows most."""
    best = None
    each = list(stations(line.trains, effort.STATION_WORK))
    Random(0).shuffle(each)  # along the line, one after another would raise the bound a little
    due = line.objective.deadlines(gap.lower)
    for number, positions in each:
        finder = partial(overfull, number, [line.trains[i] for i in positions])
        if not finder([due[i] for i in positions]):
            continue
        if found := _highest(line, line.objective.only(positions), finder, gap):
            best, gap = found, gap._replace(lower=above(found.value, gap.denominators))
            due = line.objective.deadlines(gap.lower)
    return best


def by_count(line: SortedLine, gap: Gap) -> Refutation | None:
    """The count of a region."""
    finder = partial(find_count, line.trains, work=effort.climbing_work(len(line.trains)))
    return _highest(line, line.objective, finder, gap)


def by_lengths(line: SortedLine, gap: Gap) -> Refutation | None:
    """Weights that are the trains' lengths."""
    return _highest(line, line.objective, partial(weights_by_length, line.trains), gap)


def by_flow(line: SortedLine, gap: Gap) -> Refutation | None:
    """The flow bound."""
    finder = partial(find_flow, line.trains, sweeps=effort.sweeps(len(line.trains), level=0))
    return _highest(line, line.objective, finder, gap)


def _highest(line: SortedLine, objective: Objective, finder: Finder, gap: Gap) -> Refutation | None:
    """`objective` is for the trains whose deadlines the finder takes."""
    best, gap = None, gap._replace(denominators=objective.denominators)
    values = from_below(lambda: gap)
    for value in values:
        if (argument := finder(objective.deadlines(value))) is not None:
            gap = gap._replace(lower=above(value, gap.denominators))
            best = argument
    if best is None:
        return None
    value = gap._replace(upper=gap.lower, denominators=line.objective.denominators).top
    return refuted(line, value, best)


def refuted(line: SortedLine, value: Fraction, argument: Argument | None) -> Refutation | None:
    """The refutation that the argument gives, if there is one."""
    if argument is None:
        return None
    return Refutation(value, "kernel", range(len(line.trains)), argument=argument)


def by_sweeps(line: SortedLine, value: Fraction, sweeps: int) -> Refutation | None:
    """The flow bound against one value."""
    return refuted(line, value, find_flow(line.trains, line.objective.deadlines(value), sweeps))


def by_weights(line: SortedLine, value: Fraction, guesses: int) -> Refutation | None:
    """Weights on the external trains that the holes cannot collect."""
    from certcheck.search.incomb.weights import find_weights

    due = line.objective.deadlines(value)
    return refuted(line, value, find_weights(line.trains, due, guesses))
