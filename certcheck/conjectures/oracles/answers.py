"""Who answers a case's questions: Z3 against the clock, or a search that counts its work."""

import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol

from certcheck.conjectures.oracles.descent import Descent
from certcheck.conjectures.oracles.effort import GUESS, WORK, Effort, Meter
from certcheck.conjectures.oracles.planner import Planner, late
from certcheck.kernel.metrics import Metric, Target, deadlines, unhindered
from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import UndecidedError
from certcheck.paper import optima
from certcheck.search.dispatch import Plan, value_of
from certcheck.search.plans import realise, upstream_first
from certcheck.search.portfolio import Search
from certcheck.search.windows import Stuck
from certcheck.workers.pool import Inline

SECONDS = 120  # for one question to Z3


class Answer(NamedTuple):
    """An optimum, and a schedule that attains it. A guess has no schedule.

    With `at_most`, the optimum is only known to lie from `value` to that, the schedule's value.
    """

    value: Fraction
    schedule: Runs | None
    at_most: Fraction | None = None


class Oracle(Protocol):
    """The three questions about an instance."""

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        """The least value of the metric."""

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        """The least time by which the external trains of class i can finish."""

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        """A schedule within the deadlines, if there is one."""


class Thorough:
    """Z3, unless a schedule and the kernel's count settle the question at once.

    It never guesses: a question that it cannot settle in time is undecided.
    """

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        if (quick := Metered(GUESS, Meter()).optimum(instance, metric)).schedule is not None:
            return quick
        search = Search(instance, metric, Inline(), "z3")
        search.optimise(time.monotonic() + SECONDS)
        if search.lower < search.upper:
            raise UndecidedError(search.why)
        return Answer(search.upper, search.schedule())

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        if (quick := Metered(GUESS, Meter()).class_optimum(instance, i)).schedule is not None:
            return quick
        optimum, schedule = optima.class_optimum(instance, i, SECONDS)
        return Answer(Fraction(optimum), schedule)

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        return optima.meet(instance, due, time.monotonic() + SECONDS)


class _Question(NamedTuple):
    line: Instance
    due: list[int]


class Metered:
    """Answers within an effort. Where that runs out, the best schedule found is taken for the best
    there is. `strain` is the sum of all delays in the last schedule found."""

    def __init__(self, effort: Effort, meter: Meter) -> None:
        self.planner, self.meter = Planner(effort, meter), meter
        self.descents: dict[tuple[Instance, Metric | int], Descent] = {}
        self.guessed_no: list[_Question] = []  # those to which `meet` said None without knowing
        self._met: list[tuple[Instance, Plan]] = []  # each plan that `meet` found, with its line
        self.strain = 0

    @property
    def guesses(self) -> list[Descent]:
        """The optima that were guessed."""
        return [descent for descent in self.descents.values() if not descent.sure]

    @property
    def guessed(self) -> bool:
        """Whether any answer may be wrong."""
        return bool(self.guessed_no or self.guesses)

    def reconcile(self) -> bool:
        """Correct each guess that the plan for another question beats. True if there was one."""
        corrected = any(self._known_plan(question) for question in self.guessed_no)
        for descent in self.guesses:
            best = min(self._plans(descent.line), key=descent.worth)
            if descent.worth(best) < descent.value:
                descent.take(best)
                corrected = True
        if corrected:
            self.guessed_no = []  # the conclusion runs again, and asks those that still matter
        return corrected

    def _plans(self, line: Instance) -> list[Plan]:
        best = ((descent.line, descent.plan) for descent in self.descents.values())
        return [plan for its_line, plan in (*best, *self._met) if its_line == line]

    def _known_plan(self, question: _Question) -> Plan | None:
        in_time = (plan for plan in self._plans(question.line) if not late(plan, question.due))
        return next(in_time, None)

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        line, least = upstream_first(instance), unhindered(instance, metric)
        if not line.trains:
            return Answer(least, ())
        descent = Descent(
            line,
            least,
            lambda plan: value_of(line.trains, plan, metric),
            lambda value: deadlines(Target(metric, value, strict=True), line.trains),
        )
        return self._answer(
            (instance, metric), descent, lambda value: deadlines(Target(metric, value), line.trains)
        )

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        line = upstream_first(optima.one_class(instance, i))
        members = [n for n, train in enumerate(line.trains) if train.external]
        descent = Descent(
            line,
            Fraction(max(line.trains[n].length for n in members)),
            lambda plan: Fraction(max(plan.finishes[n] for n in members)),
            lambda value: optima.class_deadlines(line, int(value) - 1),
        )
        return self._answer(
            (instance, i), descent, lambda value: optima.class_deadlines(line, int(value))
        )

    def _answer(
        self,
        question: tuple[Instance, Metric | int],
        fresh: Descent,
        within: Callable[[Fraction], list[int]],
    ) -> Answer:
        if (descent := self.descents.setdefault(question, fresh)) is fresh:
            descent.run(self.planner)
        self.strain = _strain(descent.line, descent.plan)
        if not descent.sure:
            return Answer(descent.value, None)
        instance, _ = question
        attained = descent.worth(descent.plan)
        schedule = self._checked(instance, descent.line, descent.plan, within(attained))
        return Answer(descent.value, schedule, None if attained == descent.value else attained)

    def meet(self, instance: Instance, due: Sequence[int]) -> Runs | None:
        line, by_train = upstream_first(instance), dict(zip(instance.trains, due, strict=True))
        question = _Question(line, [by_train[train] for train in line.trains])
        found = self._known_plan(question) or self.planner.plan(*question)
        if isinstance(found, Stuck):
            self.guessed_no.append(question)
        if not isinstance(found, Plan):
            return None
        self._met.append((line, found))
        self.strain = _strain(line, found)
        return self._checked(instance, line, found, question.due)

    def _checked(self, instance: Instance, line: Instance, plan: Plan, due: list[int]) -> Runs:
        """The instance's schedule from a plan for `line`, which the kernel has seen."""
        self.meter.spent += WORK.kernel * len(line.trains)
        schedule = realise(line, line, plan.entries)
        optima.confirm_in_time(line, schedule, due)
        return optima.with_the_others(instance, line, schedule) if schedule else ()


def _strain(line: Instance, plan: Plan) -> int:
    return sum(plan.finishes) - sum(train.length for train in line.trains)
