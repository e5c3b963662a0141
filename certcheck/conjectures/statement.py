"""What a proof file or a conjecture is made of."""

import operator
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import partial
from types import FunctionType
from typing import Any, Literal

from certcheck.conjectures.case import Case
from certcheck.conjectures.source_checks import callers_file, check_source
from certcheck.conjectures.spaces import Cases, are_networks
from certcheck.workers.registry import register, withdraw

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}
QUICK = (Cases.every(3), Cases.hunt())
FULL = (Cases.every(4), Cases.hunt(), Cases.hunt(stations=96, effort=600))


@dataclass(frozen=True)
class Bound:
    """`value relation bound`, in exact numbers. It bites if `bound` is stronger than `trivial`.

    The largest `ratio` seen is reported. It defaults to value/bound for a lower bound.
    """

    value: int | Fraction
    relation: Literal["<", "<=", "=", ">=", ">"]
    bound: int | Fraction
    _: KW_ONLY
    trivial: int | Fraction | None = None
    about: str = "the value"
    ratio: int | Fraction | None = None

    def __post_init__(self) -> None:
        if self.relation not in _RELATIONS:
            raise ValueError(f"found the relation {self.relation!r}, expected <, <=, =, >= or >")
        optional = [number for number in (self.trivial, self.ratio) if number is not None]
        for number in (self.value, self.bound, *optional):
            if not isinstance(number, int | Fraction):
                raise TypeError(f"found {number!r} in a Bound, expected an int or a Fraction")

    def __bool__(self) -> bool:
        return bool(_RELATIONS[self.relation](self.value, self.bound))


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

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True)
class Obligation:
    """A step of a proof, in Z3's terms: `then` is true for all values that satisfy `given`."""

    step: str
    given: Sequence[Any]
    then: Any

    def __post_init__(self) -> None:
        import z3

        check_source(callers_file())
        given = [self.given] if z3.is_expr(self.given) else self.given
        object.__setattr__(self, "given", tuple(given))
        for term in (*self.given, self.then):
            if term is True:  # a plain False is not refused here: no step passes with one
                raise TypeError(
                    f"found a plain Python True in the step {self.step!r}, expected a Z3 formula;"
                    " write z3.Not, z3.And and z3.Or for not, and and or"
                )
            if term is not False and not z3.is_bool(term):
                raise TypeError(f"found {term!r} in the step {self.step!r}, expected a Z3 formula")


@dataclass(frozen=True)
class Statement:
    """A conclusion and the instances to try it on at each depth, or obligations, or a proof.

    `hypothesis` returns why an instance is outside it, or None. Without `shrink`, the statement is
    about its own instances alone. `repair` says how it differs from the statement as published.
    `proof` is a function that returns a theorem of `certcheck.logic`.
    """

    name: str
    conclusion: Callable[[Case], Iterable[Bound | Fact]] | None = None
    _: KW_ONLY
    hypothesis: Callable[[Any], str | None] = lambda _: None
    quick: Sequence[Cases] = QUICK
    full: Sequence[Cases] = FULL
    obligations: Sequence[Obligation] = ()
    expected: Literal["holds", "fails"] = "holds"
    shrink: bool = True
    repair: str | None = None
    proof: Callable[[], object] | None = None
    # Its name and number in the registry. `dataclasses.replace` hands them on to the new statement.
    _registered: tuple[str, int] | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,99}", self.name):
            raise ValueError(f"found the name {self.name!r}, expected letters, digits and _ - .")
        if self.expected not in ("holds", "fails"):
            raise ValueError(f"found expected={self.expected!r}, expected 'holds' or 'fails'")
        for name, kind in (("quick", Cases), ("full", Cases), ("obligations", Obligation)):
            given = getattr(self, name)
            items = tuple(given) if isinstance(given, Iterable) else (given,)
            if not all(isinstance(item, kind) for item in items):
                raise TypeError(f"{name} must be a list of {kind.__name__}")
            object.__setattr__(self, name, items)  # a generator would be empty the second time
        if self.proof is not None and not isinstance(self.proof, FunctionType | partial):
            raise TypeError("proof must be a function that returns the theorem, and not its result")
        if self.conclusion is None:
            if not (self.obligations or self.proof):
                raise ValueError(f"{self.name} needs a conclusion, or obligations, or a proof")
            if self.proof is None and (self.quick, self.full) != (QUICK, FULL):
                raise ValueError(f"{self.name} has cases, but no conclusion to try on them")
        elif not callable(self.conclusion):
            raise TypeError(f"found {self.conclusion!r} as a conclusion, expected a function")
        if isinstance(self.conclusion, FunctionType):
            check_source(self.conclusion.__code__.co_filename)
        if self._registered and self._registered[0] == self.name:
            withdraw(self._registered[1])
        object.__setattr__(self, "_registered", (self.name, register(self)))

    def __bool__(self) -> bool:
        raise TypeError(f"{self.name} has not been checked: write assert prove(statement)")


def cases_at(statement: Statement, depth: str) -> list[Cases]:
    """The cases at a depth. Where only the quick ones are the user's, a full run has them too."""
    if statement.conclusion is None and statement.proof is None:
        return []
    if statement.conclusion is None and (statement.quick, statement.full) == (QUICK, FULL):
        return [QUICK[0] if depth == "quick" else FULL[0]]  # a hunt would have no ratio to follow
    if depth == "quick":
        return list(statement.quick)
    if statement.full != FULL or statement.quick == QUICK:
        return list(statement.full)
    on_lines = statement.shrink and not any(map(are_networks, statement.quick))
    return [*statement.quick, *FULL] if on_lines else list(statement.quick)


def failure(finding: Bound | Fact) -> str:
    """What a false finding says."""
    if isinstance(finding, Fact):
        return f"false: {finding.about}"
    return f"{finding.about} is {finding.value}, which is not {finding.relation} {finding.bound}"


def measured(bound: Bound) -> str:
    """What a bound that holds says."""
    return f"{bound.about} is {bound.value}, against the bound {bound.relation} {bound.bound}"


def bites(finding: Bound | Fact) -> bool:
    """Whether the finding says more than the trivial bound."""
    if isinstance(finding, Fact):
        return finding.bites
    if finding.trivial is None:
        return True
    if finding.relation == "=":
        return finding.bound != finding.trivial
    if finding.relation in ("<", "<="):
        return finding.bound < finding.trivial
    return finding.bound > finding.trivial


def ratio(bound: Bound) -> Fraction | None:
    """The figure whose largest value is reported."""
    if bound.ratio is not None:
        return Fraction(bound.ratio)
    if bound.relation in (">", ">=") and bound.bound > 0:
        return Fraction(bound.value, bound.bound)
    return None
