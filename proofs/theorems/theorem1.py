"""Theorem 1's lower bound. If all internal trains go to the last station and the class has grain
size w, its makespan F is at least max(d, sqrt(wd)/4).

Of Definition 2 the proof needs only that w is the least: unless w = 1, some segment of size w - 1
has too few holes. The paper takes one of size w/2, though w may be odd.
"""

from z3 import And, Implies, Int, Ints, Or

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.terms import Term

from . import lemma1
from .arithmetic import scaled, squared
from .lemma1 import F, at_least_d, d, first_term, h, holes, meets, repaired_root, trains, w

grain, first, last = Ints("grain first last")


def too_fine(w: Term, size: Term, h: Term) -> Term:
    """A segment of this size and with h holes shows that the grain size is not w - 1."""
    return And(w >= 2, size == w - 1, h * h < 2 * d * size)


def least(w: Term, first: Term, last: Term, h: Term) -> Term:
    """w is 1, or the stations first..last, with h holes, are a segment that rules out w - 1."""
    return Or(w == 1, And(first <= last, too_fine(w, trains(first, last), h)))


def quarter_root(time: Term, w: Term) -> Term:
    """time >= sqrt(wd)/4."""
    return 16 * time * time >= w * d


is_least = assume(
    "the grain size w is 1, or a segment of size w - 1 has fewer than sqrt((w - 1) 2d) holes",
    [],
    least(grain, first, last, holes(first, last)),
)

size = Int("size")
_known = And(d >= 1, d <= F, size >= 1)
by_the_first_term = prove(
    "with so few holes, Lemma 1's first term is over sqrt((w - 1)d/8)",
    [size, h],
    Implies(And(_known, h * h < 2 * d * size, first_term(F, size, h)), size * d <= 8 * F * F),
    by=[
        scaled(d, 1, size),
        squared(size * d, 2 * h * F),
        squared(1, F),
        scaled(4 * F * F, h * h, 2 * d * size),
        scaled(size * d, 8 * F * F + 1, size * d),
    ],
)
by_the_root = prove(
    "so is Lemma 1's root",
    [size],
    Implies(And(_known, repaired_root(F, size)), size * d <= 8 * F * F),
    by=[squared(2 * F + 1, 3 * F), squared(1, F), scaled(size, d, 1)],
)
from_lemma_1 = prove(
    "w - 1 is at least half of w",
    [w, size, h],
    Implies(Or(w == 1, And(too_fine(w, size, h), meets(F, size, h))), quarter_root(F, w)),
    by=[
        at_least_d,
        by_the_first_term,
        by_the_root,
        scaled(d, w, 2 * size),
        scaled(d, w, 1),
        scaled(F, 1, F),
    ],
)
theorem = prove(
    "Theorem 1's lower bound",
    [],
    And(d <= F, quarter_root(F, grain)),
    by=[
        at_least_d,
        is_least,
        lemma1.theorem(first, last),
        from_lemma_1(grain, trains(first, last), holes(first, last)),
    ],
)


def too_strong() -> Theorem:
    """The step from Lemma 1, without the factor 1/4."""
    return prove(
        "from Lemma 1 to sqrt(wd)",
        [w, size, h],
        Implies(And(too_fine(w, size, h), meets(F, size, h)), w * d <= F * F),
        by=[at_least_d],
    )
