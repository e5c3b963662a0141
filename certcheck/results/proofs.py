"""What `prove` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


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
