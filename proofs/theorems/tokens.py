"""The chain-hole view, as one rule that moves everything on an endless line.

Each station starts with a token, which is named after it. An internal train rides the token of its
origin. An external train i waits for the token `hole(i)`, and rides that. So a token and its trains
are a chain, and a token without a rider is a hole.

In each step a token moves on, past each station of the line that is short of its next train, if
that train's `release` step has come. What it passes is held, and waits. So of two holes whose jumps
would overlap, the upstream one goes first. Nothing here depends on what `hole` and `release` are.
"""

from collections.abc import Callable

from z3 import And, Function, If, Implies, Ints, IntSort, Not, Or

from certcheck.logic.checker import Draft, Induction, Theorem, prove
from certcheck.logic.notation import a, b, guarded, number, termwise, unfold
from certcheck.logic.renaming import together
from certcheck.logic.rules import destination, external, i, j, n, origin, paths, t, train
from certcheck.logic.terms import Term, substitute

from .arithmetic import larger, smaller
from .searches import last_such

hole = Function("hole", IntSort(), IntSort())
release = Function("release", IntSort(), IntSort())

x, s, later = Ints("x s later")


def token(i: Term) -> Term:
    """The token that the train rides."""
    return If(external(i), hole(i), origin(i))


def released(i: Term, t: Term) -> Term:
    """Whether a hole may jump to the train in step t."""
    return Or(Not(external(i)), release(i) <= t)


def _to_serve(i: Term, x: Term, s: Term, t: Term) -> Term:
    return And(released(i, t), token(i) == x, destination(i) >= s)


def _first(best: Term) -> Term:
    better = And(_to_serve(b, x, s, t), Or(best < 0, origin(b) < origin(best)))
    return If(b < 0, -1, If(better, b, best))


# The search skips the trains of other tokens, so that a real schedule is quick to work out.
last_rider, is_last_rider = last_such("last_rider", j, token(j) == x, x)
skip_to = last_rider(b - 1, x)
first_to_serve = guarded(
    "first_to_serve", [b, x, s, t], lambda again: _first(again(skip_to, x, s, t)), measure=b + 1
)


def next_train(x: Term, s: Term, t: Term) -> Term:
    """The most upstream released train of the token that ends at s or beyond, or else -1."""
    return first_to_serve(n - 1, x, s, t)


def passes(x: Term, s: Term, t: Term) -> Term:
    """Whether the token, if it comes to station s in step t, jumps over it."""
    return And(s >= 0, next_train(x, s, t) >= 0, origin(next_train(x, s, t)) > s)


def stop(x: Term, s: Term, t: Term) -> Term:
    """Where that token then stops."""
    return If(passes(x, s, t), origin(next_train(x, s, t)), s)


# The token that is at station s at time t, and the one that comes to it in step t.
_resting, _coming = (Function(name, *[IntSort()] * 3) for name in ("resting", "coming"))
_stays = If(passes(_coming(s, t), s, t), _resting(s, t - 1), _coming(s, t))
_goes = If(passes(_coming(s - 1, t), s - 1, t), _coming(s - 1, t), _resting(s - 1, t - 1))
resting, coming = together(
    Draft(_resting, [s, t], If(t <= 0, s, If(s < 0, s - t, _stays)), [t, 2 * s + 1]),
    Draft(_coming, [s, t], If(Or(s <= 0, t <= 0), s - t, _goes), [t, 2 * s]),
)


def held(s: Term, t: Term) -> Term:
    """Whether a hole jumps over the station in step t."""
    return passes(coming(s, t), s, t)


def _moved(was: Term) -> Term:
    return If(t <= 0, x, If(held(was, t), was, stop(x, was + 1, t)))


position = guarded("position", [x, t], lambda again: _moved(again(x, t - 1)), measure=t)


def entered(i: Term, t: Term) -> Term:
    """Whether the train's token has reached its origin by time t."""
    return position(token(i), t) >= origin(i)


