"""Algorithm 2 as rounds. Each class in turn waits 2^J steps, and then runs by Lemma 2 with the
segment size ŵ = rw and ĥ = rh - (F_(c-1) + 2^J) holes. Every train of class c ends by F_c.

A class without external trains takes 2^c - 1 steps, for its internal ones.
"""

from z3 import And, If, Implies, Int, Ints

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.existence import Existence
from certcheck.logic.notation import a, b, each, guarded, termwise, unfold
from certcheck.logic.rules import N, i, j, paths, train
from certcheck.logic.terms import Term

from . import rounds, rounds_in_time
from .algorithm1 import (
    J,
    class_of,
    classified,
    doubles,
    grain,
    h,
    has_trains,
    in_class,
    inhabited,
    lemma_3,
    members,
    rounded,
    segments,
    trains,
)
from .arithmetic import divided, larger, quotient, scaled, spread
from .choices import Choice, goal
from .legal import finish_at
from .lemma3 import holes, power
from .round_robin import few_laps, laps, more_laps
from .rounds import c, opened, opening, round_of
from .rounds_defined import opens
from .rounds_order import lasts
from .stations import outer
from .theorem1_schedule import small_root

# For one class: p = 2^c, the steps that are spent when Lemma 2 starts, and its w, h and r.
p, spent, fine, few, r, best = Ints("p spent fine few r best")


def _factor(spent: Term, p: Term, h: Term) -> Term:
    """Algorithm 2's r, which is (spent + max(spent/4, p))/h, rounded up."""
    return quotient(4 * h, 4 * spent + larger(spent, 4 * p) + 4 * h - 1)


_r = _factor(spent, p, few)
w_hat = guarded("w_hat", [spent, p, fine, few], lambda _: _r * fine, measure=p)
h_hat = guarded("h_hat", [spent, p, few], lambda _: _r * few - spent, measure=p)


F = rounds.end
_rounds = Choice(
    [i, c, opened],
    (round_of(i), class_of(i)),
    (rounds.pause(c), If(has_trains(c), power(J(c)), 0)),
    (rounds.size(c, opened), w_hat(opened, power(c), grain(c), h(c))),
    (rounds.holes(c, opened), h_hat(opened, power(c), h(c))),
    (rounds.longest(c), power(c) - 1),
)
_spent = opening(c)
_size, _width = w_hat(_spent, power(c), grain(c), h(c)), h_hat(_spent, power(c), h(c))

_w, _h = w_hat(spent, p, fine, few), h_hat(spent, p, few)
_positive = And(spent >= 1, p >= 2, fine >= 1, few >= 1)
_enlarged = prove(
    "max(spent/4, 2^c) <= ĥ < spent/4 + 2^c + h",
    [spent, p, fine, few],
    Implies(
        _positive,
        And(_r >= 1, _w >= 1, 4 * _h >= spent, _h >= p, 4 * _h < spent + 4 * p + 4 * few),
    ),
    by=[
        unfold(_w),
        unfold(_h),
        divided(4 * few, 4 * spent + larger(spent, 4 * p) + 4 * few - 1),
        scaled(few, _r, 0),
        scaled(fine, 1, _r),
    ],
)
_laps = laps(_h, p - 1, _w)
_chain, _holes = Ints("chain_steps chain_count")
_five = prove(
    "ŵ 2^c/ĥ <= 5h",
    [_chain, _holes, r, p, fine, few],
    Implies(
        And(
            And(r >= 1, few >= 1, _holes >= 1, r * few <= 5 * _holes),
            And(fine * p <= few * few, _chain * _holes <= r * fine * p),
        ),
        _chain <= 5 * few,
    ),
    by=[
        scaled(r, fine * p, few * few),
        scaled(few, r * few, 5 * _holes),
        scaled(_holes, 5 * few + 1, _chain),
    ],
)
_short = prove(
    "so Lemma 2 takes at most spent/2 + 3 2^c + 7h steps",
    [spent, p, fine, few],
    Implies(
        And(_positive, fine * p <= few * few),
        And(_laps >= 0, 2 * rounds.duration(_w, _h, p - 1) <= spent + 6 * p + 14 * few),
    ),
    by=[
        _enlarged,
        unfold(_w),
        unfold(_h),
        more_laps(_h, p - 1, _w, _w),
        few_laps(_h, p - 1, _w),
        spread(p, _w, _r * fine, 0),
        _five(_laps, _h, _r, p, fine, few),
    ],
)
_this_class = (_spent, power(c), grain(c), h(c))
_round = prove(
    "a class with external trains opens at F_(c-1) + 2^J, with the sizes that Lemma 2 needs",
    [c],
    Implies(
        And(c >= 1, has_trains(c)),
        And(
            And(_spent == F(c - 1) + power(J(c)), _spent >= 1, _size >= 1, _width >= power(c)),
            And(rounds.size(c, _spent) == _size, rounds.holes(c, _spent) == _width),
        ),
    ),
    by=[
        _rounds.made(0, c, _spent),
        opens,
        rounded,
        *each(doubles, [c - 1, c, J(c)]),
        _enlarged(*_this_class),
    ],
)
_c = class_of(i)
_well_sized = prove(
    *goal(rounds.well_sized), by=[_rounds.made(i, _c, 0), classified(i, 0), inhabited, _round(_c)]
)

