"""Who answers a case's questions: the search against the clock, or within a count of work."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import le
from typing import Any, NamedTuple, Protocol

from certcheck.conjectures.effort import WORK, WorkMeter
from certcheck.kernel import network_rules
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.network import MAX_TIME, Network
from certcheck.models.instances import CaseInstance, case_model
from certcheck.outcomes import UndecidedError
from certcheck.paper import optima
from certcheck.schedule import from_kernel
from certcheck.search import bisection
from certcheck.search.answers import Answer, Bounds, Budget, Feasible, Infeasible, Unknown
from certcheck.search.incomb import optimum as incomb
from certcheck.search.objective import Objective

SECONDS = 120  # for one question, against the clock


class NoScheduleError(ValueError):
    """An optimum was asked of a network that has no legal schedule."""

    def __init__(self) -> None:
        super().__init__("the network has no legal schedule")


class OptimumAnswer(NamedTuple):
    """An optimum, and a schedule that attains it. A guess has no schedule.

    With `at_most`, the optimum is only known to lie from `value` to that, the schedule's value.
    """

    value: Fraction
    schedule: Any
    at_most: Fraction | None = None
    by: str = "kernel"  # who is trusted for there being none below `value`


class CaseOracle(Protocol):
    """The three questions about an instance."""

    def optimum(self, instance: CaseInstance, metric: Metric) -> OptimumAnswer:
        """The least value of the metric."""

    def class_optimum(self, instance: Instance, i: int) -> OptimumAnswer:
        """The least time by which the external trains of class i can finish."""

    def meet(self, instance: CaseInstance, due: Sequence[int]) -> Answer[Any, Any]:
        """Whether some schedule is within the deadlines. Only one who guesses says `Unknown`."""


class Thorough:
    """The search, with Z3 as an in-comb's solver. What it cannot settle in time is undecided."""

    def optimum(self, instance: CaseInstance, metric: Metric) -> OptimumAnswer:
        bounds = _minimise(instance, metric, self._budget(instance))
        if not bounds.is_closed:
            raise UndecidedError(bounds.reason)
        return OptimumAnswer(bounds.lower, bounds.schedule, by=bounds.by)

    def class_optimum(self, instance: Instance, i: int) -> OptimumAnswer:
        optimum, schedule = optima.class_optimum(instance, i, self._budget(instance))
        return OptimumAnswer(Fraction(optimum), schedule, by="z3")

    def meet(self, instance: CaseInstance, due: Sequence[int]) -> Answer[Any, Any]:
        answer = case_model(instance).meet(instance, due, self._budget(instance))
        if isinstance(answer, Unknown):
            raise UndecidedError(answer.reason)
        return answer

    def _budget(self, instance: CaseInstance) -> Budget:
        solver = "z3" if isinstance(instance, Instance) else "auto"
        return Budget(time.monotonic() + SECONDS, solver=solver)


@dataclass
class Optimum:
    """The least value of an objective is taken to be `value`, which is `sure` or a guess."""

    line: CaseInstance
    objective: Objective
    schedule: Any
    value: Fraction
    sure: bool
    by: str

    def value_of(self, schedule: Any) -> Fraction:
        """The objective's value for a schedule of the line."""
        return self.objective.value(case_model(self.line).finishes(schedule))

    def lower_values(self) -> Iterator[Fraction]:
        """The other values that the objective may have, going down."""
        value = self.value
        while value > self.objective.least:
            yield (value := bisection.at_most(value, self.objective.denominators, strict=True))


