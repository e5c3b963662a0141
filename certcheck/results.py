"""What the jobs return, and the errors that they raise."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Literal, NamedTuple


class Verdict(StrEnum):
    """The outcome of a check, in the order of the exit codes."""

    VERIFIED = "verified"
    REFUTED = "refuted"
    MALFORMED = "malformed"
    UNDECIDED = "undecided"
    ERROR = "error"

    @property
    def exit_code(self) -> int:
        """The command's exit code for this verdict."""
        return list(Verdict).index(self)


class Excerpt(NamedTuple):
    """A line of the user's file, shortened if it is long, and a remark on it."""

    line: int
    text: str
    remark: str = ""


@dataclass(frozen=True)
class Problem:
    """One reason why a file is not verified. `better` is a certificate that beats a claim."""

    rule: str
    message: str
    file: str = ""
    line: int | None = None
    column: int | None = None
    trains: tuple[str, ...] = ()
    station: int | None = None
    time: int | None = None
    excerpts: tuple[Excerpt, ...] = ()
    hint: str | None = None
    better: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}{': ' if place else ''}{self.rule}: {self.message}"


class MalformedError(ValueError):
    """Input that is unreadable, ill-formed or past a limit, or output that cannot be written."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


class UndecidedError(Exception):
    """Time or memory ran out before there was anything to return."""


class FaultError(Exception):
    """A fault in certcheck or in a solver, such as a found schedule that the kernel rejects."""


@dataclass(frozen=True)
class ClaimResult:
    """A claim, whether it holds (None if that is open), and who is trusted for the answer."""

    claim: str
    holds: bool | None
    by: str | None


@dataclass(frozen=True)
class CheckResult:
    """The judgement of one file. The metrics are None unless it has a legal schedule."""

    file: str
    verdict: Verdict
    max_stretch: Fraction | None = None
    makespan: int | None = None
    max_delay: int | None = None
    claims: tuple[ClaimResult, ...] = ()
    problems: tuple[Problem, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class SolveResult:
    """Bounds on the optimum. `certificate` attains `upper`; `lower` trusts `by`."""

    status: Literal["optimal", "bounded"]
    objective: str
    lower: Fraction
    upper: Fraction
    by: str
    certificate: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ClassBounds:
    """Section 3's quantities for one class. Bounds are on its makespan, rounded up.

    `segment` is the first station, last station and holes of the poorest segment of size `w`.
    """

    number: int
    trains: int
    lemma3: int
    J: int
    w: int
    h: int
    segment: tuple[int, int, int] | None
    lemma1: int | None = None
    region: tuple[int, int] | None = None
    lemma1_printed: int | None = None
    region_printed: tuple[int, int] | None = None
    grain: int | None = None
    theorem1: int | None = None
    optimum: int | None = None


@dataclass(frozen=True)
class BoundsResult:
    """The classes that have external trains, and the bound on max-stretch that follows."""

    verdict: Verdict
    classes: tuple[ClassBounds, ...]
    max_stretch_lower: Fraction
    max_stretch_optimum: Fraction | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class ChainResult:
    """External `trains` that use one hole in turn. The hole starts at `station`: at time 0, or at
    the exit of the train `internal`. A jump over waiting trains is (step, from, to)."""

    internal: str | None
    station: int
    trains: tuple[str, ...]
    jumps: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True)
class ReductionResult:
    """Both sides of a reduction on one multiset. None stands for undecided in the two flags."""

    numbers: tuple[int, ...]
    partition: tuple[tuple[int, ...], ...] | None
    schedule_exists: bool | None
    agree: bool | None
    target: Fraction
    stations: int
    trains: int
    how: str
    by: str | None
    read_back: tuple[tuple[int, ...], ...] | None
    certificate: str


@dataclass(frozen=True)
class Tally:
    """What one way of checking a statement showed."""

    way: str
    cases: int = 0
    nonvacuous: int = 0
    tight: int = 0
    failed: int = 0
    undecided: int = 0
    outside: int = 0
    worst_ratio: Fraction | None = None


@dataclass(frozen=True)
class ProofResult:
    """A statement's outcome. `certificate` is the minimised witness if it fails."""

    statement: str
    status: Literal["holds", "fails", "undecided"]
    expected: Literal["holds", "fails"]
    cases: int
    nonvacuous: int
    tight: int
    ways: tuple[Tally, ...]
    failed_steps: tuple[str, ...] = ()
    certificate: str | None = None
    notes: tuple[str, ...] = ()
