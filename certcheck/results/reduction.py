"""What `reduction` returns."""

from dataclasses import dataclass
from fractions import Fraction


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
