"""The in-comb as a theory: all that a proof may take for granted about an instance and a schedule.

The line has the stations 0..N, and the trains are numbered 0..n-1. A train's `place` at a time is
its station. At its outer it counts as one short of its origin, and once gone as past its
destination; in neither case is it on the line.
"""

from z3 import And, BoolSort, Function, If, Implies, Ints, IntSort, Or

from certcheck.logic.checker import assume
from certcheck.logic.terms import Term

N, n = Ints("N n")
origin = Function("origin", IntSort(), IntSort())
destination = Function("destination", IntSort(), IntSort())
external = Function("external", IntSort(), BoolSort())

place = Function("place", IntSort(), IntSort(), IntSort())
finish = Function("finish", IntSort(), IntSort())

i, j, t = Ints("i j t")


def train(i: Term) -> Term:
    """Whether i is the number of a train."""
    return And(i >= 0, i < n)


def start(i: Term) -> Term:
    """The train's place at time 0."""
    return If(external(i), origin(i) - 1, origin(i))


def length(i: Term) -> Term:
    """The train's path length."""
    return destination(i) - start(i)


def on_line(i: Term, t: Term) -> Term:
    """Whether i is a train that takes up a station at time t."""
    return And(train(i), origin(i) <= place(i, t), place(i, t) <= destination(i))


paths = assume(
    "rule: a train's path lies on the line, and has at least one move",
    [i],
    Implies(train(i), And(start(i) >= 0, start(i) < destination(i), destination(i) <= N)),
)
nodes = assume(
    "rule: no two trains start at one station, or at one outer",
    [i, j],
    Implies(And(train(i), train(j), origin(i) == origin(j), external(i) == external(j)), i == j),
)
starts = assume(
    "rule: at time 0 a train is where it starts",
    [i],
    Implies(train(i), place(i, 0) == start(i)),
)
steps = assume(
    "rule: in each step a train waits, or makes one move",
    [i, t],
    Implies(
        And(train(i), t >= 1),
        Or(place(i, t) == place(i, t - 1), place(i, t) == place(i, t - 1) + 1),
    ),
)
ends = assume(
    "rule: a train finishes on reaching its destination, and is gone a step later",
    [i],
    Implies(
        train(i),
        And(
            finish(i) >= 1,
            place(i, finish(i) - 1) == destination(i) - 1,
            place(i, finish(i)) == destination(i),
            place(i, finish(i) + 1) == destination(i) + 1,
        ),
    ),
)
apart = assume(
    "rule: no two trains are at one station at one time",
    [i, j, t],
    Implies(And(t >= 0, on_line(i, t), on_line(j, t), place(i, t) == place(j, t)), i == j),
)

RULES = (paths, nodes, starts, steps, ends, apart)