_best = first_to_serve(b, x, s, t)
_searched = prove(
    "the search finds the most upstream train to serve",
    [b, x, s, t, i],
    And(
        Or(_best == -1, And(_best >= 0, _best <= b, _to_serve(_best, x, s, t))),
        Implies(
            And(i >= 0, i <= b, _to_serve(i, x, s, t)), And(_best >= 0, origin(_best) <= origin(i))
        ),
    ),
    by=[unfold(_best), is_last_rider(b - 1, i, x)],
    induction=Induction(b + 1, [(skip_to, x, s, t, i)]),
)


def is_next(x: Term, s: Term, t: Term, i: Term | int) -> Theorem:
    """That `next_train` is -1 or a train to serve, and no further on than i if that is one."""
    return _searched(n - 1, x, s, t, i)


_goes_on = prove(
    "a token that jumps over a station keeps its aim",
    [x, s, t],
    Implies(passes(x, s, t), stop(x, s + 1, t) == stop(x, s, t)),
    by=[
        is_next(x, s, t, next_train(x, s + 1, t)),
        is_next(x, s + 1, t, next_train(x, s, t)),
        paths(next_train(x, s, t)),
    ],
)
_jumper = coming(s, t)
_arrives = prove(
    "it comes to each station up to its stop",
    [s, t, later],
    Implies(
        And(t >= 1, s <= later, later <= stop(_jumper, s, t)),
        And(coming(later, t) == _jumper, stop(_jumper, later, t) == stop(_jumper, s, t)),
    ),
    by=[unfold(coming(later, t)), _goes_on(_jumper, later - 1, t)],
    induction=Induction(later - s, [(s, t, later - 1)]),
)
was, now = position(x, t - 1), position(x, t)
found = prove(
    "a token is where its position says, so no two are at one station",
    [x, t],
    Implies(t >= 0, resting(now, t) == x),
    by=[
        unfold(now),
        unfold(resting(now, t)),
        unfold(resting(was, t - 1)),
        unfold(coming(was + 1, t)),
        _arrives(was + 1, t, now),
    ],
    induction=Induction(t, [(x, t - 1)]),
)
drifts = prove(
    "upstream of the line, a token moves one station a step",
    [x, t],
    Implies(And(t >= 0, x + t < 0), now == x + t),
    by=[unfold(now)],
    induction=Induction(t, [(x, t - 1)]),
)
located = prove(
    "what is at a station has that position, and what comes to it is on its way to its stop",
    [s, t],
    And(
        Implies(t >= 0, position(resting(s, t), t) == s),
        Implies(
            t >= 1, And(position(_jumper, t - 1) < s, position(_jumper, t) == stop(_jumper, s, t))
        ),
    ),
    by=[
        unfold(resting(s, t)),
        unfold(resting(s - 1, t - 1)),
        unfold(_jumper),
        unfold(position(resting(s, t), t)),
        unfold(position(_jumper, t)),
        drifts(s - t, t - 1),
        _goes_on(_jumper, s - 1, t),
    ],
    induction=Induction(s + t, [(s - 1, t), (s, t - 1), (s - 1, t - 1)]),
)
onward = prove(
    "a token never goes back",
    [x, t, later],
    Implies(And(t >= 0, t <= later), And(x <= now, now <= position(x, later))),
    by=[unfold(position(x, later))],
    induction=Induction(later, [(x, t, later - 1), (x, t - 1, later - 1)]),
)
nears = prove(
    "and nothing holds it up until it is next to the line",
    [x, t, later],
    Implies(And(t >= 0, t <= later), position(x, later) >= smaller(now + later - t, -1)),
    by=[unfold(position(x, later))],
    induction=Induction(later, [(x, t, later - 1)]),
)


def overtaker(x: Term, t: Term) -> Term:
    """The train for whose entry the token waits in step t, if it waits."""
    return next_train(coming(position(x, t - 1), t), position(x, t - 1), t)


def overtakes(j: Term, x: Term, t: Term) -> Term:
    """Whether train j enters in step t, by a jump of its hole over the token."""
    was = position(x, t - 1)
    jumps = And(position(hole(j), t - 1) < was, was < origin(j), position(hole(j), t) == origin(j))
    return And(train(j), external(j), release(j) <= t, was >= 0, jumps)


