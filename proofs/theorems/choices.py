"""Choosing what a symbol means. A proof assumes the choice, and a definition then makes it true."""

from collections.abc import Sequence
from functools import cached_property

from z3 import And

from certcheck.logic.checker import Draft, Theorem, assume, prove
from certcheck.logic.notation import unfold
from certcheck.logic.renaming import Renaming, given, together
from certcheck.logic.terms import Term, integer


def goal(assumption: Theorem) -> tuple[str, Sequence[Term], Term]:
    """The arguments with which `prove` shows what is assumed, so that `given` can drop it."""
    return str(assumption.premises[0].words), assumption.variables, assumption.formula


class Choice:
    """Each call, of a symbol on some of the variables, is to equal its term. Proofs cite `made`."""

    def __init__(self, variables: Sequence[Term], *pairs: tuple[Term, Term | int]) -> None:
        self._pairs = [(call, integer(term)) for call, term in pairs]
        names = ", ".join(call.decl().name() for call, _ in pairs)
        equations = And(*(call == term for call, term in self._pairs))
        self.made = assume(f"the choice of {names}", variables, equations)

    @cached_property
    def _defined(self) -> tuple[Renaming, list[Theorem]]:
        drafts = [Draft(call.decl(), call.children(), term, [0]) for call, term in self._pairs]
        new = together(*drafts)
        put = Renaming(*zip((draft.symbol for draft in drafts), new, strict=True))
        unfolded = [unfold(put.term(call)) for call, _ in self._pairs]
        words, variables, formula = goal(self.made)
        return put, [prove(words, variables, put.term(formula), unfolded)]

    def symbol(self, old: Term) -> Term:
        """What a function becomes by this choice."""
        put, _ = self._defined
        return put.symbol(old)

    def __call__(self, theorem: Theorem) -> Theorem:
        """The theorem about the functions so defined, which no longer assumes the choice."""
        put, proofs = self._defined
        return given(put(theorem), proofs)