_same = termwise(
    "a round has the trains of its class, and the holes of Π_J as potential ones",
    [b, a, c],
    And(
        rounds.members.count(a, b, c) == trains(a, b, c),
        Implies(has_trains(c), rounds.potential_holes(a, b, c) == holes(a, b, J(c))),
    ),
    by=[_rounds.made(outer(b), c, 0)],
)
_middle = Int("middle")
_adds_up = prove(
    "the holes of two adjacent regions add up",
    [b, a, _middle, j],
    Implies(
        And(a <= _middle, _middle <= b + 1),
        holes(a, b, j) == holes(a, _middle - 1, j) + holes(_middle, b, j),
    ),
    by=[unfold(holes(a, b, j)), unfold(holes(_middle, b, j))],
    induction=Induction(b - _middle + 1, [(b - 1, a, _middle, j)]),
)
_rank = members.rank(a, c) + grain(c)
_next = members.nth(_rank, c)
_segment = And(in_class(a, c), in_class(b, c), a < b)
_splits = prove(
    "a segment of more than w trains begins with one of size w",
    [a, b, c],
    Implies(
        And(_segment, grain(c) >= 1, trains(a, b - 1, c) > grain(c)),
        And(
            And(in_class(_next, c), a < _next, _next < b, trains(a, _next - 1, c) == grain(c)),
            trains(_next, b - 1, c) == trains(a, b - 1, c) - grain(c),
        ),
    ),
    by=[
        *each(paths, [outer(a), outer(b)]),
        members.found(_rank, b, c),
        *each(members.rises, [a, _next], [a, _next, b], [c]),
    ],
)
_r_times = prove(
    "in Π_J, a segment of size rw has rh holes",
    [r, a, b, c],
    Implies(
        And(_segment, grain(c) >= 1, r >= 1, trains(a, b - 1, c) == r * grain(c)),
        holes(a, b - 1, J(c)) >= r * h(c),
    ),
    by=[
        _splits,
        *each(segments, [a], [b, _next], [c]),
        _adds_up(b - 1, a, _next, J(c)),
        scaled(grain(c), 2, r),
        *(spread(each, r, 1, 0) for each in (grain(c), h(c))),
    ],
    induction=Induction(r, [(r - 1, _next, b, c)]),
)
_enough = prove(
    *goal(rounds.enough),
    by=[
        *each(_rounds.made, [outer(a), outer(b)], [c], [0]),
        classified(outer(a), 0),
        inhabited(outer(a)),
        rounded,
        _round,
        *each(doubles, [c - 1, c, J(c)]),
        _enlarged(*_this_class),
        unfold(_size),
        unfold(_width),
        _same(b - 1, a, c),
        _r_times(_factor(_spent, power(c), h(c)), a, b, c),
    ],
)

delivered = prove(
    "each train, internal ones too, ends in the round of its class",
    [i],
    Implies(train(i), finish_at(i) <= F(_c)),
    by=[classified(i, 0), _rounds.made(i, _c, 0), rounds_in_time.delivered(i, _c)],
)


def grows_by(factor: int) -> Theorem:
    """For (c, best): the round is within this many times any bound that Lemma 3 allows."""
    return prove(
        f"by Lemma 3, F_c <= 3/2 F_(c-1) + {factor} F*_c",
        [c, best],
        Implies(
            And(c >= 1, If(has_trains(c), lemma_3(c, best), power(c - 1) <= best)),
            2 * F(c) <= 3 * F(c - 1) + 2 * factor * best,
        ),
        by=[
            _rounds.made(0, c, 0),
            opens,
            lasts(c, 0),
            _same(N, 0, c),
            rounded,
            _round,
            *each(doubles, [c - 1, c, J(c)]),
            _short(*_this_class),
            spread(grain(c), power(c), power(c - 1), power(c - 1)),
            small_root(h(c), grain(c) * power(c), best),
        ],
    )


grows = grows_by(51)


def schedule(claim: Theorem) -> Existence:
    """Algorithm 2's schedule meets the claim."""
    return rounds_in_time.schedule(claim, _enough, _well_sized, _rounds)
