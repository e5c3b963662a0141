"""What a search may spend, and what it answers. Nothing here knows a model.

`S` is a model's schedule, and `E` its evidence that no schedule meets some deadlines.
"""

import math
import time
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from certcheck.kernel.metrics import Metric, Target
from certcheck.options import Progress, silent
from certcheck.workers.pool import OUT_OF_TIME, Inline, Runner

S = TypeVar("S")
E = TypeVar("E")

INTERRUPTED = "interrupted"  # the `reason` of the bounds that Ctrl-C leaves


@dataclass(frozen=True)
class Feasible(Generic[S]):
    """The kernel has seen that this schedule is legal, and meets the deadlines."""

    schedule: S


@dataclass(frozen=True)
class Infeasible(Generic[E]):
    """No schedule meets the deadlines, on the word of `by`: the kernel, or the solver named."""

    evidence: E | None
    by: str = "kernel"
    note: str = ""  # for the user, such as which trains deadlock


@dataclass(frozen=True)
class Unknown:
    """The search has stopped without an answer."""

    reason: str


Answer: TypeAlias = Feasible[S] | Infeasible[E] | Unknown


class AnySchedule(NamedTuple):
    """The target that every legal schedule meets."""

    metric: Metric
    value: None = None
    strict: bool = False


Aim: TypeAlias = Target | AnySchedule


@dataclass(frozen=True)
class Bounds(Generic[S, E]):
    """`lower` <= the optimum <= `upper`, which `schedule` attains, if one is known.

    `by` is trusted for `lower`. `evidence` shows the kernel that no schedule is below `proved`,
    which may be less. `reason` says why the search stopped short.
    """

    lower: Fraction
    upper: Fraction | None = None
    schedule: S | None = None
    by: str = "kernel"
    evidence: E | None = None
    proved: Fraction | None = None
    reason: str = ""

    @property
    def is_closed(self) -> bool:
        """Whether the schedule is optimal."""
        return self.lower == self.upper

    def answer(self, aim: Aim) -> Answer[S, E]:
        """What follows for whether some schedule meets the aim."""
        if self._meets(aim, self.upper) and self.schedule is not None:
            return Feasible(self.schedule)
        if self._meets(aim, self.lower):
            return Unknown(self.reason)
        return Infeasible(self.evidence, self.by)

    def settles(self, aim: Aim) -> bool:
        """Whether it follows that some schedule meets the aim, or that none does."""
        return self._meets(aim, self.upper) or not self._meets(aim, self.lower)

    @staticmethod
    def _meets(aim: Aim, value: Fraction | None) -> bool:
        if value is None or aim.value is None:
            return value is not None
        return value < aim.value if aim.strict else value <= aim.value

    def merged(self, other: "Bounds[S, E]") -> "Bounds[S, E]":
        """What follows from both. Where they are equally good, these stand."""
        best = replace(self, reason=other.reason or self.reason)
        if other.lower > self.lower:
            best = replace(best, lower=other.lower, by=other.by)
        if other.upper is not None and (self.upper is None or other.upper < self.upper):
            best = replace(best, upper=other.upper, schedule=other.schedule)
        if other.proved is not None and (self.proved is None or other.proved > self.proved):
            best = replace(best, proved=other.proved, evidence=other.evidence)
        return replace(best, by="kernel") if best.proved == best.lower else best


@dataclass
class Budget:
    """A search ends at the monotonic time `until`, or once it has `spent` its `work`.

    With `work` and no `until` it reads no clock, and so gives the same answer on any machine.
    A `quick` search ends as soon as its cheap methods fail. Long tasks go to the `runner`, and
    questions in clauses to the `solver`.

    >>> budget = Budget(work=100)
    >>> budget.part(work=30).afford(20), budget.afford(90), budget.spent
    (True, False, 20)
    """

    until: float = math.inf
    runner: Runner = field(default_factory=Inline)
    work: int | None = None
    quick: bool = False
    solver: str = "auto"
    seed: int = 0
    progress: Progress = silent
    spent: int = 0
    whole: "Budget | None" = None  # of which this is a part

    @property
    def seconds_left(self) -> float:
        """The time to `until`, which may be infinite, and is never negative."""
        return max(0.0, self.until - time.monotonic())

    @property
    def exhausted(self) -> Unknown | None:
        """The answer to give if nothing is left."""
        if self.work is not None and self.spent >= self.work:
            return OUT_OF_WORK
        return None if self.seconds_left else Unknown(OUT_OF_TIME.why)

    def spend(self, work: int) -> None:
        """Count work that is done in any case."""
        self.spent += work
        if self.whole:
            self.whole.spend(work)

    def afford(self, work: int) -> bool:
        """Count work that is about to be done, or return False if too little is left for it."""
        if not self.seconds_left or (self.work is not None and self.spent + work > self.work):
            return False
        self.spend(work)
        return True

    def part(self, work: int | None = None, share: float = 1) -> "Budget":
        """At most this much work, and this share of what is left. What it spends counts here."""
        if self.work is not None:
            left = int(max(0, self.work - self.spent) * share)
            work = left if work is None else min(work, left)
        until = time.monotonic() + self.seconds_left * share if share < 1 else self.until
        return replace(self, until=until, work=work, spent=0, whole=self)


OUT_OF_WORK = Unknown("the effort is spent")
