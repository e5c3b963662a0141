"""What a kind of problem must offer, so that the commands can work on it without knowing it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from certcheck.formats.document import Document, Format
from certcheck.formats.text import Text
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.verdict import Certificate
from certcheck.messages import counted, shorten
from certcheck.options import refuse
from certcheck.outcomes import Problem

if TYPE_CHECKING:
    from certcheck.formats.pictures.page import Figure
    from certcheck.formats.pictures.view import View
    from certcheck.search.answers import Aim, Answer, Bounds, Budget, Infeasible
    from certcheck.search.objective import Objective

InstanceT = TypeVar("InstanceT")
ScheduleT = TypeVar("ScheduleT")
ViolationT = TypeVar("ViolationT")

MAX_PROBLEMS = 10
_SHOWN_WAITS = 5

Values = Mapping[Any, Fraction]
"""By the name of a metric: a `Metric`, or `COST`."""


class Model(ABC, Generic[InstanceT, ScheduleT, ViolationT]):
    """The methods import what they need as they run, since most commands need few of them."""

    name: str
    """As a message says it, such as "a network"."""

    metrics: tuple[str, ...]
    """What a schedule is measured by. The first is the default."""

    formats: tuple[Format, ...]
    """In which its schedules can be written."""

    @property
    def has_certificates(self) -> bool:
        """Whether our own format holds its instances, with their schedules and evidence."""
        return Format.CERTIFICATE in self.formats

    # Read and write

    @abstractmethod
    def train_names(self, instance: InstanceT) -> Sequence[str]:
        """The name of each train."""

    @abstractmethod
    def read(self, text: Text, kind: Format, instance: InstanceT) -> Document:
        """Read a file that was written for the instance, or raise `MalformedError`."""

    @abstractmethod
    def to_displib(
        self, instance: InstanceT, schedule: ScheduleT | None, objective: str
    ) -> list[str]:
        """The text of a DISPLIB problem and, if there is a schedule, of its solution."""

    def to_csv(self, instance: InstanceT, schedule: ScheduleT, file: str = "") -> str:
        """The schedule of that `file` as a timetable, if those are among the model's `formats`."""
        raise refuse(f"{self.name} has no timetables")

    def write(self, certificate: Certificate) -> str:
        """What `solve` has found, in the model's own format. Empty if that cannot hold any."""
        from certcheck.formats.writer import write_certificate

        return write_certificate(certificate)

    # Judge

    @abstractmethod
    def violations(self, instance: InstanceT, schedule: ScheduleT) -> list[ViolationT]:
        """The kernel's verdict: the broken rules, the first fault first."""

    @abstractmethod
    def judge_by_z3(
        self, instance: InstanceT, schedule: ScheduleT, entries: Mapping[int, int] | None
    ) -> Values | list[ViolationT] | str:
        """Z3's own verdict: the values, the first fault, or why it has none."""

    @abstractmethod
    def first_fault(self, violations: list[ViolationT]) -> str:
        """What two engines must agree on. Of faults at one time, each may name a different one."""

    @abstractmethod
    def explain(self, document: Document, violations: list[ViolationT]) -> tuple[Problem, ...]:
        """The first few violations, in the user's terms and with the user's lines."""

    # Measure

    @abstractmethod
    def measure(self, instance: InstanceT, schedule: ScheduleT) -> Values:
        """The values of a legal schedule."""

    @abstractmethod
    def lower_bounds(self, certificate: Certificate) -> tuple[Values | None, dict[int, Flaw]]:
        """What the kernel accepts below each optimum, and the flaws of the evidence by position.

        None stands for evidence that there is no legal schedule at all.
        """

    @abstractmethod
    def explain_value(self, instance: InstanceT, schedule: ScheduleT, metric: str) -> str:
        """For a student: which train sets a legal schedule's value, and where that train waited."""

    def quick_bound(self, instance: InstanceT, metric: str) -> Fraction:
        """A bound on the optimum that needs no solver, and that the kernel has accepted."""
        return Fraction(0)

    def annotate(self, document: Document, values: Values) -> Values:
        """Once a file's schedule is found legal, add to its notes or its values."""
        return values

    # Solve

    @abstractmethod
    def minimise(
        self,
        instance: InstanceT,
        metric: str,
        budget: "Budget",
        start: "Bounds[ScheduleT, Any] | None" = None,
        aim: "Aim | None" = None,
        evidence: bool = False,
    ) -> "Bounds[ScheduleT, Any] | Infeasible[Any]":
        """Bounds no worse than `start`, whose schedule and evidence the kernel has accepted.

        It stops once they settle the `aim`, if there is one. With `evidence`, it tries to turn a
        solver's "no" into a piece of a certificate's. Ctrl-C leaves as `Interrupted(bounds)`.
        """

    def decide(
        self, instance: InstanceT, target: Target, budget: "Budget", likely: bool | None = None
    ) -> "Answer[ScheduleT, Any]":
        """Whether some schedule meets the target. A "no" has evidence, if the budget allows.

        A reduction says whether a "yes" is `likely`, which may change the order of the work.
        """
        from certcheck.search.answers import Infeasible

        found = self.minimise(instance, target.metric, budget, aim=target, evidence=True)
        return found if isinstance(found, Infeasible) else found.answer(target)

    def first_bounds(self, instance: InstanceT, metric: str) -> "Bounds[ScheduleT, Any]":
        """What is known before any search: no schedule beats trains that never wait."""
        from certcheck.search.answers import Bounds

        lower, _ = self.lower_bounds(Certificate(instance))
        return Bounds(lower[metric] if lower else Fraction(0))

    def posed(self, certificate: Certificate, metric: str) -> Certificate:
        """The same, in the model whose search minimises this metric."""
        return certificate

    # Draw

    @abstractmethod
    def draw(self, document: Document, violations: list[ViolationT], view: "View") -> "Figure":
        """The file's schedule, with its violations marked, or its instance if it has none."""

    # What follows from the above

    def examine(self, instance: InstanceT, schedule: ScheduleT) -> Values | list[ViolationT]:
        """What an illegal schedule breaks, or the values of a legal one."""
        return self.violations(instance, schedule) or self.measure(instance, schedule)

    def problems(self, document: Document) -> tuple[Problem, ...]:
        """The rules that the file's schedule breaks, if it has one."""
        instance, schedule, *_ = document.certificate
        found = [] if schedule is None else self.violations(instance, schedule)
        return self.explain(document, found) if found else ()


