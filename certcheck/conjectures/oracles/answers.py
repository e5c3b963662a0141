"""Who answers a case's questions: the search against the clock, or within a count of work."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import le
from typing import NamedTuple, Protocol

from certcheck.conjectures.oracles.effort import Effort, Meter
from certcheck.kernel.evidence import Argument
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import UndecidedError
from certcheck.paper import optima
from certcheck.search import answers, bisection
from certcheck.search.answers import Budget, Feasible, Unknown
from certcheck.search.incomb import decide, minimise, objective_of
from certcheck.search.objective import Objective
from certcheck.search.plans import finishes

SECONDS = 120  # for one question to Z3


class Answer(NamedTuple):
    """An optimum, and a schedule that attains it. A guess has no schedule.

    With `at_most`, the optimum is only known to lie from `value` to that, the schedule's value.
    """

    value: Fraction
    schedule: Runs | None
    at_most: Fraction | None = None
    by: str = "kernel"  # who is trusted for there being none below `value`


class Oracle(Protocol):
    """The three questions about an instance."""

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        """The least value of the metric."""

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        """The least time by which the external trains of class i can finish."""

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        """A schedule within the deadlines, if there is one."""


class Thorough:
    """The search, with Z3 as its solver. A question that it cannot settle in time is undecided."""

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        bounds = minimise(instance, metric, self._budget())
        if not bounds.is_closed:
            raise UndecidedError(bounds.reason)
        return Answer(bounds.lower, bounds.schedule, by=bounds.by)

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        optimum, schedule = optima.class_optimum(instance, i, self._budget())
        return Answer(Fraction(optimum), schedule, by="z3")

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        if isinstance(answer := decide(instance, due, self._budget()), Unknown):
            raise UndecidedError(answer.reason)
        return answer.schedule if isinstance(answer, Feasible) else None

    def _budget(self) -> Budget:
        return Budget(time.monotonic() + SECONDS, solver="z3")


@dataclass
class Optimum:
    """The least value of an objective is taken to be `value`, which is `sure` or a guess."""

    line: Instance
    objective: Objective
    schedule: Runs
    value: Fraction
    sure: bool
    by: str

    def value_of(self, schedule: Runs) -> Fraction:
        """The objective's value for a schedule of the line."""
        return self.objective.value(finishes(schedule))

    def lower_values(self) -> Iterator[Fraction]:
        """The other values that the objective may have, going down."""
        value = self.value
        while value > self.objective.least:
            yield (value := bisection.at_most(value, self.objective.denominators, strict=True))


class Metered:
    """Answers within an effort. Where that runs out, the best schedule found is taken for the best
    there is. `strain` is the sum of all delays in the last schedule found."""

    def __init__(self, effort: Effort, meter: Meter) -> None:
        self.meter, self._budget = meter, Budget(work=effort.work)
        self.guessed_no: list[tuple[Instance, Sequence[int]]] = []  # to which `meet` said None
        self.strain = 0
        self._optima: dict[tuple[Instance, Metric | int], Optimum] = {}
        self._schedules: list[tuple[Instance, Runs]] = []  # all that were found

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

    def _schedules_of(self, line: Instance) -> Iterator[Runs]:
        return (schedule for its_line, schedule in self._schedules if its_line == line)

    def _known_schedule(self, line: Instance, due: Sequence[int]) -> Runs | None:
        in_time = (each for each in self._schedules_of(line) if all(map(le, finishes(each), due)))
        return next(in_time, None)

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        return self._answer((instance, metric), instance, objective_of(instance, metric))

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        part = optima.one_class(instance, i)
        answer = self._answer((instance, i), part, optima.class_objective(part))
        if answer.schedule is None:
            return answer
        return answer._replace(schedule=optima.with_the_others(instance, part, answer.schedule))

    def _answer(
        self, question: tuple[Instance, Metric | int], line: Instance, objective: Objective
    ) -> Answer:
        if (optimum := self._optima.get(question)) is None:
            found = minimise(line, objective, budget := self._budget.part())
            self.meter.spent += budget.spent
            assert found.schedule is not None
            assert found.upper is not None
            optimum = Optimum(
                line, objective, found.schedule, found.upper, found.is_closed, found.by
            )
            self._optima[question] = optimum
            self._schedules.append((line, found.schedule))
        self.strain = _total_delay(line, optimum.schedule)
        if not optimum.sure:
            return Answer(optimum.value, None)
        attained = optimum.value_of(optimum.schedule)
        at_most = attained if attained > optimum.value else None
        return Answer(optimum.value, optimum.schedule, at_most, optimum.by)

    def decide(self, line: Instance, due: Sequence[int]) -> answers.Answer[Runs, Argument]:
        """The search's own answer, within what is left of the effort."""
        if (schedule := self._known_schedule(line, due)) is not None:
            return Feasible(schedule)
        answer = decide(line, due, budget := self._budget.part())
        self.meter.spent += budget.spent
        return answer

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        answer = self.decide(instance, due)
        if isinstance(answer, Unknown):
            self.guessed_no.append((instance, due))
        if not isinstance(answer, Feasible):
            return None
        self._schedules.append((instance, answer.schedule))
        self.strain = _total_delay(instance, answer.schedule)
        return answer.schedule


def _total_delay(line: Instance, schedule: Runs) -> int:
    return sum(finishes(schedule)) - sum(train.length for train in line.trains)
