"""What the rules say of one train over time, and of one station in one step."""

from z3 import And, If, Implies, Ints, Not, Or

from certcheck.deduction.checker import Induction, prove
from certcheck.deduction.notation import each, recursive, the_train, unfold
from certcheck.deduction.rules import (
    apart,
    destination,
    ends,
    external,
    finish,
    i,
    length,
    nodes,
    on_line,
    origin,
    paths,
    place,
    start,
    starts,
    steps,
    t,
    train,
)
from certcheck.deduction.terms import Term

s, later = Ints("s later")

speed = prove(
    "a train never goes back, and makes at most one move a step",
    [i, t, later],
    Implies(
        And(train(i), t >= 0, t <= later),
        And(place(i, t) <= place(i, later), place(i, later) <= place(i, t) + later - t),
    ),
    by=[steps(i, later)],
    induction=Induction(later, [(i, t, later - 1)]),
)
journey = prove(
    "a train is short of its destination until it finishes, and past it afterwards",
    [i, t],
    Implies(
        And(train(i), t >= 0),
        And(
            start(i) <= place(i, t),
            place(i, t) <= start(i) + t,
            (t < finish(i)) == (place(i, t) < destination(i)),
            (t > finish(i)) == (place(i, t) > destination(i)),
            Implies(t <= finish(i), destination(i) - place(i, t) <= finish(i) - t),
        ),
    ),
    by=[starts, ends, speed(i, 0, t), speed(i, t, finish(i) - 1), speed(i, finish(i) + 1, t)],
)
duration = prove(
    "a train needs its path length in steps",
    [i],
    Implies(train(i), And(length(i) >= 1, finish(i) >= length(i))),
    by=[paths, starts, journey(i, 0)],
)

# The step in which a train arrives at a station: look back from time t until it is short of it.
_reached = recursive(
    "reached", [i, s, t], lambda again: If(place(i, t - 1) < s, t, again(i, s, t - 1)), measure=t
)


def arrival(i: Term, s: Term) -> Term:
    """The step in which the train arrives at a station of its path."""
    return _reached(i, s, finish(i))


def entry(i: Term) -> Term:
    """The step in which an external train enters."""
    return arrival(i, origin(i))


_step = _reached(i, s, t)
_passed = prove(
    "a train skips no station",
    [i, s, t],
    Implies(
        And(train(i), t >= 0, start(i) < s, s <= place(i, t)),
        And(_step >= 1, _step <= t, place(i, _step - 1) == s - 1, place(i, _step) == s),
    ),
    by=[starts, steps, unfold(_step)],
    induction=Induction(t, [(i, s, t - 1)]),
)
arrives = prove(
    "when a train arrives at a station",
    [i, s, t],
    Implies(
        And(train(i), start(i) < s, s <= destination(i)),
        And(
            place(i, arrival(i, s)) == s,
            arrival(i, s) >= s - start(i),
            arrival(i, s) <= finish(i) - (destination(i) - s),
            Implies(t >= 0, (arrival(i, s) <= t) == (s <= place(i, t))),
        ),
    ),
    by=[
        ends,
        _passed(i, s, finish(i)),
        journey(i, arrival(i, s)),
        speed(i, arrival(i, s), t),
        speed(i, t, arrival(i, s) - 1),
    ],
)
enters_in_time = prove(
    "an external train enters at least its path length before it is gone",
    [i],
    Implies(And(train(i), external(i)), And(entry(i) >= 1, entry(i) <= finish(i) - length(i) + 1)),
    by=[paths, arrives(i, origin(i), 0)],
)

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


def holds(s: Term) -> Term:
    """Whether an internal train starts at the station. If none does, it has a hole."""
    return And(train(inner(s)), Not(external(inner(s))), origin(inner(s)) == s)


def waits(s: Term) -> Term:
    """Whether an external train starts at the station's outer."""
    return And(train(outer(s)), external(outer(s)), origin(outer(s)) == s)


def occupied(s: Term, t: Term) -> Term:
    """Whether a train is at the station at time t."""
    return And(on_line(at(s, t), t), place(at(s, t), t) == s)


def stays(s: Term, t: Term) -> Term:
    """Whether a train waits at the station through step t."""
    return And(occupied(s, t - 1), place(at(s, t - 1), t) == s)


def crosses(s: Term, t: Term) -> Term:
    """Whether a train moves from s - 1 to s in step t. If none does, a hole crosses that link."""
    behind = at(s - 1, t - 1)
    return And(occupied(s - 1, t - 1), place(behind, t) == s, s <= destination(behind))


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
