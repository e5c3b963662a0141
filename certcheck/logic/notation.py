"""Sums, searches and other shorthand for proofs. All of it goes through the checker's rules."""

from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from itertools import product
from typing import NamedTuple, TypeVar

from z3 import And, If, Implies, Int, Ints, is_app

import certcheck.logic.truth  # noqa: F401
from certcheck.logic.checker import Definition, Induction, Theorem, define, prove
from certcheck.logic.rules import i, length, n, on_line, start, train
from certcheck.logic.terms import Term, integer, names_of, substitute, subterms, symbols

Maker = TypeVar("Maker", bound=Callable[..., Term])

a, b = Ints("a b")
"""The ends of a range: of stations, of steps or of trains."""

DEFINITIONS: dict[str, Definition] = {}
"""The functions defined here, by name."""


class Aggregate(NamedTuple):
    """How a function of (a, b, *others) was made: the `sum` or `max` of a term over an index."""

    operation: str
    index: Term
    term: Term


class Shorthand(NamedTuple):
    """A term that is printed as `name(variables)`."""

    name: str
    variables: list[Term]
    term: Term


AGGREGATES: dict[str, Aggregate] = {}
SHORTHANDS: list[Shorthand] = []


def shorthand(make: Maker, name: str | None = None) -> Maker:
    """Have the terms that a function makes printed as calls of it. The manual must explain it."""
    variables = [Int(f"shorthand.{parameter}") for parameter in signature(make).parameters]
    SHORTHANDS.append(Shorthand(name or make.__name__, variables, make(*variables)))
    return make


for _make in (train, start, length, on_line):
    shorthand(_make)


def unused(name: str, terms: Iterable[Term]) -> Term:
    """A variable that none of the terms mentions."""
    taken = {symbol for term in terms for symbol in symbols(term)}
    while name in taken:
        name += "_"
    return Int(name)


def guarded(
    name: str, variables: Sequence[Term], body: Callable[[Callable[..., Term]], Term], measure: Term
) -> Term:
    """The checker's `define`, for a function that `unfold` will know.

    A call that does not lower the measure is worth 0, which some shipped proofs use as a base case.
    """
    definition = define(name, variables, body, measure)
    DEFINITIONS[definition.function.name()] = definition
    return definition.function


def recursive(
    name: str, variables: Sequence[Term], body: Callable[[Callable[..., Term]], Term], measure: Term
) -> Term:
    """The same, with a step to show that the function is just its body, as it is printed."""
    function, equation, [draft] = DEFINITIONS[guarded(name, variables, body, measure).name()]
    lowers = f"each call within {name} has a smaller measure, which is not negative"
    prove(lowers, variables, function(*variables) == draft.body, by=[equation])
    return function


def unfold(call: Term) -> Theorem:
    """That a call of a defined function equals the function's body."""
    if not is_app(call) or call.decl().name() not in DEFINITIONS:
        raise ValueError(f"found {call}, expected a call of a function that the proof has defined")
    return DEFINITIONS[call.decl().name()].equation(*call.children())


def each(theorem: Theorem, *choices: Iterable[Term | int]) -> list[Theorem]:
    """The theorem for every way to give each variable one of its choices."""
    return [theorem(*values) for values in product(*choices)]


def _aggregate(name: str, aggregate: Aggregate, others: Sequence[Term]) -> Term:
    operation, index, term = aggregate
    names_of([index, *others])
    low, high = (unused(end, [term, *others]) for end in "ab")
    last = substitute(term, [index], [high])

    def body(again: Callable[..., Term]) -> Term:
        before = again(low, high - 1, *others)
        value = before + last if operation == "sum" else If(before >= last, before, last)
        return If(high < low, 0, value)

    function = guarded(name, [low, high, *others], body, measure=high - low + 1)
    AGGREGATES[function.name()] = aggregate
    return function


def total(name: str, index: Term, term: Term, *others: Term) -> Term:
    """The function of (a, b, *others) that adds up the term as `index` runs from a to b."""
    return _aggregate(name, Aggregate("sum", index, integer(term)), others)


def number(name: str, index: Term, condition: Term, *others: Term) -> Term:
    """The function of (a, b, *others) that counts the indices in a..b that meet the condition."""
    symbols(condition)
    return total(name, index, If(condition, 1, 0), *others)


def largest(name: str, index: Term, term: Term) -> tuple[Term, Theorem]:
    """The term's largest value as `index` runs over the trains, or 0 if that is more; and the
    theorem, for a train, that this is so."""
    most = _aggregate(name, Aggregate("max", index, integer(term)), ())
    last = unused("b", [index, term])

    def covers(last: Term) -> Term:
        within = And(index >= 0, index <= last)
        return And(most(0, last) >= 0, Implies(within, term <= most(0, last)))

    so_far = termwise(f"{name} covers the trains so far", [last, index], covers(last))
    formula = And(most(0, n - 1) >= 0, Implies(train(index), term <= most(0, n - 1)))
    return most(0, n - 1), prove(
        f"{name} covers each train", [index], formula, [so_far(n - 1, index)]
    )


def by_last_terms(variables: Sequence[Term], formula: Term) -> tuple[list[Theorem], Induction]:
    """For induction on the first variable at which a sum ends: the sums' last steps, and how."""
    calls = [
        part for part in subterms(formula) if is_app(part) and part.decl().name() in AGGREGATES
    ]
    for end in variables:
        if ending := [part for part in calls if part.arg(1).eq(end)]:
            shorter = [end - 1 if variable.eq(end) else variable for variable in variables]
            return [*map(unfold, ending)], Induction(end - ending[0].arg(0) + 1, [shorter])
    raise ValueError(f"found no sum that ends at one of the variables {list(variables)}")


def termwise(
    name: str, variables: Sequence[Term], formula: Term, by: Iterable[Theorem] = ()
) -> Theorem:
    """Prove a formula about sums from a to b by induction on b. `by` is about their last terms."""
    unfolded, induction = by_last_terms(variables, formula)
    return prove(name, variables, formula, [*by, *unfolded], induction)


def the_train(
    name: str, variables: Sequence[Term], condition: Term, unique: Callable[[Term], list[Theorem]]
) -> tuple[Callable[..., Term], Theorem]:
    """The function of the variables that finds the train i which meets the condition, and the
    theorem, for (i, *variables), that it does. `unique(j)` shows that if j meets it too, j is i."""
    b = unused("b", [condition, *variables])
    latest = guarded(
        name,
        [b, *variables],
        lambda again: If(substitute(condition, [i], [b]), b, again(b - 1, *variables)),
        measure=b,
    )
    found = prove(
        f"the search for {name} succeeds",
        [b, i, *variables],
        Implies(And(train(i), condition, i <= b, b < n), latest(b, *variables) == i),
        by=[unfold(latest(b, *variables)), *unique(b)],
        induction=Induction(b, [(b - 1, i, *variables)]),
    )
    finds = prove(
        f"{name} finds its train",
        [i, *variables],
        Implies(And(train(i), condition), latest(n - 1, *variables) == i),
        by=[found(n - 1, i, *variables)],
    )
    SHORTHANDS.append(Shorthand(name, list(variables), latest(n - 1, *variables)))
    return lambda *values: latest(n - 1, *values), finds
