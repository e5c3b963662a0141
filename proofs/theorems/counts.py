"""Counts are sound. If all trains are on time, the entries that a region needs are at most the
holes that kernel/counting.py allows it. The names are the kernel's.
"""

from z3 import And, If, Implies, Int, Ints, Not

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import b, guarded, number, termwise, unfold
from certcheck.logic.rules import (
    destination,
    external,
    i,
    length,
    n,
    origin,
    paths,
    place,
    start,
    t,
    train,
)
from certcheck.logic.terms import Term

from .arithmetic import larger, smaller
from .deadlines import deadline, from_the_target, on_time
from .motion import arrives, duration, journey, speed
from .pigeonholes import arriving, one_a_station, one_a_step, present

first, last, shortest, time = Ints("first last shortest time")
rounds = Int("rounds")

region = assume(
    "the region has a station, and a length and a time of at least 1",
    [],
    And(first <= last, shortest >= 1, time >= 1),
)

# What the kernel computes. Each of these numbers is a function of a range of trains.
slack = larger(0, deadline(i) - length(i))
inside = And(first <= origin(i), origin(i) <= last)
touches = And(train(i), origin(i) <= last, destination(i) >= first)
entering = And(touches, external(i), inside, length(i) >= shortest, slack < time)
internal = And(touches, Not(external(i)))
passing = And(If(external(i), entering, internal), destination(i) > last)
ending = destination(i) <= last

needed = number("needed", i, entering)
taken = number("taken", i, And(internal, inside))
reusable = number("reusable", i, And(entering, ending))
inflow = number("inflow", i, And(internal, Not(inside), first - start(i) + slack <= t), t)
outflow = number("outflow", i, And(passing, last + 1 - start(i) <= t), t)
exits = number("exits", i, And(internal, ending, length(i) + 1 <= t), t)


def in_all(count: Term, *others: Term) -> Term:
    """The count over all trains."""
    return count(0, n - 1, *others)


def allowed(t: Term, earlier: Term) -> Term:
    """The most entries by time t, if there were at most `earlier` by t - shortest."""
    holes = last - first + 1 - in_all(taken)
    gone = in_all(exits, t) + If(t > shortest, smaller(in_all(reusable), earlier), 0)
    return holes + smaller(t, in_all(outflow, t)) - in_all(inflow, t) + gone


most = guarded(
    "most",
    [t, rounds],
    lambda again: If(rounds <= 0, in_all(needed), allowed(t, again(t - shortest, rounds - 1))),
    measure=rounds,
)

# What happens in the schedule by time t.
entered = number("entered", i, And(entering, place(i, t) >= origin(i)), t)
passed = number("passed", i, And(passing, place(i, t) > last), t)
ended = number("ended", i, And(entering, ending, place(i, t) > destination(i)), t)

balance = termwise(
    "a train that came into the region is still there, has passed it, or has ended",
    [b, t],
    Implies(
        t >= 1,
        entered(0, b, t) + taken(0, b) + inflow(0, b, t)
        <= present(0, b, first, last, t) + passed(0, b, t) + exits(0, b, t) + ended(0, b, t),
    ),
    by=[region, paths(b), journey(b, t), duration(b), on_time(b)],
)
through_one_link = termwise(
    "a train that has passed had the time to, and arrived at the next station",
    [b, t],
    Implies(
        t >= 1,
        passed(0, b, t) <= smaller(outflow(0, b, t), arriving(0, b, 1, t, last + 1)),
    ),
    by=[journey(b, t), arrives(b, last + 1, t)],
)
reused = termwise(
    "an external train that has ended entered at least `shortest` steps earlier",
    [b, t],
    And(
        ended(0, b, t) <= reusable(0, b),
        Implies(And(t >= 1, t <= shortest), ended(0, b, t) == 0),
        Implies(t > shortest, ended(0, b, t) <= entered(0, b, t - shortest)),
    ),
    by=[region, journey(b, t), speed(b, t - shortest, t)],
)
complete = termwise(
    "the entries are at most those needed, and by `time` all of them",
    [b, t],
    And(entered(0, b, t) <= needed(0, b), entered(0, b, time) == needed(0, b)),
    by=[region, paths(b), journey(b, time), on_time(b)],
)
each_round = prove(
    "each round of the kernel bounds the entries",
    [t, rounds],
    Implies(t >= 1, in_all(entered, t) <= most(t, rounds)),
    by=[
        region,
        unfold(most(t, rounds)),
        *(step(n - 1, t) for step in (balance, through_one_link, reused, complete)),
        one_a_station(n - 1, first, last, t),
        one_a_step(n - 1, 1, t, last + 1),
    ],
    induction=Induction(t, [(t - shortest, rounds - 1)]),
)
entries = in_all(needed)
holes = most(time, entries + 1)


def _conclude(demand: Term) -> Theorem:
    return prove(
        "the region gets the entries that it needs",
        [],
        demand <= holes,
        by=[region, each_round(time, entries + 1), complete(n - 1, time)],
    )


theorem = _conclude(entries).given(from_the_target)


def too_strong() -> Theorem:
    """There is always a hole to spare."""
    return _conclude(entries + 1)
