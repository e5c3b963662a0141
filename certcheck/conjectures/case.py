"""One instance under test, and the true answers that a conclusion may ask for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import Any, NamedTuple, TypeVar

from certcheck.conjectures.oracles import CaseOracle, NoScheduleError, OptimumAnswer, Thorough
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import IllFormedError, Instance, Runs
from certcheck.kernel.network import MAX_TIME, Network
from certcheck.kernel.verdict import Certificate
from certcheck.models.instances import CaseInstance, values_or_fault
from certcheck.options import metric_named
from certcheck.outcomes import UndecidedError
from certcheck.paper.classes import ClassBounds, class_bounds, external_classes
from certcheck.schedule import Schedule, kernel_form
from certcheck.search.answers import Feasible

Output = TypeVar("Output")

# Set during a trial: its case. One that the conclusion makes shares that one's oracle and budget.
_current: ContextVar["Case | None"] = ContextVar("case", default=None)


class AlgorithmError(Exception):
    """An algorithm under test gave no legal schedule. That makes the instance a counterexample."""


class ShownSchedule(NamedTuple):
    """A schedule behind an answer. `given` marks one that the conclusion handed in."""

    schedule: Any
    value: Fraction | None = None
    remark: str | None = None
    given: bool = False


@dataclass
class Transcript:
    """What a conclusion has asked of a case, from which a counterexample's file is made."""

    optima: dict[Metric, OptimumAnswer] = field(default_factory=dict)
    class_optima: dict[int, OptimumAnswer] = field(default_factory=dict)
    unmet: list[list[int]] = field(default_factory=list)  # deadlines that no schedule meets
    shown: list[ShownSchedule] = field(default_factory=list)
    illegal: Any = None  # a schedule that the conclusion handed in
    certificate: Certificate | None = None
    read_parameter: bool = False
    others: list["Case"] = field(default_factory=list)  # the cases that the conclusion made


class Case:
    """`instance`, made from `parameter`. A question left undecided ends the case as undecided.

    >>> from certcheck import Train
    >>> line = Instance(1, [Train("A", 0, 1), Train("B", 1, 1, external=True)])
    >>> print(Case(line).optimum("max-delay"), Case(line.network(holds=2)).optimum("max-delay"))
    1 0
    """

    def __init__(self, instance: CaseInstance, parameter: Any = None) -> None:
        if not isinstance(instance, Instance | Network):
            kind = type(instance).__name__
            raise TypeError(f"found {kind} as a case, expected an Instance or a Network")
        self.instance: Any = instance  # a conclusion knows which of the two its cases are
        self._parameter = parameter
        self._oracle: CaseOracle = Thorough()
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
        return class_bounds(self._in_comb())

    def optimum(self, metric: str = "max-stretch") -> Fraction:
        """The least max-stretch, makespan or max-delay of any schedule."""
        key, known = metric_named(metric), self._transcript.optima
        if key not in known:
            known[key] = self._oracle.optimum(self.instance, key)
        return self._answer(known[key])

    def class_optimum(self, number: int) -> int:
        """F*_i: the least time by which the class's external trains can all finish."""
        known = self._transcript.class_optima
        if number not in known:
            if number not in external_classes(self._in_comb()):
                raise ValueError(f"the instance has no external train of class {number!r}")
            known[number] = self._oracle.class_optimum(self.instance, number)
        finish = known[number].at_most or known[number].value
        remark = f"Here the external trains of class {number} finish by time {finish}."
        return int(self._answer(known[number], remark))

    def _in_comb(self) -> Instance:
        if not isinstance(self.instance, Instance):
            raise TypeError("only an in-comb has classes, and this case is a network")
        return self.instance

    def _answer(self, answer: OptimumAnswer, remark: str | None = None) -> Fraction:
        if answer.schedule is not None:
            self._transcript.shown.append(ShownSchedule(answer.schedule, answer.value, remark))
        return answer.value

    def can_meet(self, deadline: Callable[[Any], int]) -> bool:
        """Whether some schedule has each train finish by its deadline."""
        deadlines = [_whole(deadline(train)) for train in self.instance.trains]
        answer = self._oracle.meet(self.instance, deadlines)
        if not isinstance(answer, Feasible):
            self._transcript.unmet.append(deadlines)
            return False
        remark = "This schedule meets the deadlines."
        self._transcript.shown.append(ShownSchedule(answer.schedule, remark=remark))
        return True

    def run(self, algorithm: Callable[..., Output], *arguments: Any) -> Output:
        """`algorithm(instance, *arguments)`. If it raises, the instance is a counterexample."""
        try:
            return algorithm(self.instance, *arguments)
        except (UndecidedError, NoScheduleError, MemoryError):
            raise
        except Exception as error:
            self._need_a_schedule()
            name = getattr(algorithm, "__name__", "the algorithm")
            raise AlgorithmError(f"{name} breaks: {type(error).__name__}: {error}") from error

    def value(self, schedule: Schedule | Runs, metric: str = "max-stretch") -> Fraction:
        """The value of a schedule. If that is illegal, the instance is a counterexample."""
        key, moves = metric_named(metric), kernel_form(self.instance, schedule)
        try:
            found = values_or_fault(self.instance, moves)
        except IllFormedError as error:
            found = str(error)
        if isinstance(found, str):
            self._need_a_schedule()
            self._transcript.illegal = moves
            raise AlgorithmError(f"the schedule is illegal: {found}")
        self._transcript.shown.append(ShownSchedule(moves, found[key], given=True))
        return found[key]

    def _need_a_schedule(self) -> None:
        """No algorithm is to blame on a network that has no legal schedule."""
        if isinstance(self.instance, Network):
            whenever = [MAX_TIME] * len(self.instance.trains)
            if not isinstance(self._oracle.meet(self.instance, whenever), Feasible):
                raise NoScheduleError


def _whole(deadline: object) -> int:
    if not isinstance(deadline, int | Fraction):
        raise TypeError(f"found the deadline {deadline!r}, expected an int or a Fraction")
    return floor(deadline)


@contextmanager
def on_trial(case: Case, oracle: CaseOracle) -> Iterator[None]:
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


def best_schedule(case: Case, objective: Metric | int) -> Any:
    """The schedule behind the optimum of a metric or of a class, if the case has one."""
    if isinstance(objective, Metric):
        case.optimum(objective)
        return case._transcript.optima[objective].schedule
    case.class_optimum(objective)
    return case._transcript.class_optima[objective].schedule
