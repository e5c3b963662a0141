"""What `reduction` and `check_reduction` return."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certcheck.outcomes import Problem, Verdict


@dataclass(frozen=True)
class WeightGroup:
    """The external trains that have one weight."""

    weight: int
    trains: tuple[str, ...]


@dataclass(frozen=True)
class ReductionResult:
    """Both sides of a reduction on one source. It is true only if its verdict is `verified`.

    None stands for undecided in the two flags. `agree` speaks of the construction alone, and
    `problems` of the other functions. `partition` is the source's solution, whatever the source
    problem. A source whose own side ran out of time has no target, stations or trains.
    `missed` says why what `forward` gave misses the target, and `forward_certificate` holds it.
    """

    numbers: tuple[int, ...] | None
    partition: Any
    schedule_exists: bool | None
    agree: bool | None
    target: Fraction | None
    stations: int | None
    trains: int | None
    how: str
    by: str | None
    read_back: Any
    certificate: str = field(repr=False)
    source: str = ""
    source_problem: str | None = None
    metric: str | None = None
    weights: tuple[WeightGroup, ...] = field(default=(), repr=False)
    proof: tuple[str, ...] = field(default=(), repr=False)
    problems: tuple[Problem, ...] = ()
    unchecked: str | None = None
    notes: tuple[str, ...] = ()
    network: bool = False
    missed: str | None = None
    forward_certificate: str = field(default="", repr=False)

    @property
    def verdict(self) -> Verdict:
        """`verified` if the sides agree and each map that was given has done its job."""
        if self.problems:
            return Verdict.REFUTED
        if self.agree and self.unchecked:
            return Verdict.UNDECIDED
        return Verdict.of(self.agree)

    def __bool__(self) -> bool:
        return self.verdict is Verdict.VERIFIED


class ReductionResults(tuple[ReductionResult, ...]):
    """A result for each source. It is true only if it has results, and each of them is true."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)
