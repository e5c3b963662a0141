"""Choosing what a symbol means. A proof assumes the choice, and a definition then makes it true."""

from collections.abc import Sequence
from functools import cached_property

from z3 import And

from certcheck.logic.checker import Draft, Theorem, assume, prove
from certcheck.logic.notation import DEFINITIONS, unfold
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


class ChoiceInTime(Choice):
    """The choice of a function that depends on its own values for earlier times.

    `cycle` has the functions through which it does so, each with the time that it is about, in its
    own variables. Each may call those before it for that time, and any for an earlier time, as `by`
    must show. They are all defined anew, together, by recursion on time.
    """

    def __init__(
        self,
        call: Term,
        term: Term,
        time: Term,
        cycle: Sequence[tuple[Term, Term]],
        by: Sequence[Theorem],
    ) -> None:
        super().__init__(call.children(), (call, term))
        self._cycle, self._by = cycle, by
        self._own = Draft(call.decl(), call.children(), term, [time, len(cycle), 0])

    @cached_property
    def _defined(self) -> tuple[Renaming, list[Theorem]]:
        drafts = [
            draft._replace(measure=[time, rank, draft.measure[-1]])
            for rank, (function, time) in enumerate(self._cycle)
            for draft in DEFINITIONS[function.name()].family
        ]
        old = [DEFINITIONS[draft.symbol.name()].equation for draft in drafts]
        drafts.append(self._own)
        new = together(*drafts)
        put = Renaming(*zip((draft.symbol for draft in drafts), new, strict=True))
        return put, [
            prove(
                f"{draft.symbol.name().partition('.')[0]} keeps its equation",
                equation.variables,
                put.term(equation.formula),
                by=[DEFINITIONS[function.name()].equation, *self._by],
            )
            for draft, function, equation in zip(drafts, new, [*old, self.made], strict=True)
        ]
