"""Appendix A's schedule, as a formula: which hole each external train takes, and in which step.

The trains are scheduled in the rounds 1, 2, ... Each begins with a `pause` in which nothing enters,
up to its opening. Its trains then form groups of w = `size`, and each group deals its own to
h = `holes` chains. No train of the round is longer than ℓ = `longest`.

1. Train (k, 0) enters h - k steps after the opening. Of the holes at the opening, it takes the
   first that is unassigned, from train (k, 0) of the group before on. The first group takes the
   nearest holes upstream.
2. Once a train has gone ℓ stations, its hole jumps to the next of its chain, unless that would
   overlap what a higher chain of the group does in this step.
3. The round ends ℓ steps after its last entry.
"""

from z3 import And, Function, If, Implies, Ints, IntSort, Not, Or

from certcheck.logic.checker import Draft, assume
from certcheck.logic.notation import a, b, guarded, number
from certcheck.logic.renaming import together
from certcheck.logic.rules import N, external, i, length, n, origin, t, train
from certcheck.logic.terms import Term

from .arithmetic import larger, smaller
from .round_robin import laps, rest
from .searches import Ranking, p
from .stations import holds, inner, outer, waits
from .tokens import next_train, position, resting, s

c, opened = Ints("c opened")
round_of, pause, longest = (
    Function(name, IntSort(), IntSort()) for name in ("round_of", "pause", "longest")
)
size, holes = (Function(f"round_{name}", *[IntSort()] * 3) for name in ("size", "holes"))


def entrant(i: Term) -> Term:
    """Whether i is an external train."""
    return And(train(i), external(i))


def in_round(s: Term, c: Term) -> Term:
    """Whether a train of the round waits at the station."""
    return And(waits(s), round_of(outer(s)) == c)


def vacant(s: Term, t: Term) -> Term:
    """Whether the station has a hole at time t. A train that has just arrived counts as one."""
    return next_train(resting(s, t), s + 1, t) < 0


members = Ranking("members", in_round(s, c), c)
vacancies = Ranking("vacancies", vacant(s, t), t)

# What follows is defined for any time `opened` at which the round might open.
# The trains of a round are ranked from upstream. `width` is the number of chains in a full group.
_c = round_of(i)
rank = guarded("rank", [i], lambda _: members.rank(origin(i), _c), measure=i)
site = guarded("member_site", [p, c], lambda _: members.nth(p, c), measure=p)
_fewest = smaller(holes(c, opened), smaller(size(c, opened), members.count(0, N, c)))
width = guarded("width", [c, opened], lambda _: _fewest, measure=c)

# A train's place y = jh + k in its group, its k, and the train before it in its chain.
offset = guarded("offset", [i, opened], lambda _: rest(size(_c, opened), rank(i)), measure=i)
chain = guarded(
    "chain", [i, opened], lambda _: rest(width(_c, opened), offset(i, opened)), measure=i
)
previous = guarded(
    "previous", [i, opened], lambda _: outer(site(rank(i) - width(_c, opened), _c)), measure=i
)


def is_first(i: Term, opened: Term) -> Term:
    """Whether the train is the first of its chain."""
    return offset(i, opened) < width(round_of(i), opened)


def group(i: Term, opened: Term) -> Term:
    """The rank of the first train of the train's group."""
    return rank(i) - offset(i, opened)


def _assigned(last: Term) -> Term:
    w, h = size(c, opened), width(c, opened)
    lowest = vacancies.rank(site(p - w, c), opened)
    later = If(rest(w, p) >= h, last, If(p < w, last + 1, larger(last + 1, lowest)))
    return If(p <= 0, vacancies.rank(site(0, c), opened) - h, later)


# The number of the last hole that the trains up to rank p are given, and where that hole is. The
# holes upstream of the line have negative numbers.
assigned = guarded(
    "assigned", [p, c, opened], lambda again: _assigned(again(p - 1, c, opened)), measure=p
)
_number = assigned(p, c, opened)
slot = guarded(
    "slot",
    [p, c, opened],
    lambda _: If(_number < 0, _number, vacancies.nth(_number, opened)),
    measure=p,
)
hole_for = guarded(
    "hole_for",
    [i, opened],
    lambda _: resting(slot(group(i, opened) + chain(i, opened), _c, opened), opened),
    measure=i,
)

# The step of phase 1, or the last that the paper's delay sequence allows in phase 2.
_h = width(_c, opened)
_step = (
    _h
    - chain(i, opened)
    + If(is_first(i, opened), 0, _h - 1 + laps(_h, longest(_c), offset(i, opened)))
)
due = guarded("due", [i, opened], lambda _: opened + larger(1, _step), measure=i)


