"""What a proof file or a conjecture is made of."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any, Literal

from certcheck.kernel.model import Instance
from certcheck.prover.case import Case
from certcheck.prover.spaces import Cases

_RELATIONS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge, ">": operator.gt}


@dataclass(frozen=True)
class Bound:
    """`value relation bound`, in exact numbers. It bites if `bound` is stronger than `trivial`.

    The largest `ratio` seen is reported. It defaults to value/bound for a lower bound.
    """

    value: int | Fraction
    relation: Literal["<", "<=", ">=", ">"]
    bound: int | Fraction
    _: KW_ONLY
    trivial: int | Fraction | None = None
    about: str = "the value"
    ratio: int | Fraction | None = None

    def __post_init__(self) -> None:
        if self.relation not in _RELATIONS:
            raise ValueError(f"found the relation {self.relation!r}, expected <, <=, >= or >")
        optional = [number for number in (self.trivial, self.ratio) if number is not None]
        for number in (self.value, self.bound, *optional):
            if not isinstance(number, int | Fraction):
                raise TypeError(f"found {number!r} in a Bound, expected an int or a Fraction")


@dataclass(frozen=True)
class Fact:
    """A conclusion that is no inequality. It does not bite if it could not have failed here."""

    holds: bool
    about: str
    _: KW_ONLY
    bites: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.holds, bool):
            raise TypeError(f"found {self.holds!r} in a Fact, expected True or False")


@dataclass(frozen=True)
class Obligation:
    """A step of a proof, in Z3's terms: `then` is true for all values that satisfy `given`."""

    step: str
    given: Sequence[Any]
    then: Any


@dataclass(frozen=True)
class Statement:
    """A conclusion, and the instances to try it on at each depth.

    `hypothesis` returns why an instance is outside it, or None. With `shrink`, a counterexample
    is minimised; turn that off if the conclusion reads `case.parameter`.
    """

    name: str
    conclusion: Callable[[Case], Iterable[Bound | Fact]]
    _: KW_ONLY
    hypothesis: Callable[[Instance], str | None] = lambda _: None
    quick: Sequence[Cases] = (Cases.every(3), Cases.drawn(100))
    full: Sequence[Cases] = (Cases.every(4), Cases.drawn(2_000))
    obligations: Sequence[Obligation] = ()
    expected: Literal["holds", "fails"] = "holds"
    shrink: bool = True

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,99}", self.name):
            raise ValueError(f"found the name {self.name!r}, expected letters, digits and _ - .")
        if self.expected not in ("holds", "fails"):
            raise ValueError(f"found expected={self.expected!r}, expected 'holds' or 'fails'")
        if not all(isinstance(cases, Cases) for cases in (*self.quick, *self.full)):
            raise TypeError("quick and full must be lists of Cases")


def assess(finding: Bound | Fact) -> tuple[str | None, bool, bool, Fraction | None]:
    """How a finding fails (None if it holds), whether it bites, whether it is tight, its ratio."""
    if isinstance(finding, Fact):
        return None if finding.holds else f"false: {finding.about}", finding.bites, False, None
    value, relation, bound = finding.value, finding.relation, finding.bound
    failure = f"{finding.about} is {value}, which is not {relation} {bound}"
    bites = finding.trivial is None or _RELATIONS[relation[0]](bound, finding.trivial)
    ratio = Fraction(value, bound) if relation[0] == ">" and bound > 0 else None
    ratio = ratio if finding.ratio is None else Fraction(finding.ratio)
    return None if _RELATIONS[relation](value, bound) else failure, bites, value == bound, ratio
