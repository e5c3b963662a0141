"""Lemma 2. If each segment of size w has h holes, and h >= min(w, 2d), the class can finish by
2h + 2dw/h + 2d.

The class has a round of its own, from time 0. All other external trains come in a second, once
the line is empty. The proof does not need that the internal trains go to the last station.
"""

from z3 import And, If, Implies, Ints, Or

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.existence import Existence
from certcheck.logic.notation import a, b, each, termwise, unfold
from certcheck.logic.rules import N, i, paths
from certcheck.logic.terms import Term

from . import rounds, rounds_in_time
from .arithmetic import scaled
from .choices import Choice, goal
from .legal import finish_at
from .lemma1 import d, holes, in_class, trains
from .round_robin import few_laps, laps, more_laps
from .rounds import c, opened, opening, round_of
from .rounds_defined import opens
from .rounds_order import lasts
from .stations import outer, waits

w, h = Ints("segment_size segment_holes")


def has_one(s: Term) -> Term:
    """Whether a train of the class waits at the station."""
    return And(waits(s), in_class(outer(s)))


sizes = assume(
    "d >= 1, w >= 1 and h >= min(w, 2d)", [], And(d >= 1, w >= 1, Or(h >= w, h >= 2 * d))
)
segments = assume(
    "each segment of size w has h holes or more",
    [a, b],
    Implies(And(has_one(a), has_one(b), a < b, trains(a, b - 1) == w), holes(a, b - 1) >= h),
)

longest = 2 * d - 1
_rounds = Choice(
    [i, c, opened],
    (round_of(i), If(in_class(i), 1, 2)),
    (rounds.pause(c), If(c == 1, 0, N)),
    (rounds.size(c, opened), If(c == 1, w, N + 1)),
    (rounds.holes(c, opened), If(c == 1, h, N + 1)),
    (rounds.longest(c), If(c == 1, longest, N)),
)
_at_once = prove(
    "the class's round opens at time 0",
    [],
    opening(1) == 0,
    by=[opens(1), unfold(rounds.end(0)), _rounds.made(0, 1, 0)],
)
_known = [sizes, _at_once, _rounds.made(i, round_of(i), opening(round_of(i)))]
_same = termwise(
    "that round has the class's trains, and the line's holes",
    [b, a],
    And(
        rounds.members.count(a, b, 1) == trains(a, b),
        rounds.potential_holes(a, b, 1) >= holes(a, b),
    ),
    by=[_rounds.made(outer(b), 1, 0)],
)
_enough = prove(
    *goal(rounds.enough),
    by=[
        segments,
        _at_once,
        _same(b - 1, a),
        *each(_rounds.made, [outer(a), outer(b)], [c], [opening(c)]),
        *each(paths, [outer(a), outer(b)]),
        rounds.members.rises,
    ],
)
_well_sized = prove(*goal(rounds.well_sized), by=[paths, *_known])


def _finishes_by(time: Term) -> Theorem:
    return prove(
        "the class finishes with its round",
        [i],
        Implies(in_class(i), finish_at(i) <= time),
        by=[*_known, rounds_in_time.delivered(i, 1), lasts(1, i), more_laps(h, longest, w, w)],
    )


delivered = _finishes_by(2 * h + laps(h, longest, w) + 2 * d)
short_chains = prove(
    "a chain's trains before the last take at most 2dw/h steps",
    [],
    And(h >= 1, laps(h, longest, w) * h <= 2 * d * w),
    by=[sizes, few_laps(h, longest, w)],
)


def schedule(claim: Theorem, *proofs: Theorem) -> Existence:
    """Lemma 2's schedule meets the claim. The proofs may drop the lemma's hypotheses."""
    return rounds_in_time.schedule(claim, _enough, _well_sized, *proofs, _rounds)


_spare = finish_at(i) - 2 * h - 2 * d
theorem = schedule(
    prove(
        "Lemma 2",
        [i],
        Implies(in_class(i), _spare * h <= 2 * d * w),
        by=[delivered, short_chains, scaled(h, _spare, laps(h, longest, w))],
    )
)


def too_strong() -> Theorem:
    """Without the term 2h."""
    return _finishes_by(laps(h, longest, w) + 2 * d)
