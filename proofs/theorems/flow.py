"""The flow bound is sound. If all trains are on time, no sweep of kernel/flow.py finds a station
with too little room, or a train that is held too long. The names are the kernel's.

Sweep r, from 1 to `sweeps`, is over the stations first..last, at `time(r)`.
"""

from z3 import And, Function, If, Implies, Ints, IntSort, Not, Or

from certcheck.logic.checker import Draft, Induction, Theorem, assume, prove
from certcheck.logic.notation import b, number, termwise, total, unfold
from certcheck.logic.renaming import together
from certcheck.logic.rules import (
    destination,
    external,
    finish,
    i,
    j,
    length,
    n,
    origin,
    paths,
    place,
    start,
    starts,
    t,
    train,
)
from certcheck.logic.terms import Term

from .arithmetic import larger, smaller
from .deadlines import deadline, from_the_target, on_time
from .motion import arrives, duration, journey, no_overtaking, s
from .pigeonholes import arriving, one_a_station, one_a_step, present

first, last, sweeps, r = Ints("first last sweeps r")
time = Function("time", IntSort(), IntSort())
T = time(r)
is_sweep = And(r >= 1, r <= sweeps)

times = assume("each sweep has a time of at least 1", [r], Implies(is_sweep, T >= 1))


def kept(i: Term, t: Term) -> Term:
    """Whether the train starts at one of the stations, and must be on the line by time t."""
    entered = Or(Not(external(i)), deadline(i) - length(i) < t)
    return And(train(i), first <= origin(i), origin(i) <= last, entered)


def to_cross(i: Term, s: Term, t: Term) -> Term:
    """Whether the train is kept, and its path crosses into s."""
    return And(kept(i, t), origin(i) < s, s <= destination(i))


def in_all(count: Term, *others: Term) -> Term:
    """The count over all trains."""
    return count(0, n - 1, *others)


# What the kernel computes.
internal = number("internal", i, And(kept(i, t), Not(external(i)), origin(i) == s), s, t)
entered = number("entered", i, And(kept(i, t), external(i), origin(i) == s), s, t)
beyond = number("beyond", i, And(kept(i, t), destination(i) > last), t)
_furthest = destination(i) - larger(0, deadline(i) - t)
least = number("least", i, And(kept(i, t), origin(i) < s, s <= _furthest), s, t)
_is_ahead = And(to_cross(i, s, t), Not(external(i)), origin(i) > start(j))
ahead = number("ahead", i, _is_ahead, j, s, t)

# Each sweep goes on from the one before, so these four are defined together. `held(i, s, r)` is the
# finishing time that follows from the first station, from s on, which train i cannot have reached.
_gone, _held = (Function(name, *[IntSort()] * 4) for name in ("gone", "held"))
_most, _earliest = (Function(name, *[IntSort()] * 3) for name in ("most", "earliest"))
_may_be_gone = And(kept(b, T), destination(b) == s, _earliest(b, r - 1) < T)
_left = smaller(T, _most(s + 1, r) + _gone(n - 1, s, r))
_room = smaller(T, _left + 1 - in_all(internal, s, T)) - in_all(entered, s, T)
_from_here = If(
    in_all(ahead, i, s, T) >= _most(s, r), T + 1 + destination(i) - s, _held(i, s + 1, r)
)
_later = larger(_earliest(i, r - 1), _held(i, origin(i) + 1, r))
gone, most, held, earliest = together(
    Draft(
        _gone, [b, s, r], If(b < 0, 0, _gone(b - 1, s, r) + If(_may_be_gone, 1, 0)), [r, 0, b + 1]
    ),
    Draft(_most, [s, r], If(s > last, in_all(beyond, T), _room), [r, 1, last + 1 - s]),
    Draft(
        _held, [i, s, r], If(And(to_cross(i, s, T), s <= last), _from_here, 0), [r, 2, last + 1 - s]
    ),
    Draft(_earliest, [i, r], If(r <= 0, length(i), _later), [r, 3, 0]),
)

# What happens in the schedule by time t, and the trains for which sweep r gives a false `earliest`.
crossed = number("crossed", i, And(to_cross(i, s, t), place(i, t) >= s), s, t)
ended = number("ended", i, And(kept(i, t), destination(i) == s, finish(i) < t), s, t)
wronged = number("wronged", i, And(train(i), earliest(i, r) > finish(i)), r)
right_so_far = And(is_sweep, in_all(wronged, r - 1) <= 0)

