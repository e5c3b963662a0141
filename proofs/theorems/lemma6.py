"""Lemma 6, part 2. If HoleBlocker(ℓ, τ) meets the max-stretch 1 + (τ - 1)/ℓ, no hole leaves it in
the first τ steps: a train leaves in each.

The proof gives more, which Lemma 5 needs. Such a train goes to the last station, or is still on
the line at time τ. The rest of the instance may be anything.
"""

from z3 import And, Implies, Int, Ints, Or

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.notation import b, termwise
from certcheck.logic.rules import N, destination, finish, length, paths, t
from certcheck.logic.terms import Term

from .arithmetic import larger, scaled, smaller
from .crowding import Crowding
from .motion import enters_in_time, entry, s
from .stations import at, crosses, holds, inner, outer, waits
from .supply import by_new_holes, fits, grows, one_more

ell, tau, q, r, w = Ints("ell tau blocks remainder blocker_trains")
head = Int("head")  # the widget's first station

# The blocks F_0..F_(q-1) have w - r stations together. Then come E with ℓ, and F_q with r.
first_of_e = head + w - r
end = head + w + ell - 1


def in_a_block(s: Term) -> Term:
    """Whether the station belongs to one of F_0..F_q."""
    return Or(And(head <= s, s < first_of_e), And(first_of_e + ell <= s, s <= end))


sizes = assume(
    "ℓ >= 1, τ >= 2, τ = qℓ + r with 0 <= r < ℓ, and w = (q + 1)(qℓ/2 + r)",
    [],
    And(
        ell >= 1,
        tau >= 2,
        tau == q * ell + r,
        r >= 0,
        r < ell,
        2 * w == (q + 1) * (q * ell + 2 * r),
    ),
)
full = assume(
    "each of the blocker's w + ℓ stations has an internal train that goes to the last station",
    [s],
    Implies(And(head <= s, s <= end), And(holds(s), destination(inner(s)) == N)),
)
blocks = assume(
    "each station of the blocker's F_0..F_q has an external train of path length ℓ",
    [s],
    Implies(in_a_block(s), And(waits(s), length(outer(s)) == ell)),
)
within_stretch = assume(
    "the blocker's external trains have a stretch of at most 1 + (τ - 1)/ℓ",
    [s],
    Implies(in_a_block(s), finish(outer(s)) * ell <= length(outer(s)) * (ell + tau - 1)),
)

positive = prove(
    "q >= 0 and w >= r",
    [],
    And(ell >= 1, tau >= 2, q >= 0, r >= 0, w >= r),
    by=[sizes, scaled(ell, q, -1), scaled(q, 0, tau + r)],
)
by_tau = prove(
    "each of the blocker's external trains enters by time τ",
    [s],
    Implies(in_a_block(s), entry(outer(s)) <= tau),
    by=[
        positive,
        blocks,
        within_stretch,
        enters_in_time(outer(s)),
        scaled(ell, ell + tau, finish(outer(s))),
        scaled(ell + tau - 1, length(outer(s)), ell),
    ],
)
crowding = Crowding(ell, tau, positive)
law = crowding.law

_before_e = smaller(b + 1, first_of_e) - head
_after_e = larger(0, b + 1 - first_of_e - ell)


def no_hole_of_its_own(full: Theorem) -> Theorem:
    """The widget's entries and holes, from the hypothesis on its internal trains."""
    return termwise(
        "w trains enter, and the widget has no hole of its own",
        [b],
        Implies(
            And(head - 1 <= b, b <= end),
            And(
                crowding.valuation.total(head, b) >= _before_e + _after_e,
                crowding.early(head, b) == 0,
            ),
        ),
        by=[positive, full(b), blocks(b), by_tau(b)],
    )


all_w_enter = no_hole_of_its_own(full)
tight = prove(
    "the holes from upstream allow just w entries, so nothing of value flows out",
    [],
    law.flow(1, tau, end + 1) == 0,
    by=[
        sizes,
        positive,
        crowding.theorem(head, end),
        all_w_enter(end),
        by_new_holes(ell, q, r),
        scaled(fits(ell, tau), crowding.early(head, end), 0),
        grows(ell, tau, tau),
    ],
)
in_no_step = termwise(
    "what flows out in one step is part of all that does",
    [b, t],
    And(
        law.flow(1, b, end + 1) >= 0,
        Implies(
            And(t >= 1, t <= b), crowding.valuation.inflow(end + 1, t) <= law.flow(1, b, end + 1)
        ),
    ),
    by=[law.worth(end + 1, b)],
)

leaving = at(end, t - 1)


def no_hole_leaves(steps: Term) -> Theorem:
    """In each of so many steps a train leaves, and it makes no hole in time to be of use."""
    left, freed = tau + 1 - t, tau - finish(leaving)
    return prove(
        "a hole that left would be of value, and so would a train that ends before τ",
        [t],
        Implies(
            And(t >= 1, t <= steps),
            And(crosses(end + 1, t), Or(destination(leaving) == N, finish(leaving) >= tau)),
        ),
        by=[
            positive,
            tight,
            in_no_step(tau, t),
            full(end),
            paths(inner(end)),
            paths(leaving),
            one_more(ell, left),
            grows(ell, left - ell, left),
            one_more(ell, freed),
            grows(ell, freed - ell, freed),
        ],
    )


theorem = no_hole_leaves(tau)


def too_strong() -> Theorem:
    """One step more."""
    return no_hole_leaves(tau + 1)