def front(i: Term, t: Term, opened: Term) -> Term:
    """Where the train's chain is before step t."""
    return position(hole_for(i, opened), t - 1)


def is_ready(i: Term, t: Term, opened: Term) -> Term:
    """Whether the train before it has by then gone ℓ stations."""
    return front(i, t, opened) >= origin(previous(i, opened)) + longest(round_of(i)) - 1


def reach(i: Term, t: Term, opened: Term) -> Term:
    """The last station that the chain would leave or pass in step t."""
    return If(
        is_ready(i, t, opened), larger(front(i, t, opened), origin(i) - 1), front(i, t, opened)
    )


def outranks(j: Term, i: Term, t: Term, opened: Term) -> Term:
    """Whether j is in a higher chain of the group of i, and their movements of step t overlap."""
    higher = And(chain(i, opened) < chain(j, opened), chain(j, opened) < width(round_of(j), opened))
    overlap = And(
        front(j, t, opened) <= reach(i, t, opened), front(i, t, opened) <= reach(j, t, opened)
    )
    return And(
        entrant(j),
        round_of(j) == round_of(i),
        group(j, opened) == group(i, opened),
        higher,
        overlap,
    )


# The train's release step, or t + 1 if that is later. And a train up to b whose chain has priority
# over that of train i in step t, or else -1.
_release_by = Function("release_by", *[IntSort()] * 4)
_rival = Function("rival", *[IntSort()] * 5)


def _is_next(i: Term) -> Term:
    released = [_release_by(each, t - 1, opened) < t for each in (previous(i, opened), i)]
    return And(Not(is_first(i, opened)), released[0], Not(released[1]))


_not_yet, _old = Or(opened < 0, t <= opened), _release_by(i, t - 1, opened)
_goes = And(t > opened + _h, _is_next(i), is_ready(i, t, opened), _rival(n - 1, i, t, opened) < 0)
_wins = And(outranks(b, i, t, opened), _is_next(b), _rival(n - 1, b, t, opened) < 0)
release_by, rival = together(
    Draft(
        _release_by,
        [i, t, opened],
        If(_not_yet, t + 1, If(_old < t, _old, If(Or(_goes, t >= due(i, opened)), t, t + 1))),
        [t, 1, 0, 0],
    ),
    Draft(
        _rival,
        [b, i, t, opened],
        If(Or(_not_yet, b < 0), -1, If(_wins, b, _rival(b - 1, i, t, opened))),
        [t, 0, _h - chain(i, opened), b + 1],
    ),
)
release_for = guarded(
    "release_for", [i, opened], lambda _: release_by(i, due(i, opened), opened), measure=i
)


def last_of(step: Term, so_far: Term) -> Term:
    """The latest of the opening and the steps of the round's trains up to b."""
    return If(b < 0, opened, If(And(entrant(b), round_of(b) == c), larger(so_far, step), so_far))


def paused(before: Term, c: Term) -> Term:
    """When the round opens, if the one before it ends at this time."""
    return before + larger(0, pause(c))


last_entry = guarded(
    "last_entry",
    [b, c, opened],
    lambda again: last_of(release_for(b, opened), again(b - 1, c, opened)),
    b + 1,
)


def _end(before: Term) -> Term:
    return If(c <= 0, 0, last_entry(n - 1, c, paused(before, c)) + larger(0, longest(c)))


end = guarded("round_end", [c], lambda again: _end(again(c - 1)), measure=c)
opening = guarded("opening", [c], lambda _: paused(end(c - 1), c), measure=c)


def potential(x: Term, c: Term) -> Term:
    """Whether the token has no internal train, or one that can end within the pause."""
    return Or(Not(holds(x)), length(inner(x)) < pause(c))


def duration(w: Term, h: Term, path: Term) -> Term:
    """The most steps that phases 1 to 3 take."""
    return 2 * h - 1 + laps(h, path, w) + path


potential_holes = number("potential_holes", s, potential(s, c), c)

_w, _given = size(_c, opening(_c)), holes(_c, opening(_c))
well_sized = assume(
    "w >= 1 and h >= min(w, ℓ), where no train of the round is longer than ℓ",
    [i],
    Implies(
        entrant(i),
        And(_c >= 1, _w >= 1, length(i) <= longest(_c), Or(_given >= _w, _given >= longest(_c))),
    ),
)
enough = assume(
    "each segment of size w starts with h potential holes, and one for each step up to the opening",
    [a, b, c],
    Implies(
        And(
            in_round(a, c), in_round(b, c), a < b, members.count(a, b - 1, c) == size(c, opening(c))
        ),
        potential_holes(a, b - 1, c) >= holes(c, opening(c)) + opening(c),
    ),
)
