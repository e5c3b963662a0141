"""The proof checker. A `Theorem` comes only from the five rules here.

    assume            a formula follows from itself, and stays among the assumptions
    Theorem(...)      instantiation
    prove             a step by Z3, then generalisation or induction
    define            a new function, whose recursion always ends
    Theorem.given     an assumption that has been proved is dropped

A theorem says: however the symbols are read, if its assumptions hold and each defined function is
as defined, then its formula holds for all integer values of its variables.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import InitVar, dataclass
from typing import NamedTuple

import z3

from certcheck.logic.terms import Term, integer, names_of, plain, substitute, symbols
from certcheck.z3_memory import answer_of

MILLISECONDS = 60_000  # for one step; the slowest of ours needs a fraction of a second

_SEAL = object()
_mentioned: set[str] = set()  # every name in a definition so far


@dataclass(frozen=True, eq=False)
class Premise:
    """An assumption in `words`, or a definition if they are None. `fixed` names its symbols."""

    words: str | None
    variables: tuple[Term, ...]
    formula: Term
    fixed: frozenset[str]


@dataclass(frozen=True, eq=False)
class Query:
    """A step as Z3 saw it: these assertions have no model."""

    name: str
    assertions: tuple[Term, ...]


class UnprovedError(Exception):
    """Z3 did not confirm a step. `model` shows that it does not follow; None is no answer."""

    def __init__(self, step: str, model: z3.ModelRef | None) -> None:
        super().__init__(f"{'undecided' if model is None else 'failed'}: the step {step!r}")
        self.step, self.model = step, model


@dataclass(frozen=True, eq=False)
class Theorem:
    """`formula` holds for all `variables`, given the `premises`, as the `queries` show."""

    variables: tuple[Term, ...]
    formula: Term
    premises: tuple[Premise, ...]
    queries: tuple[Query, ...]
    seal: InitVar[object]

    def __init_subclass__(cls) -> None:
        raise TypeError("only the checker's rules make a theorem")

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the checker's rules make a theorem")

    def __call__(self, *values: Term | int) -> "Theorem":
        """The theorem for these values of its variables."""
        _require_theorems([self])
        formula = substitute(self.formula, self.variables, values)
        return Theorem((), formula, self.premises, self.queries, _SEAL)

    def given(self, proof: "Theorem") -> "Theorem":
        """The theorem without the assumption that `proof` states, and with those of `proof`."""
        _require_theorems([self, proof])
        general = names_of(proof.variables)
        kept = [
            premise
            for premise in self.premises
            if not (premise.formula.eq(proof.formula) and names_of(premise.variables) == general)
        ]
        if len(kept) == len(self.premises):
            raise ValueError("the theorem has no such assumption")
        premises = tuple(dict.fromkeys((*kept, *proof.premises)))
        queries = tuple(dict.fromkeys((*self.queries, *proof.queries)))
        return Theorem(self.variables, self.formula, premises, queries, _SEAL)


def _require_theorems(cited: Iterable[object]) -> None:
    if any(type(theorem) is not Theorem for theorem in cited):
        raise TypeError("a proof cites something that is no theorem")


def assume(words: str, variables: Sequence[Term], formula: Term) -> Theorem:
    """The formula, for all values of the variables. Whatever uses it will list these words."""
    return _premise(str(words), tuple(variables), formula)


def _premise(words: str | None, variables: tuple[Term, ...], formula: Term) -> Theorem:
    premise = Premise(words, variables, formula, symbols(formula) - names_of(variables))
    return Theorem(variables, formula, (premise,), (), _SEAL)


class Induction(NamedTuple):
    """The formula may be used for the `earlier` values of its variables, wherever these make
    `measure` smaller and leave it at 0 or more. So the step has to cover the base case too."""

    measure: Term
    earlier: Sequence[Sequence[Term | int]]


def prove(
    name: str,
    variables: Sequence[Term],
    formula: Term,
    by: Iterable[Theorem] = (),
    induction: Induction | None = None,
) -> Theorem:
    """The formula for all values of the variables, if Z3 shows that it follows from `by`.

    A theorem in `by` that still has variables is used for those very variables.
    """
    variables, by = tuple(variables), tuple(by)
    symbols(formula)
    _require_theorems(by)
    premises = tuple(dict.fromkeys(premise for theorem in by for premise in theorem.premises))
    general = names_of(variables)
    for premise in premises:
        if stale := general & premise.fixed:
            raise ValueError(f"the step {name!r} generalises {min(stale)}, which is not fresh")
    known = [theorem.formula for theorem in by]
    if induction is not None:
        for values in induction.earlier:
            smaller = _smaller(induction.measure, variables, values)
            known.append(z3.Implies(smaller, substitute(formula, variables, values)))
    query = Query(name, (*known, z3.Not(formula)))
    _refute(query)
    earlier = dict.fromkeys(query for theorem in by for query in theorem.queries)
    return Theorem(variables, formula, premises, (*earlier, query), _SEAL)


def _smaller(measure: Term, variables: Sequence[Term], values: Sequence[Term | int]) -> Term:
    then = substitute(integer(measure), variables, values)
    return z3.And(then >= 0, then < measure)


def _refute(query: Query) -> None:
    context = z3.Context()  # a new one, so that no step's speed depends on those before it
    solver = z3.SimpleSolver(ctx=context)
    solver.set(timeout=MILLISECONDS)
    solver.add(z3.And(*query.assertions).translate(context))
    answer = answer_of(solver)
    if answer != z3.unsat:
        raise UnprovedError(query.name, solver.model() if answer == z3.sat else None)


class Definition(NamedTuple):
    """A defined function, and the theorem that equates it with its body."""

    function: z3.FuncDeclRef
    equation: Theorem


def define(
    name: str, variables: Sequence[Term], body: Callable[[Callable[..., Term]], Term], measure: Term
) -> Definition:
    """A new integer function. `body` is handed the means to call that function again.

    Such a call is worth 0 unless it makes `measure` smaller and leaves it at 0 or more. So
    exactly one function fits, and no definition can be inconsistent.
    """
    name, variables = plain(name), tuple(variables)
    holders: list[Term] = []
    calls: list[list[Term]] = []

    def again(*values: Term | int) -> Term:
        calls.append([integer(value) for value in values])
        if any(symbols(value) & names_of(holders) for value in calls[-1]):
            raise ValueError(f"{name} calls itself within a call of itself")
        holders.append(z3.Int(f"{name}.call{len(calls)}"))
        return holders[-1]

    value = integer(body(again))
    # The function is named only now, so nothing that it depends on can mention it.
    for term in (value, integer(measure), *variables, *(term for call in calls for term in call)):
        _mentioned.update(symbols(term))
    number = 0
    while f"{name}.{number}" in _mentioned:
        number += 1
    function = z3.Function(f"{name}.{number}", *[z3.IntSort()] * (len(variables) + 1))
    _mentioned.add(function.name())
    guarded = [z3.If(_smaller(measure, variables, call), function(*call), 0) for call in calls]
    equation = function(*variables) == substitute(value, holders, guarded)
    return Definition(function, _premise(None, variables, equation))
