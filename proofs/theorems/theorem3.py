"""Theorem 3's hard direction. If HoleBlocker(2L, 2T + 1) followed by Solver(U) has a schedule of
max-stretch at most X_U = 1 + T/L, then U has a partition.

Lemma 6 proves what Lemma 5 assumes of the solver's entrance.
"""

from z3 import And, Implies

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.rules import finish, i, length, train

from . import lemma5, lemma6, loads
from .arithmetic import spread
from .chains import before
from .lemma6 import ell, tau
from .motion import s
from .solver import L, T, alpha, constants, line_goes_on
from .stations import outer

joined = assume(
    "ℓ = 2L, τ = 2T + 1, and the solver begins right after the blocker",
    [],
    And(ell == 2 * L, tau == 2 * T + 1, before == lemma6.end),
)
within_stretch = assume(
    "every train has a stretch of at most 1 + T/L",
    [i],
    Implies(train(i), finish(i) * L <= length(i) * (L + T)),
)


def _meet(name: str, hypothesis: Theorem, by: list[Theorem]) -> Theorem:
    return prove(name, hypothesis.variables, hypothesis.formula, by)


def _blocker_in_time(within_stretch: Theorem) -> Theorem:
    return _meet(
        "X_U is the blocker's 1 + (τ - 1)/ℓ",
        lemma6.within_stretch,
        by=[
            joined,
            lemma6.blocks,
            within_stretch(outer(s)),
            spread(finish(outer(s)), ell, L, L),
            spread(length(outer(s)), ell + tau - 1, L + T, L + T),
        ],
    )


blocked = lemma6.theorem.given(_blocker_in_time(within_stretch))
solver_in_time = _meet("the solver meets X_U", loads.within_stretch, by=[within_stretch(outer(s))])
no_hole_enters = _meet("no hole enters the solver", loads.no_hole_enters, by=[joined, blocked])
none_is_left = _meet(
    "no train from the blocker leaves a hole in it in time",
    loads.none_is_left,
    by=[joined, blocked, line_goes_on],
)
theorem = lemma5.theorem.given(solver_in_time).given(no_hole_enters).given(none_is_left)


def no_blocker() -> Theorem:
    """Without Lemma 6."""
    return _meet("no hole enters the solver", loads.no_hole_enters, by=[joined, constants])


def short_blocker() -> Theorem:
    """The blocker lacks its last internal train."""
    all_but_one = Implies(s < lemma6.end, lemma6.full.formula)
    return lemma6.no_hole_of_its_own(assume("all but the last station are full", [s], all_but_one))


def loose_target() -> Theorem:
    """The R_k get α more steps."""
    loosely = Implies(train(i), finish(i) * L <= length(i) * (L + T + alpha))
    return _blocker_in_time(assume("each stretch is at most 1 + (T + α)/L", [i], loosely))
