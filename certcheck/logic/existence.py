"""That a legal schedule exists: two functions, of which the rules of a schedule are proved."""

from dataclasses import dataclass, field

import z3

from certcheck.logic import rules
from certcheck.logic.checker import Premise, Query, Theorem, prove
from certcheck.logic.rules import i, j, t
from certcheck.logic.terms import Term, names_of, rename, symbols


def legal(place: z3.FuncDeclRef, finish: z3.FuncDeclRef) -> Term:
    """The four rules that are about a schedule, for all i, j and t, said of these functions."""
    about_it = (rules.starts, rules.steps, rules.ends, rules.apart)
    pairs = [(rules.place, place), (rules.finish, finish)]
    return rename(z3.And(*(rule.formula for rule in about_it)), pairs)


@dataclass(frozen=True, eq=False)
class Existence:
    """Given the `premises`, some legal schedule meets `formula` for all `variables`.

    The `witness` is that schedule's place and finish. `legality` must prove the rules of it, and
    `claim` the formula. No assumption may mention it. In `formula` it has the usual names, whereas
    a premise with those is about some other schedule, which is given.
    """

    witness: tuple[z3.FuncDeclRef, z3.FuncDeclRef]
    legality: Theorem
    claim: Theorem
    variables: tuple[Term, ...] = field(init=False)
    formula: Term = field(init=False)
    premises: tuple[Premise, ...] = field(init=False)
    queries: tuple[Query, ...] = field(init=False)

    def __init_subclass__(cls) -> None:
        raise TypeError("only a proof of the rules shows that a schedule exists")

    def __post_init__(self) -> None:
        legality, claim = self.legality, self.claim
        both = prove(
            "the schedule is legal, and is as claimed", [], claim.formula, [legality, claim]
        )
        general = names_of(legality.variables) == names_of([i, j, t])
        if not (general and legality.formula.eq(legal(*self.witness))):
            raise ValueError("the rules are not what is proved of the schedule")
        usual = (rules.place, rules.finish)
        if symbols(claim.formula) & {symbol.name() for symbol in usual}:
            raise ValueError("the claim must be about the schedule that is built, and no other")
        built = {symbol.name() for symbol in self.witness}
        for premise in both.premises:
            if premise.words is not None and premise.fixed & built:
                raise ValueError(
                    f"the schedule is to be built, yet this is assumed: {premise.words}"
                )
        formula = rename(claim.formula, list(zip(self.witness, usual, strict=True)))
        found = (claim.variables, formula, both.premises, both.queries)
        for name, value in zip(("variables", "formula", "premises", "queries"), found, strict=True):
            object.__setattr__(self, name, value)

    @property
    def place(self) -> Term:
        """Where the witness has train i at time t."""
        return self.witness[0](i, t)

    @property
    def finish(self) -> Term:
        """When the witness has train i finish."""
        return self.witness[1](i)
