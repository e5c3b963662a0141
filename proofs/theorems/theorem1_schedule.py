"""Theorem 1's upper bound. With the grain size for w and sqrt(2dw), rounded up, for h, Lemma 2's
schedule ends the class by 20 F, where F is its makespan in any legal schedule."""

from z3 import And, Implies, Ints

from certcheck.logic.checker import assume, prove
from certcheck.logic.rules import i
from certcheck.logic.terms import Term

from . import lemma2, theorem1
from .arithmetic import scaled, square, squared
from .choices import goal
from .legal import finish_at
from .lemma1 import F, at_least_d, d, in_class
from .lemma2 import h, w
from .round_robin import laps


def is_root(root: Term, product: Term) -> Term:
    """Whether `root` is the square root of a positive product, rounded up."""
    return And(root >= 1, (root - 1) * (root - 1) < product, product <= root * root)


root, product, best = Ints("root product best")
small_root = prove(
    "if sqrt(wd)/4 <= F, then sqrt(2dw), rounded up, is at most 6F",
    [root, product, best],
    Implies(And(is_root(root, product), best >= 1, product <= 32 * best * best), root <= 6 * best),
    by=[squared(6 * best, root - 1), square(best)],
)

grain = assume(
    "w is the grain size, and h is sqrt(2dw), rounded up",
    [],
    And(w == theorem1.grain, w >= 1, is_root(h, 2 * d * w)),
)
_applies = prove(
    *goal(lemma2.sizes), by=[grain, at_least_d, scaled(h, h + 1, w), scaled(w, h, 2 * d)]
)
_laps = laps(h, lemma2.longest, w)
_short = prove(
    "2dw/h <= h", [], _laps <= h, by=[grain, lemma2.short_chains, scaled(h, h + 1, _laps)]
)
_small = prove(
    "h <= 6F, by the lower bound",
    [],
    And(h <= 6 * F, d <= F, d >= 1),
    by=[grain, at_least_d, theorem1.theorem, small_root(h, 2 * d * w, F)],
)
theorem = lemma2.schedule(
    prove(
        "Theorem 1's upper bound",
        [i],
        Implies(in_class(i), finish_at(i) <= 20 * F),
        by=[lemma2.delivered, _short, _small],
    ),
    _applies,
)
