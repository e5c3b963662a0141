"""What the rules say of one train over time."""

from z3 import And, If, Implies, Ints, Not

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import each, guarded, shorthand, unfold
from certcheck.logic.rules import (
    apart,
    destination,
    ends,
    external,
    finish,
    i,
    j,
    length,
    origin,
    paths,
    place,
    start,
    starts,
    steps,
    t,
    train,
)
from certcheck.logic.terms import Term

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
_ahead = And(train(i), train(j), Not(external(j)), start(i) < origin(j), t >= 0)
_on_both_paths = And(origin(j) <= s, s <= destination(j), s <= destination(i))
no_overtaking = prove(
    "a train reaches a station only once an internal train ahead has left it",
    [i, j, s, t],
    Implies(And(_ahead, _on_both_paths, place(i, t) >= s), place(j, t) >= s + 1),
    by=[*each(starts, [i, j]), *each(steps, [i, j], [t]), journey(j, t), apart],
    induction=Induction(t, [(i, j, s, t - 1), (i, j, s - 1, t - 1)]),
)

# The step in which a train arrives at a station: look back from time t until it is short of it.
_reached = guarded(
    "reached", [i, s, t], lambda again: If(place(i, t - 1) < s, t, again(i, s, t - 1)), measure=t
)


@shorthand
def arrival(i: Term, s: Term) -> Term:
    """The step in which the train arrives at a station of its path."""
    return _reached(i, s, finish(i))


@shorthand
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
