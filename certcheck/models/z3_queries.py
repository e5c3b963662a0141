"""The questions that the second judges put to Z3. Nothing here knows a rule of motion.

Z3's work grows faster than a formula does, so each formula is kept small.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import z3

from certcheck.z3_memory import answer_of, z3_memory

GROUP = 60  # pieces, cases or costs that Z3 compares at once

_Item = TypeVar("_Item")


class Broken(NamedTuple):
    """A rule that these trains break."""

    time: int
    place: int
    rule: str
    trains: tuple[int, ...]


class Trip(NamedTuple):
    """A train that is `ready` at some time, needs `least` without waits, and has this `finish`."""

    ready: int
    least: int
    finish: int


class GaveUpError(Exception):
    """Z3 answered `unknown`."""


def groups(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    """The items, as many at a time as Z3 should compare."""
    return (items[start : start + GROUP] for start in range(0, len(items), GROUP))


def _model(text: str) -> Any:
    solver = z3.SimpleSolver()
    solver.from_string(text)
    if (answer := answer_of(solver)) == z3.unknown:
        raise GaveUpError(solver.reason_unknown())
    return solver.model() if answer == z3.sat else None


def earliest(formula: str, known: Broken | None, low: int = 0) -> dict[str, int] | None:
    """Values that satisfy the formula, with the least t, unless that is after the fault `known`.

    Its unknowns are a time t, which is at least `low`, a place s, a rule r, and trains i and j.
    """
    names = ("t", "s", "r", "i", "j")
    text = "".join(f"(declare-const {name} Int)" for name in names) + f"(assert {formula})"

    def until(time: int | None) -> dict[str, int] | None:
        model = _model(text if time is None else f"{text}(assert (<= t {time}))")
        if model is None:
            return None
        return {name: model.eval(z3.Int(name), model_completion=True).as_long() for name in names}

    best = until(known.time if known else None)
    while best and low < best["t"]:
        middle = (low + best["t"] - 1) // 2
        if found := until(middle):
            best = found
        else:
            low = middle + 1
    return best


def any_of(formulas: Iterable[str]) -> str:
    """The disjunction, which is false if there is no formula."""
    return f"(or false {' '.join(formulas)})"


def number(n: int) -> str:
    """An integer in SMT-LIB, which has no negative numerals."""
    return str(n) if n >= 0 else f"(- {-n})"


def opinion(
    first_broken: Callable[[], Broken | None], trips: Iterable[Trip]
) -> Broken | dict[str, Fraction] | str:
    """The earliest broken rule, or else the values of the `trips`, or why Z3 has no opinion."""
    try:
        with z3_memory():
            return first_broken() or _values(trips)
    except GaveUpError as error:
        return f"Z3 gave up: {error}"


def _values(trips: Iterable[Trip]) -> dict[str, Fraction]:
    """Each metric, by its name, is the largest cost of any train."""
    stretches, finishes, delays = {"1.0"}, {"0.0"}, {"0.0"}
    for ready, least, finish in trips:
        taken = f"(- {finish}.0 {ready}.0)" if ready else f"{finish}.0"
        stretches.add(f"(/ {taken} {least}.0)")
        finishes.add(f"{finish}.0")
        delays.add(f"(- {taken} {least}.0)")
    by_metric = {"max-stretch": stretches, "makespan": finishes, "max-delay": delays}
    return {metric: _largest(sorted(costs)) for metric, costs in by_metric.items()}


def _largest(costs: Sequence[str]) -> Fraction:
    """The number that no cost exceeds, and that one of them equals."""
    if len(costs) > GROUP:
        winners = map(_largest, groups(costs))
        return _largest([f"(/ {each.numerator}.0 {each.denominator}.0)" for each in winners])
    above = " ".join(f"(>= x {cost})" for cost in costs)
    equal = any_of(f"(<= x {cost})" for cost in costs)
    model = _model(f"(declare-const x Real) (assert (and {above} {equal}))")
    return Fraction(model.eval(z3.Real("x")).as_fraction())
