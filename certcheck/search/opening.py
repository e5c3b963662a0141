"""A first look at a line: its size and kind, and a schedule from heuristics in plain Python."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.metrics import Metric, Target, cost, deadlines
from certcheck.kernel.model import Instance, Train
from certcheck.search import effort
from certcheck.search.chained import along_chains
from certcheck.search.dispatch import Plan, least_slack, patient, value_of


class Valued(NamedTuple):
    """A plan and its value."""

    value: Fraction
    plan: Plan


class Shape(NamedTuple):
    """What decides the order of the work on a line."""

    bulk: int
    regular: bool
    places: int  # of its encoding, about, for each step up to the horizon


def shape(trains: Sequence[Train]) -> Shape:
    """The shape of a line whose trains are upstream first."""
    return Shape(bulk(trains), is_regular(trains), len(trains) * typical_length(trains))


def typical_length(trains: Sequence[Train]) -> int:
    """The median path length."""
    lengths = sorted(train.length for train in trains)
    return lengths[len(lengths) // 2] if lengths else 0


def bulk(trains: Sequence[Train]) -> int:
    """About the work of one pass: the trains, times the steps in which some may wait."""
    externals = sum(1 for train in trains if train.external)
    longest = max((train.length for train in trains), default=0)
    return len(trains) * max(effort.LEAST_STEPS, min(externals, longest))


def is_regular(trains: Sequence[Train]) -> bool:
    """Whether the external trains are of few lengths, in long rows, as in a reduction's widgets."""
    waiting = [train for train in trains if train.external]
    alike = [a.length == b.length or a.destination == b.destination for a, b in pairwise(waiting)]
    rows, lengths = 1 + alike.count(False), len({train.length for train in waiting})
    return max(rows, lengths) * effort.REGULAR_SHARE <= len(waiting)


def usual_last_step(entries: Iterable[int]) -> int:
    """The step by which all but a few trains have entered."""
    steps = sorted(entries, reverse=True)
    return steps[len(steps) // effort.STRAGGLER_SHARE]


def last_resort(trains: Sequence[Train]) -> Plan:
    """Every external train waits until the internal ones are gone."""
    clear = max((train.length for train in trains if not train.external), default=0)
    entries = {i: clear + 1 for i, train in enumerate(trains) if train.external}
    return Plan(entries, [t.length + clear if t.external else t.length for t in trains])


def first_plan(line: Instance, metric: Metric, enough: Fraction) -> Plan:
    """The best plan of a few passes. One of value `enough` ends them."""
    trains = line.trains
    size = bulk(trains)
    rules = (least_slack, patient) if size <= effort.LIGHT_BULK else (patient,)
    typical = typical_length(trains)
    guess = max(enough, cost(metric, typical, 2 * typical))
    missed, made = enough, list[Valued]()
    for _ in range(min(effort.GUESSES, max(1, effort.PYTHON_BULK // max(1, size)))):
        due = deadlines(Target(metric, guess), trains)
        for rule in rules:
            plan = rule(trains, due)
            made.append(Valued(value_of(trains, plan, metric), plan))
        best = min(made, key=lambda each: each.value)
        if best.value <= enough:
            break
        if guess < best.value:
            missed = guess
        guess = (min(missed, best.value) + best.value) / 2
    return best.plan


def chained_plan(line: Instance, metric: Metric, enough: Fraction, upper: Fraction) -> Plan | None:
    """A plan below `upper` that deals each hole a chain, for the least target that it can meet."""
    trains, best = line.trains, None
    missed, met = enough, upper
    for _ in range(effort.CHAIN_GUESSES):
        guess = (missed + met) / 2
        plan = along_chains(trains, deadlines(Target(metric, guess), trains))
        if (value := value_of(trains, plan, metric)) < upper:
            upper, best = value, plan
        if value > guess:
            missed = guess
        met = min(met, upper)
        if met <= missed:
            break
    return best