class CaseModel(Model[InstanceT, ScheduleT, ViolationT]):
    """A model that conjectures and reductions work on too. It has each `Metric`, so a target is a
    deadline for each train. A violation is a time, a place, a rule and some trains."""

    metrics: tuple[str, ...] = tuple(Metric)

    @abstractmethod
    def size(self, instance: InstanceT) -> int:
        """N, by which cases are ordered and reported."""

    @abstractmethod
    def places(self, instance: InstanceT) -> object:
        """All of the instance but its trains."""

    @abstractmethod
    def places_in_words(self, instance: InstanceT) -> str:
        """The same in a few words, for a message."""

    @abstractmethod
    def place_name(self, instance: InstanceT, place: int) -> str:
        """That of a violation's place."""

    @abstractmethod
    def finishes(self, schedule: ScheduleT) -> list[int]:
        """The time at which each train of a legal schedule finishes."""

    @abstractmethod
    def unhindered(self, instance: InstanceT, metric: Metric) -> Fraction:
        """The value if no train ever waited. No schedule does better."""

    @abstractmethod
    def deadlines(self, instance: InstanceT, target: Target) -> list[int]:
        """The last time at which each train may finish within the target."""

    @abstractmethod
    def objective(self, instance: InstanceT, metric: Metric) -> "Objective":
        """A metric as the search takes it."""

    @abstractmethod
    def meet(
        self, instance: InstanceT, due: Sequence[int], budget: "Budget"
    ) -> "Answer[ScheduleT, Any]":
        """Whether each train can finish by its own deadline."""


def delay_in_words(name: str, metric: str, least: int, waits: Sequence[tuple[str, int]]) -> str:
    """For `explain_value`: the train needs `least` without its `waits`, each a place and a time."""
    sets = f"Train {shorten(name)} sets the {metric}."
    if not waits:
        return f"{sets} It never waits, so no schedule does better."
    longest = sorted(waits, key=lambda wait: -wait[1])[:_SHOWN_WAITS]
    places = [f"{time} at {place}" for place, time in waits if (place, time) in longest]
    if unshown := len(waits) - len(places):
        places.append(f"the rest at {counted(unshown, 'other place')}")
    waited = f"it waits {sum(time for _, time in waits)} more: {', '.join(places)}"
    return f"{sets} Its journey needs {counted(least, 'step')}, and {waited}."
