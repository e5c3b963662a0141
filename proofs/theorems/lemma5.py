"""Lemma 5, part 2, repaired. Let Solver(U) meet the max-stretch 1 + T/L. Let no hole enter it in
the first 2T steps, and no train from upstream leave one before its last R_k by then. Then U has a
partition: the numbers of the Q_j in each of the B chains.

No chain weighs more than M + C, by loads.py. As the B chains take all trains, each weighs just
that. So it has one R_k, and three numbers that add up to C.
"""

from z3 import And, If, Implies, Int, Or

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import b, number, termwise, total
from certcheck.logic.rules import j

from .arithmetic import scaled, spread
from .chains import B, k, numbered
from .loads import M, at_most, is_chain, load, no_hole_enters, nothing_from_upstream, part, weight
from .motion import entry
from .solver import (
    C,
    constants,
    is_q,
    positive,
    short,
    site,
    sum_of_u,
    three_partition,
    u,
)
from .stations import outer

part_sum = total("part_sum", j, If(part(j) == k, u(j), 0), k)
part_size = number("part_size", j, part(j) == k, k)
_whole = load(1, 4 * B, k)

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
