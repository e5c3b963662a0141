"""The kernel's clauses are of four kinds, and each is true of a schedule that is on time.

How kernel/clauses.py numbers its variables, and says "at most one" with further ones, is tested.
"""

from z3 import And, Implies, Int, Not

from certcheck.logic.checker import Theorem, prove
from certcheck.logic.rules import (
    apart,
    destination,
    i,
    j,
    length,
    origin,
    place,
    start,
    steps,
    t,
    train,
)
from certcheck.logic.terms import Term

from .arithmetic import larger
from .deadlines import deadline, from_the_target, on_time
from .motion import duration, journey, no_overtaking, s

k = Int("k")
slack = larger(0, deadline(i) - length(i))


def reached(i: Term, s: Term, t: Term) -> Term:
    """A variable of the clauses. One station past its destination, a train is gone."""
    return place(i, t) >= s


def made(t: Term) -> Term:
    """Train i has made k moves by time t."""
    return reached(i, start(i) + k, t)


def windows(late: Term) -> Theorem:
    """The variables that are known."""
    return prove(
        "move k is made from time k to time k + slack, and a train is gone a step after its last",
        [i, k, t],
        Implies(
            And(train(i), t >= 0, k >= 0, k <= length(i) + 1),
            And(
                Implies(t < k, Not(made(t))),
                Implies(t >= k + late, made(t)),
                Implies(
                    t >= 1,
                    reached(i, destination(i) + 1, t) == reached(i, destination(i), t - 1),
                ),
            ),
        ),
        by=[on_time, duration, journey, journey(i, t - 1)],
    )


motion = prove(
    "a move stays made, and comes at least one step after the move before it",
    [i, s, t],
    Implies(
        And(train(i), t >= 1),
        And(
            Implies(reached(i, s, t - 1), reached(i, s, t)),
            Implies(reached(i, s, t), reached(i, s - 1, t - 1)),
        ),
    ),
    by=[steps],
)


def _at_station(i: Term) -> Term:
    on_its_path = And(train(i), origin(i) <= s, s <= destination(i))
    return And(on_its_path, reached(i, s, t), Not(reached(i, s + 1, t)))


stations = prove(
    "at most one train has reached a station and not left it",
    [i, j, s, t],
    Implies(And(t >= 0, _at_station(i), _at_station(j)), i == j),
    by=[apart],
)
_kinds = [windows(slack), motion, no_overtaking, stations]
for_any_deadlines = prove(
    "each kind of clause holds", [i, j, k, s, t], And(*(kind.formula for kind in _kinds)), by=_kinds
)
theorem = for_any_deadlines.given(from_the_target)


def too_strong() -> Theorem:
    """With one step less of slack."""
    return windows(slack - 1)
