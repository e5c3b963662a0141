"""The proof checker. A `Theorem` comes only from the six rules here.

    assume            a formula follows from itself, and stays among the assumptions
    Theorem(...)      instantiation
    prove             a step by Z3, then generalisation or induction
    define_together   new functions, whose recursion always ends
    Theorem.given     an assumption that has been proved is dropped
    Theorem.renamed   other symbols are put for some, in the formula and in all that it rests on

A theorem says: however the symbols are read, if its assumptions hold and each defined function is
as defined, then its formula holds for all integer values of its variables.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import InitVar, dataclass
from typing import NamedTuple, NoReturn

import z3

from certcheck.logic.terms import Term, integer, names_of, plain, rename, substitute, symbols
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


class UnprovedError(ValueError):
    """Z3 did not confirm a step. `model` shows that it does not follow; None is no answer."""

    def __init__(self, query: Query, model: z3.ModelRef | None) -> None:
        super().__init__(f"{'undecided' if model is None else 'failed'}: the step {query.name!r}")
        self.step, self.query, self.model = query.name, query, model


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

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a theorem cannot be copied: another process may define its names otherwise"
        )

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

    def renamed(self, pairs: Sequence[tuple[z3.FuncDeclRef, z3.FuncDeclRef]]) -> "Theorem":
        """The theorem with the second symbol of each pair put for the first, in its premises too.

        The steps hold however the symbols are read, so also in this way. A definition that changes
        is one no longer: it becomes an assumption, which `given` can drop.
        """
        _require_theorems([self])
        bound = names_of(self.variables).union(*(names_of(p.variables) for p in self.premises))
        if taken := bound & {symbol.name() for pair in pairs for symbol in pair}:
            raise ValueError(f"{min(taken)} is a variable, and so takes no part in a renaming")
        premises: list[Premise] = []
        for premise in self.premises:
            if changes := [(old, new) for old, new in pairs if old.name() in premise.fixed]:
                put = ", ".join(f"{new.name()} for {old.name()}" for old, new in changes)
                words = f"{premise.words or 'a definition'}, with {put}"
                formula = rename(premise.formula, changes)
                premises += _premise(words, premise.variables, formula).premises
            else:
                premises.append(premise)
        formula = rename(self.formula, pairs)
        return Theorem(self.variables, formula, tuple(premises), self.queries, _SEAL)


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
            then = substitute(integer(induction.measure), variables, values)
            smaller = _smaller([then], [induction.measure])
            known.append(z3.Implies(smaller, substitute(formula, variables, values)))
    query = Query(name, (*known, z3.Not(formula)))
    _refute(query)
    earlier = dict.fromkeys(query for theorem in by for query in theorem.queries)
    return Theorem(variables, formula, premises, (*earlier, query), _SEAL)


def _smaller(then: Sequence[Term], now: Sequence[Term]) -> Term:
    """Whether the first number that differs has fallen, to 0 or more. Every such descent ends."""
    falls = z3.And(then[0] >= 0, then[0] < now[0])
    if len(now) == 1:
        return falls
    return z3.Or(falls, z3.And(then[0] == now[0], _smaller(then[1:], now[1:])))


def _refute(query: Query) -> None:
    context = z3.Context()  # a new one, so that no step's speed depends on those before it
    solver = z3.SimpleSolver(ctx=context)
    solver.set(timeout=MILLISECONDS)
    solver.add(z3.And(*query.assertions).translate(context))
    answer = answer_of(solver)
    if answer != z3.unsat:
        raise UnprovedError(query, solver.model() if answer == z3.sat else None)


class Draft(NamedTuple):
    """What a new function is to be. In the bodies of its family, `symbol` stands for it."""

    symbol: z3.FuncDeclRef
    variables: Sequence[Term]
    body: Term | int
    measure: Sequence[Term | int]


class Definition(NamedTuple):
    """A defined function, the theorem that equates it with its body, and the drafts of the
    functions that were defined with it, in which each is its own symbol."""

    function: z3.FuncDeclRef
    equation: Theorem
    family: tuple[Draft, ...]


def define_together(family: Iterable[Draft]) -> list[Definition]:
    """New integer functions, which may call one another, also within a call.

    Such a call is worth 0 unless its measure is smaller than that of the caller. So, by induction
    on the measure, exactly one function fits each draft, and no definition can be inconsistent.
    """
    drafts = [
        Draft(symbol, tuple(variables), integer(body), tuple(map(integer, measure)))
        for symbol, variables, body, measure in family
    ]
    if len({len(draft.measure) for draft in drafts}) != 1 or not drafts[0].measure:
        raise ValueError("functions that are defined together need measures of one length")
    # The functions are named only now, so nothing that they depend on can mention them.
    for draft in drafts:
        _mentioned.update(names_of(draft.variables), *map(symbols, (draft.body, *draft.measure)))
    pairs = [(draft.symbol, _new_function(draft)) for draft in drafts]
    named = tuple(
        Draft(function, draft.variables, rename(draft.body, pairs), draft.measure)
        for draft, (_, function) in zip(drafts, pairs, strict=True)
    )
    definitions = []
    for draft in named:
        calls = [(called.symbol, _guarded(called, draft)) for called in named]
        call, body = draft.symbol(*draft.variables), z3.substitute_funs(draft.body, *calls)
        equation = call.__eq__(body)  # `==` would put a body that is a number on the left
        theorem = _premise(None, tuple(draft.variables), equation)
        definitions.append(Definition(draft.symbol, theorem, named))
    return definitions


def _new_function(draft: Draft) -> z3.FuncDeclRef:
    name, number = plain(draft.symbol.name()).partition(".")[0], 0
    while f"{name}.{number}" in _mentioned:
        number += 1
    _mentioned.add(f"{name}.{number}")
    return z3.Function(f"{name}.{number}", *[z3.IntSort()] * (len(draft.variables) + 1))


def _guarded(called: Draft, caller: Draft) -> Term:
    """What a call is worth. Z3's numbered variables stand for its arguments."""
    arguments = [z3.Var(k, z3.IntSort()) for k in range(len(called.variables))]
    passed = list(zip(called.variables, arguments, strict=True))
    then = [z3.substitute(part, *passed) for part in called.measure]
    return z3.If(_smaller(then, caller.measure), called.symbol(*arguments), 0)


def define(
    name: str, variables: Sequence[Term], body: Callable[[Callable[..., Term]], Term], measure: Term
) -> Definition:
    """One new function. `body` is handed the means to call that function again."""
    again = z3.Function(f"{plain(name)}.again", *[z3.IntSort()] * (len(variables) + 1))
    value = body(lambda *values: again(*map(integer, values)))
    [definition] = define_together([Draft(again, variables, value, [measure])])
    return definition