waits_or_moves = prove(
    "a token waits only for an entry, and else goes to its stop",
    [x, t],
    Implies(
        t >= 1,
        Or(And(now == was, overtakes(overtaker(x, t), x, t)), now == stop(x, was + 1, t)),
    ),
    by=[
        unfold(now),
        located(was, t),
        is_next(coming(was, t), was, t, 0),
        onward(coming(was, t), t - 1, t - 1),
    ],
)

_was, _now = position(token(i), t - 1), position(token(i), t)


def ahead_of(i: Term, t: Term) -> Term:
    """The train that the token of train i serves in step t."""
    return next_train(token(i), position(token(i), t - 1) + 1, t)


_other = ahead_of(i, t)
serves = prove(
    "a token waits, or carries or fetches its first released train that has yet to finish",
    [i, t],
    Implies(
        And(train(i), t >= 1, released(i, t), _was >= -1, _was < destination(i)),
        Or(
            And(_now == _was, overtakes(overtaker(token(i), t), token(i), t)),
            And(
                _now == larger(_was + 1, origin(_other)),
                train(_other),
                _to_serve(_other, token(i), _was + 1, t),
                origin(_other) <= origin(i),
            ),
        ),
    ),
    by=[waits_or_moves(token(i), t), is_next(token(i), _was + 1, t, i)],
)

last_wait = guarded(
    "last_wait", [x, t], lambda again: If(Or(t <= 0, now == was), t, again(x, t - 1)), measure=t
)
_wait = last_wait(x, later)
unhindered = prove(
    "a token gains a station in each step, unless an entry holds it up",
    [x, t, later],
    Implies(
        And(t >= 0, t <= later),
        Or(
            position(x, later) >= now + later - t,
            And(t < _wait, _wait <= later, overtakes(overtaker(x, _wait), x, _wait)),
        ),
    ),
    by=[unfold(_wait), waits_or_moves(x, later)],
    induction=Induction(later, [(x, t, later - 1)]),
)


def tally(name: str, one: Term) -> tuple[Term, Theorem]:
    """The function of (a, b, t) that counts the j in a..b whose train `one` has entered by time t,
    and the theorem, for (a, b, t, j), that it grows if train j enters in step t."""
    count = number(name, j, entered(one, t), t)
    enters = And(a <= j, j <= b, entered(one, t), Not(entered(one, t - 1)))
    last = token(substitute(one, [j], [b]))
    return count, termwise(
        f"each entry adds to the count of {name}",
        [a, b, t, j],
        And(
            count(a, b, t) >= 0,
            count(a, b, t) <= larger(0, b - a + 1),
            Implies(t >= 1, count(a, b, t) >= count(a, b, t - 1) + If(enters, 1, 0)),
        ),
        by=[onward(last, t - 1, t)],
    )


_entries, _one_more = tally("entries", j)
_counted = prove(
    "a token waits at most once for each entry",
    [x, t],
    Implies(t >= 0, now + _entries(0, n - 1, t) >= x + t),
    by=[unfold(now), waits_or_moves, _one_more(0, n - 1, t, overtaker(x, t))],
    induction=Induction(t, [(x, t - 1)]),
)
gets_on = prove(
    "so it waits at most n times",
    [x, t],
    Implies(And(t >= 0, n >= 0), now >= x + t - n),
    by=[_counted, _one_more(0, n - 1, t, 0)],
)


def keep_apart(cut: Term, by: Callable[[Term], list[Theorem]]) -> Theorem:
    """For (j, x, t): an entry holds up only tokens from its own side of the station `cut`.

    `by(j)` shows that an external train j and its hole start on the same side.
    """
    rival, rider = overtaker(x, t), next_train(x, was + 1, t)
    sides = prove(
        "the tokens from downstream of the cut stay ahead of the others",
        [x, t],
        Implies(t >= 0, (x > cut) == (now > cut + t)),
        by=[
            unfold(position(x, 0)),
            waits_or_moves,
            is_next(x, was + 1, t, 0),
            *by(rival),
            *by(rider),
        ],
        induction=Induction(t, [(x, t - 1), (hole(rival), t - 1)]),
    )
    return prove(
        "so no jump passes a token from the other side",
        [j, x, t],
        Implies(And(t >= 1, overtakes(j, x, t)), (x > cut) == (origin(j) > cut)),
        by=[sides(x, t - 1), sides(hole(j), t - 1), *by(j)],
    )
