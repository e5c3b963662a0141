"""Lemma 5, part 2, repaired. Let Solver(U) meet the max-stretch 1 + T/L. Let no hole enter it in
the first 2T steps, and no train from upstream leave one before its last R_k by then. Then U has a
partition: the numbers of the Q_j in each of the B chains.

Give Q_j the weight u_j, and each R_k a weight M that is more than all of U. By the conservation law
no chain weighs more than M + C. As the B chains take all trains, each weighs just that.
"""

from z3 import And, If, Implies, Int, Or

from certcheck.deduction.checker import Induction, Theorem, assume, prove
from certcheck.deduction.notation import b, number, termwise, total, unfold
from certcheck.deduction.rules import destination, finish, i, j, length, origin, paths, t
from certcheck.deduction.terms import Term

from .arithmetic import scaled, spread, x, y
from .chains import B, Chains, before, chain, k, label, numbered
from .law import Law, Valuation
from .motion import at, crosses, enters_in_time, entry, inner, outer, outer_finds, s, waits
from .solver import (
    C,
    D,
    L,
    T,
    alpha,
    constants,
    ends,
    full,
    is_q,
    line_goes_on,
    one_by_one,
    placed,
    positive,
    q_trains,
    r_trains,
    short,
    site,
    sum_of_u,
    three_partition,
    u,
)

coming = at(before, t - 1)
in_time = And(t >= 1, t <= 2 * T)

within_stretch = assume(
    "the solver's external trains have a stretch of at most 1 + T/L",
    [s],
    Implies(
        And(s > before + B, s <= D + B, waits(s)),
        finish(outer(s)) * L <= length(outer(s)) * (L + T),
    ),
)
no_hole_enters = assume(
    "no hole enters the solver in the first 2T steps: a train does in each",
    [t],
    Implies(in_time, crosses(before + 1, t)),
)
none_is_left = assume(
    "no such train ends upstream of the last R_k before time 2T",
    [t],
    Implies(in_time, Or(destination(coming) >= D + B, finish(coming) >= 2 * T)),
)

# The law counts in steps, so its weights are α times those above.
M = L + 2 * C + 1


def _is_q(i: Term) -> Term:
    return And(origin(i) > before + B, origin(i) <= D, length(i) < 2 * L)


def _is_r(i: Term) -> Term:
    return And(origin(i) > D, origin(i) <= D + B, length(i) == L)


def phi(s: Term, t: Term) -> Term:
    """Up to step T + 1 a hole can still let in an R_k. After that, only Q_j up to step 2T."""
    worth = If(t <= T + 1, alpha * M + T + 1 - t, 2 * T + 2 * L - t)
    return If(And(s <= D + B, t <= 2 * T), worth, 0)


valuation = Valuation(
    weight=lambda i: If(_is_q(i), length(i), If(_is_r(i), alpha * M, 0)),
    latest=lambda i: If(_is_q(i), 2 * T, T + 1),
    phi=phi,
    horizon=2 * T,
)
heavy = prove(
    "an R_k outweighs the time that is left for the Q_j",
    [],
    And(L >= B, B >= 1, T >= 1, alpha * M >= T + 2 * L),
    by=[positive, scaled(alpha, 0, L)],
)
delays = prove(
    "within that stretch, a Q_j is less than 2T late, and an R_k at most T",
    [x, y],
    Implies(
        y * L <= x * (L + T),
        And(Implies(x < 2 * L, y - x < 2 * T), Implies(x == L, y - x <= T)),
    ),
    by=[
        heavy,
        scaled(T, x + 1, 2 * L),
        scaled(L, 2 * T, y - x),
        scaled(T, x, L),
        scaled(L, T + 1, y - x),
    ],
)
law = Law(
    valuation,
    prove(*valuation.never_negative(), by=[heavy]),
    prove(*valuation.never_rises(), by=[heavy]),
    prove(*valuation.pays(), by=[heavy, paths]),
    prove(
        *valuation.punctual(),
        by=[
            heavy,
            placed(0),
            outer_finds(i, origin(i)),
            within_stretch(origin(i)),
            delays(length(i), finish(i)),
            enters_in_time,
        ],
    ),
)
chains = Chains(law)


def nothing_from_upstream(*hypotheses: Theorem) -> Theorem:
    """Whatever enters the solver in time to be of use is worth nothing."""
    return termwise(
        "nothing of value comes from upstream",
        [b],
        Implies(b <= 2 * T, law.flow(1, b, before + 1) == 0),
        by=[hypothesis(b) for hypothesis in hypotheses],
    )


is_chain = And(k >= 1, k <= B)
one_hole = termwise(
    "each of the B chains has one hole of value, and no other hole has any",
    [b, k],
    Implies(
        b <= D + B,
        chains.holes(before + 1, b, k) <= If(And(is_chain, before + k <= b), alpha * M + T, 0),
    ),
    by=[heavy, unfold(label(b, 0)), full(b), paths(inner(b)), line_goes_on],
)


def part(j: Term) -> Term:
    """The chain of train j."""
    return chain(site(j))


def weight(j: Term) -> Term:
    """The weight of train j."""
    return If(j <= 3 * B, u(j), M)


load = total("load", j, If(part(j) == k, weight(j), 0), k)
part_sum = total("part_sum", j, If(part(j) == k, u(j), 0), k)
part_size = number("part_size", j, part(j) == k, k)

