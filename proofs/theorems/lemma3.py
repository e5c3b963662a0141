"""Lemma 3. On any instance the class's makespan F is at least max(2^(J-1), d, sqrt(w(J) d)/4).

Π_j is the instance with holes for the internal trains of the classes up to j, w(j) is the class's
grain size there, and Algorithm 1 takes the J in 0..log N for which that maximum, M(J), is least.
So it is enough that F >= M(j) for one j: the class of F, or log N if that is less.
"""

from z3 import And, Function, If, Implies, Ints, IntSort, Not, Or

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import a, b, guarded, number, termwise, unfold
from certcheck.logic.rules import N, j, length, paths
from certcheck.logic.terms import Term

from . import theorem1
from .arithmetic import larger, scaled, smaller, squared
from .lemma1 import F, at_least_d, crowding, d, general, trains
from .motion import s
from .stations import holds, inner, outer
from .theorem1 import from_lemma_1, least, quarter_root

J, top = Ints("J top")
w = Function("grain_in", IntSort(), IntSort())
first = Function("first_in", IntSort(), IntSort())
last = Function("last_in", IntSort(), IntSort())

power = guarded("power", [j], lambda again: If(j <= 0, 1, 2 * again(j - 1)), measure=j)
holes = number("holes_in", s, Or(Not(holds(s)), length(inner(s)) < power(j)), j)


def sixteen_m_squared(j: Term) -> Term:
    """16 M(j)^2, which is a whole number."""
    return larger(larger(4 * power(j) * power(j), 16 * d * d), w(j) * d)


def tried(j: Term) -> Term:
    """Whether Algorithm 1 tries this j."""
    return And(j >= 0, j <= top)


logarithm = assume(
    "Algorithm 1 tries each j from 0 to log N, rounded down",
    [],
    And(top >= 0, power(top) <= N, 2 * power(top) > N),
)
grains = assume(
    "w(j) is 1, or in Π_j a segment of size w(j) - 1 has fewer than sqrt((w(j) - 1) 2d) holes",
    [j],
    Implies(tried(j), least(w(j), first(j), last(j), holes(first(j), last(j), j))),
)
chosen = assume(
    "no j has a smaller M(j) than J has",
    [j],
    Implies(tried(j), sixteen_m_squared(J) <= sixteen_m_squared(j)),
)

# The last j up to the one given with 2^(j-1) <= F.
_fitting = guarded(
    "fitting", [j], lambda again: If(Or(j <= 0, power(j) <= 2 * F), j, again(j - 1)), measure=j
)
_k = _fitting(j)
the_class_of_f = prove(
    "some j has 2^(j-1) <= F, and is the last or has F < 2^j",
    [j],
    Implies(
        j >= 0,
        And(
            _k >= 0,
            _k <= j,
            power(_k) >= 1,
            power(_k) <= 2 * F,
            Or(_k == j, power(_k) > F),
            power(j) >= 1,
        ),
    ),
    by=[at_least_d, unfold(_k), unfold(power(j))],
    induction=Induction(j, [(j - 1,)]),
)
too_late = termwise(
    "if F < 2^j, the internal trains of the classes above j leave too late",
    [a, b, j],
    Implies(power(j) > F, crowding.early(a, b) <= holes(a, b, j)),
    by=[at_least_d],
)
_size, _holes = trains(first(j), last(j)), holes(first(j), last(j), j)
as_in_theorem_1 = prove(
    "then Theorem 1's bound for Π_j holds",
    [j],
    Implies(And(tried(j), power(j) > F), quarter_root(F, w(j))),
    by=[
        grains,
        too_late(first(j), last(j), j),
        general(first(j), last(j), _holes),
        from_lemma_1(w(j), _size, _holes),
    ],
)
one_an_outer = termwise(
    "a segment has at most N trains",
    [a, b],
    trains(a, b) <= larger(0, smaller(b, N)),
    by=[paths(outer(b))],
)
on_a_short_line = prove(
    "if N < 2F, the bound holds because w(j) <= N + 1",
    [j],
    Implies(And(tried(j), N < 2 * F), quarter_root(F, w(j))),
    by=[
        at_least_d,
        grains,
        one_an_outer(first(j), last(j)),
        scaled(d, w(j), 2 * F),
        scaled(F, d, F),
        squared(0, F),
    ],
)
k = _fitting(top)
for_one_j = prove(
    "F >= M(j) for that j",
    [],
    And(tried(k), sixteen_m_squared(k) <= 16 * F * F),
    by=[
        at_least_d,
        logarithm,
        the_class_of_f(top),
        as_in_theorem_1(k),
        on_a_short_line(k),
        squared(power(k), 2 * F),
        squared(d, F),
    ],
)
theorem = prove(
    "Lemma 3",
    [],
    And(power(J) <= 2 * F, d <= F, quarter_root(F, w(J))),
    by=[at_least_d, for_one_j, chosen(k), squared(2 * F + 1, power(J))],
)


def too_strong() -> Theorem:
    """Without the factor 1/4, which the step that it shares with Theorem 1 needs."""
    return theorem1.too_strong()
