"""Schedules from plain Python, for the least value that a few guesses reach."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import islice

from certcheck.kernel.model import Train
from certcheck.search.bisection import Gap, from_above
from certcheck.search.incomb import effort
from certcheck.search.incomb.chains.planner import (
    along_chains,
    along_longest_chains,
    chain_plans,
    have_room,
)
from certcheck.search.incomb.dispatch import least_slack, patient
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.plans import Plan

Rule = Callable[[Sequence[Train], Sequence[int]], Plan]
"""From trains and deadlines to a plan, which may miss them."""


def first_plan(line: SortedLine, gap: Gap, most_stops: int) -> Plan | None:
    """A plan below the gap's upper end: by holding up as few trains as can be, or by urgency."""
    guesses = min(effort.GUESSES, max(1, effort.GUESSING_WORK // line.pass_work))
    share = (gap.upper - line.typical_value) / (gap.upper - gap.lower)
    best = _Best(line, gap, most_stops)
    best.guess(patient, guesses, shares=[min(share, Fraction(1))] if share > 0 else [])
    best.guess(least_slack, guesses // 2)
    return best.plan


def chained_plan(line: SortedLine, gap: Gap, most_stops: int) -> Plan | None:
    """The best plan by chains, from the least value at which the holes have time for all trains."""
    roomy = gap
    values = from_above(lambda: roomy)
    for value in islice(values, effort.ROOM_GUESSES):
        if have_room(line.trains, line.objective.deadlines(value)):
            roomy = roomy._replace(upper=value)
    best = _Best(line, gap._replace(lower=roomy.upper), most_stops)
    for rule in (along_longest_chains, along_chains):
        best.guess(rule, effort.CHAIN_GUESSES, shares=[Fraction(1)])
    return best.plan


class _Best:
    def __init__(self, line: SortedLine, gap: Gap, most_stops: int) -> None:
        self.line, self.gap, self.most_stops = line, gap, most_stops
        self.plan: Plan | None = None

    def guess(self, rule: Rule, guesses: int, shares: Iterable[Fraction] = ()) -> None:
        """Give the rule the deadlines of so many values, first at these shares of the gap."""
        objective = self.line.objective
        for guess in islice(from_above(lambda: self.gap, shares), guesses):
            plan = rule(self.line.trains, objective.deadlines(guess))
            value = objective.value(plan.finishes)
            if value < self.gap.upper and plan.stops <= self.most_stops:
                self.plan, self.gap = plan, self.gap._replace(upper=value)


def by_chains(line: SortedLine, value: Fraction, level: int) -> Plan | None:
    """A plan of at most this value, if exchanges between chains lead to one."""
    plans = chain_plans(line.trains, line.objective.deadlines(value), level)
    return next((plan for plan in plans if line.objective.value(plan.finishes) <= value), None)
