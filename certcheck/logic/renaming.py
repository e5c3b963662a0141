"""A general theorem, for particular functions. All of it goes through the checker's rules."""

from collections.abc import Iterable

import z3

from certcheck.logic.checker import Draft, Theorem, define_together
from certcheck.logic.notation import DEFINITIONS
from certcheck.logic.terms import Term, rename, symbols


def together(*family: Draft) -> list[Term]:
    """The checker's `define_together`, for functions that `unfold` will know."""
    definitions = define_together(family)
    DEFINITIONS.update((each.function.name(), each) for each in definitions)
    return [each.function for each in definitions]


def given(theorem: Theorem, proofs: Iterable[Theorem]) -> Theorem:
    """The theorem without whichever of its assumptions these prove, taken in turn."""
    for proof in proofs:
        if any(premise.formula.eq(proof.formula) for premise in theorem.premises):
            theorem = theorem.given(proof)
    return theorem


class Renaming:
    """Puts the second symbol of each pair for the first. A function that was defined from one of
    them is defined again, once, from the new ones."""

    def __init__(self, *pairs: tuple[z3.FuncDeclRef, z3.FuncDeclRef]) -> None:
        self._pairs = {old.name(): (old, new) for old, new in pairs}
        self._seen = set(self._pairs)
        self._equations: list[Theorem] = []

    def symbol(self, old: z3.FuncDeclRef) -> z3.FuncDeclRef:
        """What is put for the symbol."""
        self._define_again([old.name()])
        return self._pairs.get(old.name(), (old, old))[1]

    def term(self, term: Term) -> Term:
        """The term, renamed."""
        self._define_again(symbols(term))
        return rename(term, list(self._pairs.values()))

    def __call__(self, theorem: Theorem) -> Theorem:
        """The theorem, renamed. Its assumptions are renamed too, and are still to be proved."""
        self._define_again(symbols(theorem.formula).union(*(p.fixed for p in theorem.premises)))
        return given(theorem.renamed(list(self._pairs.values())), self._equations)

    def _define_again(self, names: Iterable[str]) -> None:
        for name in sorted(names):
            if name in self._seen or name not in DEFINITIONS:
                continue
            family = DEFINITIONS[name].family
            own = {draft.symbol.name() for draft in family}
            self._seen |= own
            used = set().union(*(DEFINITIONS[each].equation.premises[0].fixed for each in own))
            self._define_again(used)
            if pairs := [pair for old, pair in self._pairs.items() if old in used]:
                drafts = [
                    Draft(
                        symbol, variables, rename(body, pairs), [rename(m, pairs) for m in measure]
                    )
                    for symbol, variables, body, measure in family
                ]
                for draft, new in zip(family, together(*drafts), strict=True):
                    self._pairs[draft.symbol.name()] = (draft.symbol, new)
                    self._equations.append(DEFINITIONS[new.name()].equation)
