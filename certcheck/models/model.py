"""What a kind of problem must offer, so that the commands can work on it without knowing it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, TypeVar

from certcheck.formats.document import Document, Format
from certcheck.formats.text import Text
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import Problem

if TYPE_CHECKING:
    from certcheck.report.picture.page import Figure
    from certcheck.report.picture.view import View

InstanceT = TypeVar("InstanceT")
ScheduleT = TypeVar("ScheduleT")
ViolationT = TypeVar("ViolationT")

COST = "cost"

Values = Mapping[str, Fraction]
"""By the name of a metric: a `Metric`, or `COST`."""


class Model(ABC, Generic[InstanceT, ScheduleT, ViolationT]):
    """The methods import what they need as they run, since most commands need few of them."""

    name: str
    """As a message says it, such as "a network"."""

    metrics: tuple[str, ...]
    """What a schedule is measured by. The first is the default."""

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

    def annotate(self, document: Document, values: Values) -> Values:
        """Once a file's schedule is found legal, add to its notes or its values."""
        return values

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
