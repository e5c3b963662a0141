"""Lemma 1, repaired. If all internal trains go to the last station, and the stations a..b have w
external trains of class i and h holes, the class's makespan F is at least

    max(d, min(wd/2h, sqrt(wd))), where d = 2^(i-1), with 1/2 off the root if d = 1.

Nothing here needs d to be a power of 2.
"""

from z3 import And, If, Implies, Ints, Not, Or

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.notation import a, b, number, termwise
from certcheck.logic.rules import N, destination, external, finish, i, length, train
from certcheck.logic.terms import Term

from .arithmetic import divided, quotient, scaled, square, squared
from .crowding import Crowding
from .motion import duration, enters_in_time, s
from .stations import holds, inner, outer, waits
from .supply import by_new_holes, by_one_hole, fits, grows, supply

d, F, some = Ints("d F some")
w, h, q, r = Ints("w h q r")


def in_class(i: Term) -> Term:
    """Whether i is an external train of the class."""
    return And(train(i), external(i), d <= length(i), length(i) < 2 * d)


not_empty = assume(
    "the class, of the path lengths d..2d - 1, has an external train", [], in_class(some)
)
makespan = assume(
    "the class's external trains finish by time F", [i], Implies(in_class(i), finish(i) <= F)
)
through = assume(
    "all internal trains go to the last station",
    [i],
    Implies(And(train(i), Not(external(i))), destination(i) == N),
)

trains = number("trains", s, And(waits(s), in_class(outer(s))))
holes = number("holes", s, Not(holds(s)))


def first_term(time: Term, w: Term, h: Term) -> Term:
    """time >= wd/2h. For w > 0 and h = 0 that is false: the term is infinite."""
    return 2 * h * time >= w * d


def printed_root(time: Term, w: Term) -> Term:
    """time >= sqrt(wd)."""
    return time * time >= w * d


def repaired_root(time: Term, w: Term) -> Term:
    """time >= sqrt(wd), less 1/2 if d = 1."""
    return If(d == 1, (2 * time + 1) * (2 * time + 1) >= 4 * w, printed_root(time, w))


def meets(time: Term, w: Term, h: Term) -> Term:
    """The time is at least the lemma's bound."""
    return And(time >= d, Or(first_term(time, w, h), repaired_root(time, w)))


# All trains of the class have entered by time T.
T = F - d + 1
at_least_d = prove(
    "F >= d", [], And(d >= 1, d <= F), by=[not_empty, makespan(some), duration(some)]
)
crowding = Crowding(d, T, at_least_d)
by_time_t = termwise(
    "the class's trains enter by time T",
    [a, b],
    And(
        trains(a, b) >= 0, trains(a, b) <= crowding.valuation.total(a, b), crowding.early(a, b) >= 0
    ),
    by=[enters_in_time(outer(b)), makespan(outer(b))],
)

case_1 = prove(
    "case 1: half of the trains use holes of the region",
    [w, h],
    Implies(And(h >= 0, 2 * fits(d, T) * h >= w), first_term(F, w, h)),
    by=[
        at_least_d,
        by_one_hole(d, T),
        scaled(d, w, 2 * fits(d, T) * h),
        scaled(2 * h, d * fits(d, T), F),
    ],
)

# Case 2: half of them use holes from upstream. With T = qd + r, that is (q + 1)(qd + 2r) >= w.
case_2 = And(d >= 1, q >= 0, r >= 0, r < d, q * d + r == T, (q + 1) * (q * d + 2 * r) >= w)
_twice_the_mean = 2 * (q * d + r) + d  # of qd + d and qd + 2r, which is 2T + d
case_2_first = prove(
    "case 2, first: T + d/2 >= sqrt(wd)",
    [w, q, r],
    Implies(case_2, _twice_the_mean * _twice_the_mean >= 4 * w * d),
    by=[scaled(d, w, (q + 1) * (q * d + 2 * r)), square(d - 2 * r)],
)
_known = And(d >= 1, d <= F, (2 * T + d) * (2 * T + d) >= 4 * w * d)
case_2_last = prove(
    "case 2, last: F >= T + d/2, but for 1/2 if d = 1",
    [w],
    Implies(_known, repaired_root(F, w)),
    by=[squared(2 * T + d, 2 * F), scaled(w, d, 1), scaled(w, 1, d)],
)
from_upstream = prove(
    "case 2: half of the trains use holes from upstream",
    [w, q, r],
    Implies(And(q * d + r == T, r >= 0, r < d, 2 * supply(1, T, d) >= w), repaired_root(F, w)),
    by=[
        at_least_d,
        scaled(d, q, -1),
        by_new_holes(d, q, r),
        case_2_first,
        case_2_last,
        squared(_twice_the_mean, 2 * T + d),
    ],
)

# Lemma 3 uses this form too: h may be any number that covers the holes which come in time.
general = prove(
    "one of the two cases holds",
    [a, b, h],
    Implies(And(a <= b, crowding.early(a, b) <= h), meets(F, trains(a, b), h)),
    by=[
        at_least_d,
        by_time_t,
        crowding.theorem,
        grows(d, T, T),
        scaled(fits(d, T), crowding.early(a, b), h),
        case_1(trains(a, b), h),
        divided(d, T),
        from_upstream(trains(a, b), quotient(d, T), T - quotient(d, T) * d),
    ],
)
only_the_first_holes = termwise(
    "no internal train leaves a hole",
    [a, b],
    crowding.early(a, b) <= holes(a, b),
    by=[through(inner(b))],
)
theorem = prove(
    "Lemma 1",
    [a, b],
    Implies(a <= b, meets(F, trains(a, b), holes(a, b))),
    by=[general(a, b, holes(a, b)), only_the_first_holes],
)


def as_printed() -> Theorem:
    """The paper's last step of case 2(a), where r = 0. It is false for d = 1."""
    return prove(
        "case 2(a), last",
        [w, q, r],
        Implies(And(case_2, r == 0, d <= F), printed_root(F, w)),
        by=[case_2_first],
    )


def too_strong() -> Theorem:
    """One more than the bound, wherever that is above d."""
    return prove(
        "one step to spare",
        [w, h],
        Implies(And(w >= 0, h >= 0, meets(F, w, h)), Or(meets(d, w, h), meets(F - 1, w, h))),
        by=[at_least_d],
    )