_by_station = chains.weight(before + 1, s, k)
train_by_train = prove(
    "the law's sum over the stations holds every train of the chain",
    [j, s, k],
    Implies(
        And(j >= 0, j <= 4 * B, s >= before, Or(j == 0, site(j) <= s)),
        alpha * load(1, j, k) <= _by_station,
    ),
    by=[
        heavy,
        ends,
        placed,
        short,
        q_trains,
        r_trains,
        one_by_one(j - 1),
        unfold(_by_station),
        unfold(load(1, j, k)),
        spread(alpha, load(1, j, k), 0, 0),
        spread(alpha, load(1, j, k), load(1, j - 1, k), 0),
        spread(alpha, load(1, j, k), load(1, j - 1, k), u(j)),
        spread(alpha, load(1, j, k), load(1, j - 1, k), M),
    ],
    induction=Induction(s - before, [(j, s - 1, k), (j - 1, s - 1, k)]),
)
_whole = load(1, 4 * B, k)
at_most = prove(
    "a chain weighs at most M + C, as T < α(C + 1), and other holes let in nothing",
    [k],
    _whole <= If(is_chain, M + C, 0),
    by=[
        positive,
        placed(0),
        ends(4 * B),
        train_by_train(4 * B, D + B, k),
        chains.theorem(D + B, k),
        one_hole(D + B, k),
        nothing_from_upstream(no_hole_enters, none_is_left)(2 * T),
        scaled(alpha, M + C + 1, _whole),
        scaled(alpha, 1, _whole),
    ],
)

# The weight of the chains 0..m together.
m = Int("m")
_up_to = total("up_to", j, If(part(j) <= m, weight(j), 0), m)
_has_a_number = numbered(site(b), entry(outer(site(b))))
_chain_by_chain = termwise(
    "the weight can be added up chain by chain",
    [b, m],
    And(_up_to(1, b, m) == _up_to(1, b, m - 1) + load(1, b, m), _up_to(1, b, -1) == 0),
    by=[positive, _has_a_number],
)
_all_trains = termwise(
    "the chains take all trains",
    [b],
    _up_to(1, b, B) == If(b <= 3 * B, sum_of_u(1, b), B * C + (b - 3 * B) * M),
    by=[
        three_partition(b),
        _has_a_number,
        scaled(M, b - 1, 3 * B),
        scaled(M, 3 * B, b - 1),
        positive,
    ],
)
_some = _up_to(1, 4 * B, m)
_no_making_up = prove(
    "no chain makes up for a light one",
    [m, k],
    Implies(
        And(m >= 0, m <= B),
        _some + If(And(k >= 1, k <= m), M + C - _whole, 0) <= m * (M + C),
    ),
    by=[_chain_by_chain(4 * B, m), at_most(m), positive, scaled(M + C, 0, m)],
    induction=Induction(m, [(m - 1, k)]),
)
exactly = prove(
    "each chain weighs just M + C",
    [k],
    Implies(is_chain, _whole == M + C),
    by=[positive, _no_making_up(B, k), _all_trains(4 * B), at_most],
)

_numbers = termwise(
    "up to the last Q_j, a chain weighs what its numbers do",
    [b, k],
    Implies(
        b <= 3 * B,
        And(
            load(1, b, k) == part_sum(1, b, k),
            part_sum(1, b, k) >= 0,
            part_sum(1, b, k) <= sum_of_u(1, b),
        ),
    ),
    by=[short(b)],
)
_of_rs = load(1, b, k) - load(1, 3 * B, k)
_then_rs = termwise(
    "and then it has no R_k, or one, or more",
    [b, k],
    Implies(b >= 3 * B, Or(_of_rs == 0, _of_rs == M, _of_rs >= 2 * M)),
    by=[positive],
)
sums = prove(
    "so it has one R_k, and numbers that add up to C",
    [k],
    Implies(is_chain, part_sum(1, 3 * B, k) == C),
    by=[positive, constants, three_partition(1), exactly, _numbers(3 * B, k), _then_rs(4 * B, k)],
)
_size, _sum = part_size(1, b, k), part_sum(1, b, k)
_between = termwise(
    "each number lies between C/4 and C/2, and counts in its chain",
    [b, k, j],
    Implies(
        b <= 3 * B,
        And(
            _size >= 0,
            4 * _sum >= (C + 1) * _size,
            2 * _sum <= (C - 1) * _size,
            Implies(And(j >= 1, j <= b, part(j) == k), _size >= 1),
        ),
    ),
    by=[
        three_partition(b),
        spread(C, _size, 0, 0),
        spread(C, _size, part_size(1, b - 1, k), 0),
        spread(C, _size, part_size(1, b - 1, k), 1),
    ],
)
triples = prove(
    "so there are three of them",
    [k],
    Implies(is_chain, part_size(1, 3 * B, k) == 3),
    by=[
        positive,
        sums,
        _between(3 * B, k, 0),
        scaled(C, part_size(1, 3 * B, k), 2),
        scaled(C, 4, part_size(1, 3 * B, k)),
    ],
)
covered = prove(
    "no number is outside the B chains",
    [j],
    Implies(is_q(j), And(part(j) >= 1, part(j) <= B)),
    by=[
        positive,
        numbered(site(j), entry(outer(site(j)))),
        at_most(0),
        _numbers(3 * B, 0),
        _then_rs(4 * B, 0),
        _between(3 * B, 0, j),
        scaled(C, 0, part_size(1, 3 * B, 0)),
    ],
)
theorem = prove(
    "Lemma 5, part 2",
    [j, k],
    And(
        Implies(is_q(j), And(part(j) >= 1, part(j) <= B)),
        Implies(is_chain, And(part_size(1, 3 * B, k) == 3, part_sum(1, 3 * B, k) == C)),
    ),
    by=[covered, triples, sums],
)


def too_strong() -> Theorem:
    """As printed: a train from upstream may end in the widget."""
    return nothing_from_upstream(no_hole_enters)
