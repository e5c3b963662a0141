"""Sums, searches and other shorthand for proofs. All of it goes through the checker's rules."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product

from z3 import And, If, Implies, Ints, is_app

from certcheck.logic.checker import Definition, Induction, Theorem, define, prove
from certcheck.logic.rules import i, n, train
from certcheck.logic.terms import Term, substitute, subterms

a, b = Ints("a b")
"""The ends of a range: of stations, of steps or of trains."""

DEFINITIONS: dict[str, Definition] = {}
"""The functions defined here, by name."""

_sums: set[str] = set()


def recursive(
    name: str, variables: Sequence[Term], body: Callable[[Callable[..., Term]], Term], measure: Term
) -> Term:
    """The checker's `define`, for a function that `unfold` will know."""
    definition = define(name, variables, body, measure)
    DEFINITIONS[definition.function.name()] = definition
    return definition.function


def unfold(call: Term) -> Theorem:
    """That a call of a defined function equals the function's body."""
    return DEFINITIONS[call.decl().name()].equation(*call.children())


def each(theorem: Theorem, *choices: Iterable[Term | int]) -> list[Theorem]:
    """The theorem for every way to give each variable one of its choices."""
    return [theorem(*values) for values in product(*choices)]


def total(name: str, index: Term, term: Term, *others: Term) -> Term:
    """The function of (a, b, *others) that adds up the term as `index` runs from a to b."""
    last = substitute(term, [index], [b])
    function = recursive(
        name,
        [a, b, *others],
        lambda again: If(b < a, 0, again(a, b - 1, *others) + last),
        measure=b - a + 1,
    )
    _sums.add(function.name())
    return function


def number(name: str, index: Term, condition: Term, *others: Term) -> Term:
    """The function of (a, b, *others) that counts the indices in a..b that meet the condition."""
    return total(name, index, If(condition, 1, 0), *others)


def termwise(
    name: str, variables: Sequence[Term], formula: Term, by: Iterable[Theorem] = ()
) -> Theorem:
    """Prove a formula about sums from a to b by induction on b. `by` is about their last terms."""
    sums = [
        part
        for part in subterms(formula)
        if is_app(part) and part.decl().name() in _sums and part.arg(1).eq(b)
    ]
    shorter = [b - 1 if variable.eq(b) else variable for variable in variables]
    first = sums[0].arg(0)
    return prove(
        name, variables, formula, [*by, *map(unfold, sums)], Induction(b - first + 1, [shorter])
    )


def the_train(
    name: str, variables: Sequence[Term], condition: Term, unique: Callable[[Term], list[Theorem]]
) -> tuple[Callable[..., Term], Theorem]:
    """The function of the variables that finds the train i which meets the condition, and the
    theorem, for (i, *variables), that it does. `unique(j)` shows that if j meets it too, j is i."""
    latest = recursive(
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
    return lambda *values: latest(n - 1, *values), finds
