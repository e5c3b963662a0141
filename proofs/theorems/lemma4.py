"""Lemma 4. Algorithm 2 ends every train of class c by F_c <= 3/2 F_(c-1) + 51 F*_c, where F*_c is
the makespan of the class's external trains in any legal schedule."""

from z3 import And, Implies, Ints

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.rules import finish, i, train

from . import algorithm2
from .algorithm1 import bounded_by, class_of, classified, inhabited
from .algorithm2 import F
from .legal import finish_at
from .rounds import entrant

member, best = Ints("member class_makespan")
c = class_of(member)

not_empty = assume("class c is that of some external train", [], entrant(member))
makespan = assume(
    "some legal schedule ends the external trains of class c by time F*",
    [i],
    Implies(And(entrant(i), class_of(i) == c), finish(i) <= best),
)

theorem = algorithm2.schedule(
    prove(
        "Lemma 4",
        [i],
        And(
            Implies(train(i), finish_at(i) <= F(class_of(i))),
            2 * F(c) <= 3 * F(c - 1) + 102 * best,
        ),
        by=[
            algorithm2.delivered,
            not_empty,
            classified(member, 0),
            inhabited(member),
            bounded_by(member, best, not_empty, makespan),
            algorithm2.grows(c, best),
        ],
    )
)


def too_strong() -> Theorem:
    """The factor 5."""
    return algorithm2.grows_by(5)
