"""Schedules from plain Python, for the least value that a few guesses reach."""

from fractions import Fraction
from itertools import islice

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


def first_plan(line: SortedLine, gap: Gap, most_stops: int) -> Plan | None:
    """A plan below the gap's upper end: by holding up as few trains as can be, or by urgency."""
    guesses = min(effort.GUESSES, max(1, effort.GUESSING_WORK // line.pass_work))
    share = (gap.upper - line.typical_value) / (gap.upper - gap.lower)
    shares = [min(share, Fraction(1))] if share > 0 else []
    best = None

    def current() -> Gap:
        return gap

    for rule in (patient, least_slack):
        for guess in islice(from_above(current, shares), guesses):
            plan = rule(line.trains, line.objective.deadlines(guess))
            value = line.objective.value(plan.finishes)
            if value < gap.upper and plan.stops <= most_stops:
                best, gap = plan, gap._replace(upper=value)
        shares, guesses = [], guesses // 2
    return best


def chained_plan(line: SortedLine, gap: Gap, most_stops: int) -> Plan | None:
    """The best plan by chains, near the least value at which the holes have time for all trains."""
    objective = line.objective
    values = from_above(lambda: gap)
    for value in islice(values, effort.CHAIN_GUESSES):
        if have_room(line.trains, objective.deadlines(value)):
            gap = gap._replace(upper=value)
    each = {tuple(objective.deadlines(gap.upper * factor)) for factor in effort.CHAIN_FACTORS}
    rules = [along_longest_chains]
    if len(line.trains) <= effort.MOST_DEALT:
        rules.append(along_chains)
    plans = (rule(line.trains, deadlines) for rule in rules for deadlines in sorted(each))
    checkable = (plan for plan in plans if plan.stops <= most_stops)
    return min(checkable, key=lambda plan: objective.value(plan.finishes), default=None)


def by_chains(line: SortedLine, value: Fraction, level: int) -> Plan | None:
    """A plan of at most this value, if exchanges between chains lead to one."""
    plans = chain_plans(line.trains, line.objective.deadlines(value), level)
    return next((plan for plan in plans if line.objective.value(plan.finishes) <= value), None)
