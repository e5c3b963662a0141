"""Searches that stand in for quantifiers, which no step may hold."""

from z3 import And, If, Implies, Ints, Not, Or

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import a, b, guarded, number, unfold
from certcheck.logic.rules import N, i, n, train
from certcheck.logic.terms import Term, substitute

top, p, s = Ints("search_top p s")


def last_such(name: str, index: Term, condition: Term, *others: Term) -> tuple[Term, Theorem]:
    """The function of (top, *others) that gives the last index in 0..top to meet the condition, or
    else -1; and the theorem, for (top, index, *others), that it does."""
    search = guarded(
        name,
        [top, *others],
        lambda again: If(
            top < 0, -1, If(substitute(condition, [index], [top]), top, again(top - 1, *others))
        ),
        measure=top + 1,
    )
    found = search(top, *others)
    meets = And(found >= 0, found <= top, substitute(condition, [index], [found]))
    return search, prove(
        f"the search for {name} finds the last",
        [top, index, *others],
        And(
            Or(found == -1, meets),
            Implies(And(index >= 0, index <= top, condition), index <= found),
        ),
        by=[unfold(found)],
        induction=Induction(top + 1, [(top - 1, index, *others)]),
    )


def exception(name: str, condition: Term, *others: Term) -> tuple[Term, Theorem]:
    """A train that breaks the condition on i, if any does; and the theorem, for (i, *others), that
    if this one meets it then every train does."""
    search, finds = last_such(name, i, Not(condition), *others)
    found = search(n - 1, *others)
    return found, prove(
        f"no train is an exception unless the {name} is",
        [i, *others],
        Implies(
            And(train(i), Not(condition)),
            And(train(found), Not(substitute(condition, [i], [found]))),
        ),
        by=[finds(n - 1, i, *others)],
    )


class Ranking:
    """The stations s that meet a condition, numbered from 0 on. It may mention `others` too.

    `rises`, for (a, b, *others), says how the rank grows from station a to station b. `found`, for
    (p, b, *others), says that `nth` finds a station for each rank p that comes before station b.
    """

    def __init__(self, name: str, condition: Term, *others: Term) -> None:
        self.count = count = number(name, s, condition, *others)
        self.search, finds = last_such(f"nth_of_{name}", s, self.rank(s, *others) <= p, p, *others)

        def meets(station: Term) -> Term:
            return substitute(condition, [s], [station])

        gain = self.rank(b, *others) - self.rank(a, *others)
        self.rises = prove(
            f"each of the {name} has a rank of its own",
            [a, b, *others],
            Implies(
                And(a >= 0, a <= b),
                And(
                    And(self.rank(b, *others) >= 0, gain == count(a, b - 1, *others)),
                    And(gain >= If(And(a < b, meets(a)), 1, 0), gain <= b - a),
                ),
            ),
            by=[unfold(count(0, b - 1, *others)), unfold(count(a, b - 1, *others))],
            induction=Induction(b, [(a, b - 1, *others), (a - 1, b - 1, *others)]),
        )
        nth = self.nth(p, *others)
        self.found = prove(
            f"each rank is that of one of the {name}",
            [p, b, *others],
            Implies(
                And(p >= 0, p < self.rank(b, *others), b >= 0, b <= N + 1),
                And(nth >= 0, nth < b, meets(nth), self.rank(nth, *others) == p),
            ),
            by=[
                finds(N, 0, p, *others),
                finds(N, nth + 1, p, *others),
                unfold(count(0, -1, *others)),
                unfold(count(0, nth, *others)),
                self.rises(b, nth, *others),
            ],
        )

    def rank(self, station: Term, *others: Term) -> Term:
        """How many such stations come before this one."""
        return self.count(0, station - 1, *others)

    def nth(self, rank: Term, *others: Term) -> Term:
        """The station of this rank."""
        return self.search(N, rank, *others)
