"""The least cost of a DISPLIB problem, in rounds. Each gives every method twice as much work."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import TypeAlias

from certcheck.kernel import displib
from certcheck.kernel.displib import DisplibProblem, Events
from certcheck.outcomes import FaultError
from certcheck.search.answers import (
    INTERRUPTED,
    OUT_OF_WORK,
    Bounds,
    Budget,
    Feasible,
    Infeasible,
)
from certcheck.search.bisection import Gap, from_below
from certcheck.search.displib import insertion
from certcheck.search.displib.plans import Plan, events_of, plan_of
from certcheck.search.displib.z3_search import Z3Search
from certcheck.workers.interrupts import keeping

_WORK_PER_OPERATION = 1_000  # in the first round
_MOST_FIRST_WORK = 4_000_000

DisplibBounds: TypeAlias = Bounds[Events, None]


def minimise(
    problem: DisplibProblem, budget: Budget, start: DisplibBounds
) -> DisplibBounds | Infeasible[None]:
    """Narrow the bounds until they meet. Any lower bound above 0 is on Z3's word."""
    search = _DisplibSearch(problem, start, Random(budget.seed))
    size = 1 + sum(map(len, problem.trains))
    work = first_work = min(_WORK_PER_OPERATION * size, _MOST_FIRST_WORK)
    with keeping(lambda: replace(search.bounds, reason=INTERRUPTED)):
        while not search.bounds.is_closed:
            quit_early = budget.quick and work > first_work
            if spent := budget.exhausted or (OUT_OF_WORK if quit_early else None):
                return replace(search.bounds, reason=spent.reason)
            if search.bounds.upper is None and (none := search.find_any(work, budget)):
                return none
            if search.bounds.upper is not None:
                search.reinsert(budget.part(work, 0.5))
                search.raise_lower(budget.part(work // 2, 0.3))
                search.descend(budget.part(3 * work))
                budget.progress(f"cost from {search.bounds.lower} to {search.bounds.upper}")
            work *= 2
    return replace(search.bounds, reason="")


class _DisplibSearch:
    def __init__(self, problem: DisplibProblem, start: DisplibBounds, random: Random) -> None:
        self.bounds, self._problem, self._random = start, problem, random
        self._plan = plan_of(start.schedule or ())

    @cached_property
    def _z3(self) -> Z3Search:
        return Z3Search(self._problem)

    def _gap(self) -> Gap:
        return Gap(self.bounds.lower, self.bounds.upper or self.bounds.lower)

    def _is_worth(self, budget: Budget) -> bool:
        return not (self.bounds.is_closed or budget.exhausted)

    def _take(self, plan: Plan) -> None:
        events = events_of(plan)
        if any(displib.violations(self._problem, events)):
            raise FaultError("the search gave a solution that is not legal")
        if (cost := Fraction(displib.cost(self._problem, events))) < self.bounds.lower:
            raise FaultError(f"{self.bounds.by} refuted {cost}, which a solution attains")
        self._plan, self.bounds = plan, replace(self.bounds, upper=cost, schedule=events)

    def _ask(self, most: Fraction, budget: Budget) -> None:
        answer = self._z3.ask(int(most), budget)
        if isinstance(answer, Feasible):
            self._take(answer.schedule)
        elif isinstance(answer, Infeasible):
            self.bounds = replace(self.bounds, lower=most + 1, by=answer.by)

    def find_any(self, work: int, budget: Budget) -> Infeasible[None] | None:
        """Look for a first solution. Returns Z3's word, if there is none."""
        plan = insertion.first_plan(self._problem, budget.part(2 * work), self._random)
        if plan is None and budget.exhausted:
            return None
        answer = self._z3.ask(None, budget.part(2 * work)) if plan is None else Feasible(plan)
        if isinstance(answer, Feasible):
            self._take(answer.schedule)
        return answer if isinstance(answer, Infeasible) else None

    def reinsert(self, budget: Budget) -> None:
        """Improve the solution without Z3."""
        for plan in insertion.better_plans(self._problem, self._plan, budget, self._random):
            self._take(plan)

    def raise_lower(self, budget: Budget) -> None:
        """Have Z3 refute ever higher costs."""
        for most in from_below(self._gap):
            if self._is_worth(budget):
                self._ask(most, budget.part(share=0.5))

    def descend(self, budget: Budget) -> None:
        """Have Z3 beat the solution, until it says that none does."""
        while self._is_worth(budget):
            self._ask(self._gap().top, budget)