class Metered:
    """Answers within an effort. Where that runs out, the best schedule found is taken for the best
    there is. `total_delay` is the sum of all delays in the last schedule found."""

    def __init__(self, effort: int, meter: WorkMeter) -> None:
        self.meter, self._budget = meter, Budget(work=effort)
        self.guessed_no: list[tuple[CaseInstance, Sequence[int]]] = []  # where `meet` did not know
        self.total_delay = 0
        self._optima: dict[tuple[CaseInstance, Metric | int], Optimum] = {}
        self._schedules: list[tuple[CaseInstance, Any]] = []  # all that were found

    @property
    def guesses(self) -> list[Optimum]:
        """The optima that were guessed."""
        return [optimum for optimum in self._optima.values() if not optimum.sure]

    @property
    def guessed(self) -> bool:
        """Whether any answer may be wrong."""
        return bool(self.guessed_no or self.guesses)

    def reconcile(self) -> bool:
        """Correct each guess that another question's schedule beats. True if there was one."""
        corrected = any(self._known_schedule(*question) for question in self.guessed_no)
        for optimum in self.guesses:
            best = min(self._schedules_of(optimum.line), key=optimum.value_of)
            if optimum.value_of(best) < optimum.value:
                optimum.schedule, optimum.value = best, optimum.value_of(best)
                corrected = True
        if corrected:
            self.guessed_no = []  # the conclusion runs again, and asks those that still matter
        return corrected

    def _schedules_of(self, line: CaseInstance) -> Iterator[Any]:
        """On a network, also those of the same trains elsewhere, as on the line that it widens."""
        for other, schedule in self._schedules:
            if other == line:
                yield schedule
            elif isinstance(line, Network) and _names(other) == _names(line):
                timings = tuple(from_kernel(other, schedule).arrivals.values())
                if not network_rules.violations(line, timings):
                    yield timings

    def _known_schedule(self, line: CaseInstance, due: Sequence[int]) -> Any:
        known, finishes = self._schedules_of(line), case_model(line).finishes
        return next((each for each in known if all(map(le, finishes(each), due))), None)

    def optimum(self, instance: CaseInstance, metric: Metric) -> OptimumAnswer:
        return self._answer((instance, metric), instance, metric)

    def class_optimum(self, instance: Instance, i: int) -> OptimumAnswer:
        part = optima.one_class(instance, i)
        answer = self._answer((instance, i), part, optima.class_objective(part))
        if answer.schedule is None:
            return answer
        return answer._replace(schedule=optima.with_the_others(instance, part, answer.schedule))

    def _answer(
        self,
        question: tuple[CaseInstance, Metric | int],
        line: CaseInstance,
        goal: Metric | Objective,
    ) -> OptimumAnswer:
        if (optimum := self._optima.get(question)) is None:
            with self._spending(line) as budget:
                found = _minimise(line, goal, budget)
            if found.upper is None:  # a network, of which not even one schedule was found
                self.guessed_no.append((line, [MAX_TIME] * len(line.trains)))
                raise UndecidedError(found.reason)
            objective = case_model(line).objective(line, goal) if isinstance(goal, Metric) else goal
            optimum = Optimum(
                line, objective, found.schedule, found.upper, found.is_closed, found.by
            )
            self._optima[question] = optimum
            self._schedules.append((line, found.schedule))
        self.total_delay = _total_delay(line, optimum.schedule)
        if not optimum.sure:
            return OptimumAnswer(optimum.value, None)
        attained = optimum.value_of(optimum.schedule)
        at_most = attained if attained > optimum.value else None
        return OptimumAnswer(optimum.value, optimum.schedule, at_most, optimum.by)

    def decide(self, line: CaseInstance, due: Sequence[int]) -> Answer[Any, Any]:
        """The search's own answer, within what is left of the effort."""
        if (schedule := self._known_schedule(line, due)) is not None:
            return Feasible(schedule)
        with self._spending(line) as budget:
            return case_model(line).meet(line, due, budget)

    @contextmanager
    def _spending(self, line: CaseInstance) -> Iterator[Budget]:
        """A network has no heuristic that costs nothing, so it always gets a little work."""
        budget = self._budget.part()
        if isinstance(line, Network):
            budget = replace(budget, work=max(budget.work or 0, WORK.network))
        try:
            yield budget
        finally:
            self.meter.spent += budget.spent

    def meet(self, instance: CaseInstance, due: Sequence[int]) -> Answer[Any, Any]:
        answer = self.decide(instance, due)
        if isinstance(answer, Unknown):
            self.guessed_no.append((instance, due))
        elif isinstance(answer, Feasible):
            self._schedules.append((instance, answer.schedule))
            self.total_delay = _total_delay(instance, answer.schedule)
        return answer


def _minimise(instance: Any, goal: Metric | Objective, budget: Budget) -> Bounds[Any, Any]:
    if isinstance(goal, Objective):  # a class's, which only an in-comb has
        return incomb.minimise(instance, goal, budget)
    found = case_model(instance).minimise(instance, goal, budget)
    if isinstance(found, Infeasible):
        raise NoScheduleError
    return found


def _total_delay(line: CaseInstance, schedule: Any) -> int:
    model = case_model(line)
    soonest = model.deadlines(line, Target(Metric.MAX_DELAY, Fraction(0)))
    return sum(model.finishes(schedule)) - sum(soonest)


def _names(instance: CaseInstance) -> list[str]:
    return [train.name for train in instance.trains]
