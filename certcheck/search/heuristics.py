"""Schedules from plain Python, for the least value that a few guesses reach."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import islice

from certcheck.kernel.eager import expand
from certcheck.kernel.model import Runs, Train
from certcheck.search import effort
from certcheck.search.bisection import Gap, from_above
from certcheck.search.chained import along_chains
from certcheck.search.dispatch import Plan, patient
from certcheck.search.line import SortedLine
from certcheck.search.plans import UNLIMITED


def first_plan(line: SortedLine, gap: Gap) -> Plan | None:
    """A plan below the gap's upper end, by the rule that holds up as few trains as it can."""
    guesses = min(effort.GUESSES, max(1, effort.PYTHON_PASS // line.pass_work))
    share = (gap.upper - line.typical_value) / (gap.upper - gap.lower)
    return _best_plan(line, patient, gap, guesses, [min(share, Fraction(1))] if share > 0 else [])


def chained_plan(line: SortedLine, gap: Gap) -> Plan | None:
    """The same, by dealing each hole a chain."""
    return _best_plan(line, along_chains, gap, effort.CHAIN_GUESSES, [])


def _best_plan(
    line: SortedLine,
    heuristic: Callable[[Sequence[Train], Sequence[int]], Plan],
    gap: Gap,
    guesses: int,
    shares: list[Fraction],
) -> Plan | None:
    best, values = None, from_above(lambda: gap, shares)
    for guess in islice(values, guesses):
        plan = heuristic(line.trains, line.objective.deadlines(guess))
        if (value := line.objective.value(plan.finishes)) < gap.upper:
            best, gap = plan, gap._replace(upper=value)
    return best


def by_chains(line: SortedLine, value: Fraction, thorough: bool) -> Runs | None:
    """A schedule of at most this value, if the planner of chains finds one."""
    from certcheck.search.chains.planner import QUICK, THOROUGH, plan_chains

    due = line.objective.deadlines(value)
    entries, late = plan_chains(line.trains, due, THOROUGH if thorough else QUICK)
    return None if late else expand(line.instance, entries, UNLIMITED)
