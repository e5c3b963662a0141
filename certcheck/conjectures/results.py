"""What `prove` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Tally:
    """What one way of checking a statement showed. Each instance counts once in a whole sweep.

    `repeated` ones had been counted before. `estimated` ones were tried in a hunt with optima that
    were guessed. Neither are `cases`. `stations` are the sizes of the smallest and largest case.
    `worst_bound` says which bound has the `worst_ratio`, and `witness` is its certificate.
    """

    way: str
    cases: int = 0
    nonvacuous: int = 0
    tight: int = 0
    failed: int = 0
    undecided: int = 0
    outside: int = 0
    worst_ratio: Fraction | None = None
    estimated: int = 0
    repeated: int = 0
    stations: tuple[int, int] | None = None
    worst_bound: str | None = None
    witness: str | None = None


@dataclass(frozen=True)
class ProofResult:
    """A statement's outcome, which is true if it is the one expected.

    `certificate` is the counterexample if it fails, and `parameter` that of the family's member at
    which it did. `scope` is `all` only if the whole statement is proved for every instance.
    `other_certificates` show the instances that the conclusion made itself, if it rests on those.
    """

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
    scope: Literal["all", "tested"] = "tested"
    proved: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    repair: str | None = None
    parameter: str | None = None
    other_certificates: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.status == self.expected
