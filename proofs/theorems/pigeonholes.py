"""Two counts that no collision allows to overflow: of a station's steps, and a time's stations."""

from collections.abc import Callable

from z3 import And, If, Implies, Ints

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import b, each, number, termwise, the_train
from certcheck.logic.rules import apart, destination, i, on_line, place, start, t, train
from certcheck.logic.terms import Term

from .arithmetic import larger
from .motion import arrival, arrives, s

low, high = Ints("low high")


def _pigeonholes(
    name: str, where: Term, chosen: Term, slot: Term, unique: Callable[[Term], list[Theorem]]
) -> tuple[Term, Theorem]:
    """The number, among the trains 0..b, of the chosen ones with a slot in low..high, and the
    theorem for (b, low, high, where) that it is at most the number of slots."""
    owner, finds = the_train(f"{name}_in", [high, where], And(chosen, slot == high), unique)
    within = And(train(i), chosen, low <= slot, slot <= high)
    count = number(name, i, within, low, high, where)
    these, fewer = count(0, b, low, high, where), count(0, b, low, high - 1, where)
    owned = And(owner(high, where) >= 0, owner(high, where) <= b)
    one_more = termwise(
        f"one more slot takes at most one more train that is {name}",
        [b, low, high, where],
        And(these <= fewer + If(owned, 1, 0), Implies(high < low, these == 0)),
        by=[finds(b, high, where)],
    )
    return count, prove(
        f"no more trains are {name} than there are slots",
        [b, low, high, where],
        these <= larger(0, high - low + 1),
        by=[one_more],
        induction=Induction(high - low + 1, [(b, low, high - 1, where)]),
    )


# The trains that arrive at station s in the steps low..high.
arriving, one_a_step = _pigeonholes(
    "arriving",
    s,
    And(start(i) < s, s <= destination(i)),
    arrival(i, s),
    lambda j: [*each(arrives, [i, j], [s], [0]), apart(i, j, arrival(i, s))],
)
# The trains that are at the stations low..high at time t.
present, one_a_station = _pigeonholes(
    "present", t, And(t >= 0, on_line(i, t)), place(i, t), lambda j: [apart(i, j, t)]
)
