"""What the rules say of one station: which train is there, and how that changes in a step."""

from z3 import And, Implies, Not, Or

from certcheck.logic.checker import prove
from certcheck.logic.notation import each, shorthand, the_train
from certcheck.logic.rules import (
    apart,
    destination,
    external,
    finish,
    i,
    nodes,
    on_line,
    origin,
    paths,
    place,
    starts,
    steps,
    t,
    train,
)
from certcheck.logic.terms import Term

from .motion import arrives, entry, journey, s

# The train that starts at a station, the one at its outer, and the one that is there at a time.
inner, inner_finds = the_train(
    "inner", [s], And(Not(external(i)), origin(i) == s), lambda j: [nodes(i, j)]
)
outer, outer_finds = the_train(
    "outer", [s], And(external(i), origin(i) == s), lambda j: [nodes(i, j)]
)
at, at_finds = the_train(
    "at", [s, t], And(t >= 0, on_line(i, t), place(i, t) == s), lambda j: [apart(i, j, t)]
)


@shorthand
def holds(s: Term) -> Term:
    """Whether an internal train starts at the station. If none does, it has a hole."""
    return And(train(inner(s)), Not(external(inner(s))), origin(inner(s)) == s)


@shorthand
def waits(s: Term) -> Term:
    """Whether an external train starts at the station's outer."""
    return And(train(outer(s)), external(outer(s)), origin(outer(s)) == s)


@shorthand
def occupied(s: Term, t: Term) -> Term:
    """Whether a train is at the station at time t."""
    return And(on_line(at(s, t), t), place(at(s, t), t) == s)


@shorthand
def stays(s: Term, t: Term) -> Term:
    """Whether a train waits at the station through step t."""
    return And(occupied(s, t - 1), place(at(s, t - 1), t) == s)


@shorthand
def crosses(s: Term, t: Term) -> Term:
    """Whether a train moves from s - 1 to s in step t. If none does, a hole crosses that link."""
    behind = at(s - 1, t - 1)
    return And(occupied(s - 1, t - 1), place(behind, t) == s, s <= destination(behind))


@shorthand
def enters(s: Term, t: Term) -> Term:
    """Whether a train enters the station from its outer in step t."""
    return And(waits(s), entry(outer(s)) == t)


initially = prove(
    "at time 0 the line holds the internal trains",
    [s],
    And(occupied(s, 0) == holds(s), Implies(holds(s), at(s, 0) == inner(s))),
    by=[
        *each(starts, [inner(s), at(s, 0)]),
        paths(inner(s)),
        inner_finds(at(s, 0), s),
        at_finds(inner(s), s, 0),
    ],
)

_old, _new, _behind, _beside = at(s, t - 1), at(s, t), at(s - 1, t - 1), outer(s)
filled = prove(
    "a train at a station has stayed, crossed into it, or entered",
    [s, t],
    Implies(
        t >= 1,
        And(
            occupied(s, t) == Or(stays(s, t), crosses(s, t), enters(s, t)),
            Implies(stays(s, t), And(_new == _old, Not(crosses(s, t)), Not(enters(s, t)))),
            Implies(crosses(s, t), And(_new == _behind, Not(enters(s, t)))),
            Implies(enters(s, t), _new == _beside),
        ),
    ),
    by=[
        *each(at_finds, [_old, _behind, _beside], [s], [t]),
        *each(at_finds, [_new], [s, s - 1], [t - 1]),
        *each(arrives, [_beside], [s], [t, t - 1]),
        steps(_new, t),
        journey(_new, t - 1),
        outer_finds(_new, s),
        paths(_beside),
    ],
)
vacated = prove(
    "a train that does not stay crosses into the next station, or has finished",
    [s, t],
    Implies(
        And(t >= 1, occupied(s, t - 1), Not(stays(s, t)), Not(crosses(s + 1, t))),
        And(destination(_old) == s, finish(_old) == t - 1),
    ),
    by=[steps(_old, t), journey(_old, t - 1)],
)
