"""Lemma 5's hypotheses on the schedule, and the first half of its proof: no chain is too heavy.

Give Q_j the weight u_j, and each R_k a weight M that is more than all of U. By the conservation law
none of the B chains weighs more than M + C, and no other hole lets a train in.
"""

from z3 import And, If, Implies, Or

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import b, termwise, total, unfold
from certcheck.logic.rules import destination, finish, i, j, length, origin, paths, t
from certcheck.logic.terms import Term

from .arithmetic import scaled, spread, x, y
from .chains import B, Chains, before, chain, k, label
from .law import Law
from .motion import enters_in_time, s
from .solver import (
    C,
    D,
    L,
    T,
    alpha,
    ends,
    full,
    line_goes_on,
    one_by_one,
    placed,
    positive,
    q_trains,
    r_trains,
    short,
    site,
    u,
)
from .stations import at, crosses, inner, outer, outer_finds, waits
from .valuation import Valuation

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
