"""Solver(U), on the stations after station `before`, and the plain facts of its layout.

Its external trains are numbered from upstream: j = 1..3B are the Q_j, and the next B are the R_k.
"""

from z3 import And, Function, If, Implies, Ints, IntSort

from certcheck.logic.checker import Induction, assume, prove
from certcheck.logic.notation import guarded, total, unfold
from certcheck.logic.rules import N, destination, j, length, paths
from certcheck.logic.terms import Term

from .arithmetic import scaled, spread
from .chains import B, before
from .motion import later, s
from .stations import holds, inner, outer, waits

C, alpha, L, T, D = Ints("C alpha L T D")
u = Function("u", IntSort(), IntSort())
sum_of_u = total("sum_of_u", j, u(j))

# The station of train j. The paths of the Q_j follow one another, and the R_k stand side by side.
site = guarded(
    "site",
    [j],
    lambda _: If(j <= 3 * B, before + B + 1 + alpha * sum_of_u(1, j - 1), D + j - 3 * B),
    measure=j,
)


def is_q(j: Term) -> Term:
    """Whether train j is one of the Q_j, and so j is the position of a number of U."""
    return And(j >= 1, j <= 3 * B)


def is_r(j: Term) -> Term:
    """Whether train j is one of the R_k."""
    return And(j > 3 * B, j <= 4 * B)


three_partition = assume(
    "U has 3B >= 3 numbers, which add up to BC, and each lies between C/4 and C/2",
    [j],
    And(B >= 1, sum_of_u(1, 3 * B) == B * C, Implies(is_q(j), And(4 * u(j) > C, 2 * u(j) < C))),
)
constants = assume(
    "α = 4B, L = αC/4, T = α(C + 1) - 3, and the last Q_j ends at the solver's station B + αBC",
    [],
    And(alpha == 4 * B, L == B * C, alpha * (C + 1) - 3 == T, before + B + alpha * B * C == D),
)
q_trains = assume(
    "from the solver's station B + 1 on, the Q_j, of path length αu_j, follow one another",
    [j],
    Implies(is_q(j), And(waits(site(j)), length(outer(site(j))) == alpha * u(j))),
)
r_trains = assume(
    "each of the next B stations has an external train R_k of path length L",
    [j],
    Implies(is_r(j), And(waits(site(j)), length(outer(site(j))) == L)),
)
full = assume(
    "from the first Q_j to the last R_k, each station's internal train goes to the last station",
    [s],
    Implies(And(s > before + B, s <= D + B), And(holds(s), destination(inner(s)) == N)),
)

positive = prove(
    "the constants are positive",
    [],
    And(B >= 1, C >= 1, alpha >= 4, L >= B, L >= C, alpha * C == 4 * L, 4 * L + alpha - 3 == T),
    by=[three_partition(1), constants, scaled(B, 1, C), scaled(C, 1, B)],
)
short = prove(
    "a Q_j is shorter than 2L",
    [j],
    Implies(is_q(j), And(u(j) >= 1, alpha * u(j) >= 1, alpha * u(j) < 2 * L)),
    by=[positive, three_partition, scaled(alpha, 1, u(j)), scaled(alpha, 2 * u(j) + 1, C)],
)
ends = prove(
    "the Q_j begin after the holes, and the R_k after D",
    [j],
    And(site(1) == before + B + 1, Implies(j > 3 * B, site(j) == D + j - 3 * B)),
    by=[
        positive,
        unfold(site(1)),
        unfold(site(j)),
        unfold(sum_of_u(1, 0)),
    ],
)
one_by_one = prove(
    "each train stands downstream of the one before",
    [j],
    Implies(j >= 1, site(j) < site(j + 1)),
    by=[
        three_partition,
        constants,
        short,
        unfold(site(j)),
        unfold(site(j + 1)),
        unfold(sum_of_u(1, j)),
        spread(alpha, sum_of_u(1, j), sum_of_u(1, j - 1), u(j)),
        spread(alpha, sum_of_u(1, j), B * C, 0),
    ],
)
in_order = prove(
    "and so of all before",
    [j, later],
    Implies(And(j >= 1, j < later), site(j) < site(later)),
    by=[one_by_one(later - 1)],
    induction=Induction(later, [(j, later - 1)]),
)
placed = prove(
    "the Q_j stand between the holes and D",
    [j],
    And(before + B < D, Implies(is_q(j), And(site(j) > before + B, site(j) <= D))),
    by=[
        positive,
        ends(3 * B + 1),
        in_order(1, j),
        in_order(j, 3 * B + 1),
        in_order(1, 3 * B + 1),
    ],
)
line_goes_on = prove(
    "the line goes on past the last R_k",
    [],
    N > D + B,
    by=[positive, placed(0), full(D + B), paths(inner(D + B))],
)
