"""The count at one station is sound. If all trains are on time, those that kernel/arrivals.py
counts for a station and some steps are no more than those steps.
"""

from z3 import And, Implies, Ints

from certcheck.logic.checker import Theorem, prove
from certcheck.logic.notation import b, number, termwise
from certcheck.logic.rules import destination, i, length, n, start, train
from certcheck.logic.terms import Term

from .deadlines import deadline, from_the_target, on_time
from .motion import arrives, s
from .pigeonholes import arriving, one_a_step

first, last = Ints("first last")

earliest = s - start(i)
latest = deadline(i) - (destination(i) - s)
must_arrive = And(earliest >= 1, earliest <= length(i), first <= earliest, latest <= last)
due = number("due", i, And(train(i), must_arrive), first, last, s)

they_do = termwise(
    "a train that is due in these steps arrives in them",
    [b, first, last, s],
    due(0, b, first, last, s) <= arriving(0, b, first, last, s),
    by=[arrives(b, s, 0), on_time(b)],
)
trains = due(0, n - 1, first, last, s)


def _conclude(demand: Term) -> Theorem:
    return prove(
        "no more trains are due than there are steps",
        [s, first, last],
        Implies(first <= last, demand <= last - first + 1),
        by=[they_do(n - 1, first, last, s), one_a_step(n - 1, first, last, s)],
    )


theorem = _conclude(trains).given(from_the_target)


def too_strong() -> Theorem:
    """There is always a step to spare."""
    return _conclude(trains + 1)
