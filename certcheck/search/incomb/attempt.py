"""One try at a value in plain Python: heuristics, the kernel's counts, and SAT near late trains."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from certcheck.kernel.eager import expand
from certcheck.kernel.evidence import Argument
from certcheck.search.answers import OUT_OF_WORK, Budget, Unknown
from certcheck.search.incomb import effort
from certcheck.search.incomb.counts import find_count, likely_count
from certcheck.search.incomb.dispatch import passes, patient, tidy
from certcheck.search.incomb.effort import PRICES
from certcheck.search.incomb.flows import find_flow
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.lower_bounds import by_weights, refuted
from certcheck.search.incomb.plans import UNLIMITED, Plan, finish
from certcheck.search.incomb.windows import Refutation, Windows


class Attempted(NamedTuple):
    """The best plan seen, why it misses the value if it does, and the work that was spent."""

    plan: Plan
    verdict: Refutation | Unknown | None
    spent: int


def attempt(
    line: SortedLine, value: Fraction, known: Plan | None, conflicts: int, budget: Budget
) -> Attempted:
    """Meet the value or refute it. `conflicts` is the most for one question to the SAT solver.

    Without conflicts, it makes a few passes and one count, whatever the budget. It looks for
    weights only within a budget of work: against the clock, they have tasks of their own.
    """
    tried = _Attempt(line, value, known, budget)
    refutation = next((found for found in tried.steps(conflicts) if found or tried.is_met), None)
    best = min(tried.plans, key=lambda plan: line.objective.value(plan.finishes))
    return Attempted(best, None if tried.is_met else refutation or tried.stopped, budget.spent)


class _Attempt:
    def __init__(
        self, line: SortedLine, value: Fraction, known: Plan | None, budget: Budget
    ) -> None:
        self.line, self.trains, self.value, self.budget = line, line.trains, value, budget
        self.due = line.objective.deadlines(value)
        self.plans = [known] if known else []
        self.is_met, self.stopped = False, OUT_OF_WORK
        self._heuristics = self._heuristic_plans()

    def steps(self, conflicts: int) -> Iterator[Refutation | None]:
        """Take one step after another, the cheapest first."""
        trains, budget = self.trains, self.budget
        budget.spend(PRICES.question * len(trains))
        yield self._pass(1)
        budget.spend(PRICES.likely_count * len(trains))
        yield self._refuted(likely_count(trains, self.due))
        yield self._pass(effort.attempt_passes(conflicts, self.line.pass_work) - 1)
        if not conflicts:
            return
        if budget.afford(PRICES.sweep * effort.FEW_SWEEPS * len(trains)):
            yield self._refuted(find_flow(trains, self.due, effort.FEW_SWEEPS))
        if len(trains) > effort.FEW_TRAINS:
            yield from self._refute_small_windows()
        first = conflicts if conflicts <= effort.ONE_REPAIR else effort.FIRST_CONFLICTS
        yield self._repair(first)
        if conflicts > first:
            visits = min(effort.REGION_WORK, conflicts * effort.VISITS_PER_CONFLICT)
            if budget.afford(visits // PRICES.visits_in_unit):
                yield self._refuted(find_count(trains, self.due, visits))
            if budget.work is not None and self.line.is_regular and budget.afford(PRICES.weights):
                yield by_weights(self.line, self.value, effort.REGULAR_GUESSES)
            yield self._repair(conflicts)

    def _refuted(self, argument: Argument | None) -> Refutation | None:
        return refuted(self.line, self.value, argument)

    def _heuristic_plans(self) -> Iterator[Plan]:
        least_slack = passes(self.trains, self.due)
        yield from islice(least_slack, 3)
        if self.line.is_small and (self.line.suits_chains or len(self.trains) <= effort.FEW_TRAINS):
            from certcheck.search.incomb.chains.planner import along_chains

            self.budget.spend(PRICES.chains * len(self.trains))
            yield along_chains(self.trains, self.due)
        yield patient(self.trains, self.due)
        yield from least_slack

    def _pass(self, times: int) -> Refutation | None:
        for plan in islice(self._heuristics, times):
            steps = max(plan.entries.values(), default=0)
            self.budget.spend(len(self.trains) * (1 + steps // PRICES.steps_in_unit))
            self._keep(plan)
            if self.is_met:
                break
        return None

    def _keep(self, plan: Plan) -> None:
        self.plans.append(plan)
        self.is_met = not self._lateness(plan)

    def _lateness(self, plan: Plan) -> int:
        return sum([f - d for f, d in zip(plan.finishes, self.due, strict=True) if f > d])

    def _late_trains(self, plan: Plan) -> list[int]:
        """Those that are late in most plans come first."""

        def excess(i: int) -> float:
            over = sum(max(0, each.finishes[i] - self.due[i]) for each in self.plans)
            return over / max(1, self.due[i])

        late = [i for i, time in enumerate(plan.finishes) if time > self.due[i]]
        return sorted(late, key=excess, reverse=True)

    def _refute_small_windows(self) -> Iterator[Refutation | None]:
        windows = Windows(self.line, self.value, effort.FIRST_CONFLICTS, self.budget)
        tried: list[range] = []
        for i in self._late_trains(min(self.plans, key=self._lateness)):
            if len(tried) >= effort.small_windows(len(self.trains)):
                return
            if not any(i in window for window in tried):
                tried.append(window := windows.around(i, effort.SMALL_RADIUS))
                if isinstance(found := windows.refute(window, effort.SMALL_HORIZON), Refutation):
                    yield found

    def _repair(self, conflicts: int) -> Refutation | None:
        """Put one late train after another on time."""
        line, trains = self.line, self.trains
        if not self.budget.afford(PRICES.expanding * len(trains)):
            return None
        start = min(self.plans, key=self._lateness)
        schedule = list(expand(line.instance, start.entries, UNLIMITED))
        windows = Windows(line, self.value, conflicts, self.budget)
        few = len(trains) <= effort.FEW_TRAINS
        radius = line.instance.last_station if few else effort.REPAIR_RADIUS
        for i in self._late_trains(start):
            if finish(schedule[i]) > self.due[i]:
                if isinstance(found := windows.repair(schedule, i, radius), Refutation):
                    return found
                if found:
                    self.stopped = found
                    break
        self._keep(tidy(trains, schedule))
        return None
