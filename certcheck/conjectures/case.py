"""One instance under test, and the true answers that a conclusion may ask for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import Any, NamedTuple, TypeVar

from certcheck.conjectures.oracles.answers import Answer, Oracle, Thorough
from certcheck.formats.writer import quoted
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import IllFormedError, Instance, Runs, Train
from certcheck.kernel.verdict import Certificate, examine
from certcheck.outcomes import UndecidedError
from certcheck.paper.classes import ClassBounds, class_bounds, external_classes
from certcheck.schedule import Schedule, kernel_form

Output = TypeVar("Output")

# Set during a trial: its case. One that the conclusion makes shares that one's oracle and budget.
_current: ContextVar["Case | None"] = ContextVar("case", default=None)


class AlgorithmError(Exception):
    """An algorithm under test gave no legal schedule. That makes the instance a counterexample."""


class Shown(NamedTuple):
    """A schedule behind an answer. `given` marks one that the conclusion handed in."""

    schedule: Runs
    value: Fraction | None = None
    remark: str | None = None
    given: bool = False


@dataclass
class Transcript:
    """What a conclusion has asked of a case, from which a counterexample's file is made."""

    optima: dict[Metric, Answer] = field(default_factory=dict)
    class_optima: dict[int, Answer] = field(default_factory=dict)
    unmet: list[list[int]] = field(default_factory=list)  # deadlines that no schedule meets
    shown: list[Shown] = field(default_factory=list)
    illegal: Runs | None = None  # a schedule that the conclusion handed in
    certificate: Certificate | None = None
    read_parameter: bool = False
    others: list["Case"] = field(default_factory=list)  # the cases that the conclusion made


class Case:
    """`instance`, made from `parameter`. A question left undecided ends the case as undecided."""

    def __init__(self, instance: Instance, parameter: Any = None) -> None:
        if not isinstance(instance, Instance):
            raise TypeError(f"found {type(instance).__name__} as a case, expected an Instance")
        self.instance, self._parameter = instance, parameter
        self._oracle: Oracle = Thorough()
        self._transcript = Transcript()
        if outer := _current.get():
            self._oracle = outer._oracle
            outer._transcript.others.append(self)

    @property
    def parameter(self) -> Any:
        """What `Cases.of` made the instance from. A case that reads it is not minimised."""
        self._transcript.read_parameter = True
        return self._parameter

    @cached_property
    def classes(self) -> tuple[ClassBounds, ...]:
        """Section 3's bounds for each class that has external trains."""
        return class_bounds(self.instance)

    def optimum(self, metric: str = "max-stretch") -> Fraction:
        """The least max-stretch, makespan or max-delay of any schedule."""
        key, known = _metric(metric), self._transcript.optima
        if key not in known:
            known[key] = self._oracle.optimum(self.instance, key)
        return self._answer(known[key])

    def class_optimum(self, number: int) -> int:
        """F*_i: the least time by which the class's external trains can all finish."""
        known = self._transcript.class_optima
        if number not in known:
            if number not in external_classes(self.instance):
                raise ValueError(f"the instance has no external train of class {number!r}")
            known[number] = self._oracle.class_optimum(self.instance, number)
        finish = known[number].at_most or known[number].value
        remark = f"Here the external trains of class {number} finish by time {finish}."
        return int(self._answer(known[number], remark))

    def _answer(self, answer: Answer, remark: str | None = None) -> Fraction:
        if answer.schedule is not None:
            self._transcript.shown.append(Shown(answer.schedule, answer.value, remark))
        return answer.value

    def can_meet(self, deadline: Callable[[Train], int]) -> bool:
        """Whether some schedule has each train finish by its deadline."""
        deadlines = [_whole(deadline(train)) for train in self.instance.trains]
        schedule = self._oracle.meet(self.instance, deadlines)
        if schedule is None:
            self._transcript.unmet.append(deadlines)
        else:
            self._transcript.shown.append(
                Shown(schedule, remark="This schedule meets the deadlines.")
            )
        return schedule is not None

    def run(self, algorithm: Callable[..., Output], *arguments: Any) -> Output:
        """`algorithm(instance, *arguments)`. If it raises, the instance is a counterexample."""
        try:
            return algorithm(self.instance, *arguments)
        except (UndecidedError, MemoryError):
            raise
        except Exception as error:
            name = getattr(algorithm, "__name__", "the algorithm")
            raise AlgorithmError(f"{name} breaks: {type(error).__name__}: {error}") from error

    def value(self, schedule: Schedule | Runs, metric: str = "max-stretch") -> Fraction:
        """The value of a schedule. If that is illegal, the instance is a counterexample."""
        key, trains = _metric(metric), self.instance.trains
        runs = kernel_form(self.instance, schedule)
        try:
            found = examine(self.instance, runs)
        except IllFormedError as error:
            self._transcript.illegal = runs
            raise AlgorithmError(f"the schedule is illegal: {error}") from None
        if isinstance(found, list):
            self._transcript.illegal, first = runs, found[0]
            names = " and ".join(quoted(trains[i].name) for i in first.trains)
            place = f"at station {first.station} at time {first.time}"
            raise AlgorithmError(f"the schedule is illegal: {first.rule}: {names}, {place}")
        self._transcript.shown.append(Shown(runs, found[key], given=True))
        return found[key]


def _metric(name: str) -> Metric:
    if name not in list(Metric):
        raise ValueError(f"found the metric {name!r}, expected one of {', '.join(Metric)}")
    return Metric(name)


def _whole(deadline: object) -> int:
    if not isinstance(deadline, int | Fraction):
        raise TypeError(f"found the deadline {deadline!r}, expected an int or a Fraction")
    return floor(deadline)


@contextmanager
def on_trial(case: Case, oracle: Oracle) -> Iterator[None]:
    """A block in which the oracle answers for this case, and for any that is made meanwhile."""
    case._oracle, token = oracle, _current.set(case)
    try:
        yield
    finally:
        _current.reset(token)


def transcript(case: Case) -> Transcript:
    """What the case has been asked so far."""
    return case._transcript


def show(case: Case, certificate: Certificate) -> None:
    """Make this certificate the case's witness."""
    transcript(case).certificate = certificate


def best_schedule(case: Case, objective: Metric | int) -> Runs | None:
    """The schedule behind the optimum of a metric or of a class, if the case has one."""
    if isinstance(objective, Metric):
        case.optimum(objective)
        return case._transcript.optima[objective].schedule
    case.class_optimum(objective)
    return case._transcript.class_optima[objective].schedule