balance = termwise(
    "a train that has been at a station is still there, has crossed into the next, or has ended",
    [b, s, t],
    Implies(
        t >= 1,
        crossed(0, b, s, t) + internal(0, b, s, t) + entered(0, b, s, t)
        <= present(0, b, s, s, t) + crossed(0, b, s + 1, t) + ended(0, b, s, t),
    ),
    by=[paths(b), journey(b, t), on_time(b)],
)
one_at_a_time = termwise(
    "the trains that have crossed or entered have arrived, and the internal one was there at first",
    [b, s, t],
    Implies(
        t >= 1,
        And(
            crossed(0, b, s, t) + entered(0, b, s, t) <= arriving(0, b, 1, t, s),
            internal(0, b, s, t) <= present(0, b, s, s, 0),
        ),
    ),
    by=[paths(b), starts(b), journey(b, t), arrives(b, s, t), on_time(b)],
)
between = termwise(
    "the trains that must have crossed have, and past the last station only those that go beyond",
    [b, s, t],
    Implies(
        t >= 1,
        And(
            least(0, b, s, t) <= crossed(0, b, s, t), crossed(0, b, last + 1, t) <= beyond(0, b, t)
        ),
    ),
    by=[journey(b, t), on_time(b)],
)
may_be_gone = termwise(
    "a train that has ended is counted as gone, unless the sweep before was wrong about it",
    [b, s, r],
    Implies(r >= 1, ended(0, b, s, T) <= gone(b, s, r) + wronged(0, b, r - 1)),
    by=[unfold(gone(b, s, r))],
)
at_most = prove(
    "no more trains have crossed than the sweep allows",
    [s, r],
    Implies(And(right_so_far, s <= last + 1), in_all(crossed, s, T) <= most(s, r)),
    by=[
        times,
        unfold(most(s, r)),
        *(step(n - 1, s, T) for step in (balance, one_at_a_time, between)),
        may_be_gone(n - 1, s, r),
        one_a_step(n - 1, 1, T, s),
        one_a_station(n - 1, s, s, T),
        one_a_station(n - 1, s, s, 0),
    ],
    induction=Induction(last + 1 - s, [(s + 1, r)]),
)
in_order = termwise(
    "if a train has crossed, so have the internal trains ahead of it",
    [b, j, s, t],
    Implies(
        And(t >= 1, to_cross(j, s, t), place(j, t) >= s),
        ahead(0, b, j, s, t) + If(j <= b, 1, 0) <= crossed(0, b, s, t),
    ),
    by=[no_overtaking(j, b, s, t)],
)
is_held = prove(
    "where the trains ahead use up the room, a train has yet to cross",
    [i, s, r],
    Implies(And(right_so_far, train(i)), held(i, s, r) <= finish(i)),
    by=[
        times,
        duration,
        unfold(held(i, s, r)),
        at_most,
        in_order(n - 1, i, s, T),
        journey(i, T),
    ],
    induction=Induction(last + 1 - s, [(i, s + 1, r)]),
)
no_new_error = termwise(
    "a sweep is wrong about a train only if the one before was",
    [b, r],
    And(wronged(0, b, 0) == 0, Implies(right_so_far, wronged(0, b, r) <= wronged(0, b, r - 1))),
    by=[
        duration(b),
        unfold(earliest(b, 0)),
        unfold(earliest(b, r)),
        is_held(b, origin(b) + 1, r),
    ],
)
never_wrong = prove(
    "no train finishes before its earliest time",
    [r],
    Implies(And(r >= 0, r <= sweeps), in_all(wronged, r) <= 0),
    by=[no_new_error(n - 1, r)],
    induction=Induction(r, [(r - 1,)]),
)


def _conclude(needed: Term) -> Theorem:
    short = number("short", s, most(s, r) < needed, r)
    late = number("late", i, And(train(i), held(i, origin(i) + 1, r) > deadline(i)), r)
    objections = total("objections", r, short(first, last, r) + in_all(late, r))
    enough = termwise(
        "each station has room for the trains that must have crossed",
        [b, r],
        Implies(And(is_sweep, b <= last), short(first, b, r) == 0),
        by=[times, never_wrong(r - 1), at_most(b, r), between(n - 1, b, T)],
    )
    in_time = termwise(
        "no train is held past its deadline",
        [b, r],
        Implies(is_sweep, late(0, b, r) == 0),
        by=[never_wrong(r - 1), is_held(b, origin(b) + 1, r), on_time(b)],
    )
    so_far = termwise(
        "no sweep so far objects",
        [b],
        Implies(b <= sweeps, objections(1, b) == 0),
        by=[enough(last, b), in_time(n - 1, b)],
    )
    return prove("no sweep objects", [], objections(1, sweeps) == 0, by=[so_far(sweeps)])


theorem = _conclude(in_all(least, s, T)).given(from_the_target)


# Sums that each run compares with the kernel's, since a wrong number seldom changes a verdict.
room = total("room", s, most(s, sweeps))(first, last)
finishes = in_all(total("finishes", i, earliest(i, sweeps)))


def too_strong() -> Theorem:
    """Each station has room for one more train."""
    return _conclude(in_all(least, s, T) + 1)
