"""One instance under test, and the true answers that a conclusion may ask for."""

import time
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Any

from certcheck.kernel.claims import Claim
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Schedule, Train
from certcheck.kernel.verdict import Certificate
from certcheck.processes.workers import Inline
from certcheck.results.bounds import ClassBounds
from certcheck.results.outcomes import UndecidedError
from certcheck.search.portfolio import Search, confirm
from certcheck.theory.classes import class_bounds
from certcheck.theory.optima import class_optimum, meet
from certcheck.theory.schedules import algorithm2

SECONDS = 120  # for one question to the solver


class Case:
    """`instance`, made from `parameter`. A question left undecided ends the case as undecided."""

    def __init__(self, instance: Instance, parameter: Any = None) -> None:
        self.instance, self.parameter = instance, parameter
        self._optima: dict[Metric, Fraction] = {}
        self._class_optima: dict[int, tuple[int, Schedule]] = {}
        self._shown: Certificate | None = None

    @cached_property
    def classes(self) -> tuple[ClassBounds, ...]:
        """Section 3's bounds for each class that has external trains."""
        return class_bounds(self.instance)

    def optimum(self, metric: str = "max-stretch") -> Fraction:
        """The least max-stretch, makespan or max-delay of any schedule, by Z3."""
        if (key := Metric(metric)) not in self._optima:
            search = Search(self.instance, key, Inline(), "z3")
            search.optimise(time.monotonic() + SECONDS)
            if search.lower < search.upper:
                raise UndecidedError(search.why)
            self._optima[key] = search.upper
            self._shown = Certificate(self.instance, search.schedule())
        return self._optima[key]

    def class_optimum(self, number: int) -> int:
        """F*_i: the least time by which the class's external trains can all finish, by Z3."""
        if number not in self._class_optima:
            self._class_optima[number] = class_optimum(self.instance, number, SECONDS)
        optimum, schedule = self._class_optima[number]
        self._shown = Certificate(self.instance, schedule)
        return optimum

    def can_meet(self, deadline: Callable[[Train], int]) -> bool:
        """Whether some schedule has each train finish by its deadline, by Z3."""
        deadlines = [deadline(train) for train in self.instance.trains]
        schedule = meet(self.instance, deadlines, time.monotonic() + SECONDS)
        if schedule is not None:
            self._shown = Certificate(self.instance, schedule)
        return schedule is not None

    def value(self, schedule: Schedule, metric: str = "max-stretch") -> Fraction:
        """The value of a schedule, which the kernel must find legal. It becomes the witness."""
        self._shown = Certificate(self.instance, schedule)
        return confirm(self.instance, schedule)[Metric(metric)]


def show(case: Case, certificate: Certificate) -> None:
    """Make this certificate the case's witness."""
    case._shown = certificate


def witness(case: Case) -> Certificate:
    """The schedule that the case last saw, with its values and the optima that were asked for."""
    instance, schedule, claims, _ = case._shown or Certificate(case.instance)
    if not claims:
        schedule = algorithm2(instance).schedule if schedule is None else schedule
        values = confirm(instance, schedule).items()
        claims = tuple(Claim("schedule", metric, "=", value) for metric, value in values)
    best = tuple(Claim("best", metric, "=", value) for metric, value in case._optima.items())
    return Certificate(instance, schedule, claims + best * (instance == case.instance))
