"""Theorem 3's other direction. If U has a partition, HoleBlocker(2L, 2T + 1) followed by Solver(U)
has a schedule of max-stretch at most X_U = 1 + T/L.

Each widget runs its own chains. No entry in one holds up a train of the other.
"""

from z3 import If, Implies

from certcheck.logic.checker import prove
from certcheck.logic.rules import i, length, origin, train

from . import blocker_chains as blocker
from . import legal
from . import solver_chains as solver
from .arithmetic import scaled, spread
from .chains import B, before
from .choices import goal
from .legal import finish_at
from .lemma6 import ell, tau
from .solver import C, L, T, alpha, constants, positive
from .theorem3 import joined

_in_blocker = origin(i) <= before
_chosen = legal.choose(
    If(_in_blocker, -blocker.chain(i), before + solver.chain(solver.number_of(i))),
    If(_in_blocker, blocker.due(i), 1),
)
_room = prove(
    *goal(blocker.room), by=[joined, positive, constants, solver.room, scaled(alpha * C, 1, B)]
)
_blocker_chains = prove(*goal(blocker.chains), by=[joined, _chosen.made, solver.numbered])
_solver_chains = prove(
    *goal(solver.chains), by=[joined, _chosen.made, solver.room, blocker.numbered]
)
_both = [joined, blocker.in_turn, solver.in_turn]
_in_time = prove(
    "both widgets meet X_U, which is the blocker's 1 + (τ - 1)/ℓ",
    [i],
    Implies(train(i), finish_at(i) * L <= length(i) * (L + T)),
    by=[
        joined,
        blocker.within_stretch,
        solver.within_stretch,
        spread(finish_at(i), ell, L, L),
        spread(length(i), ell + tau - 1, L + T, L + T),
    ],
)
theorem = legal.schedule(
    _in_time,
    prove(*goal(legal.upstream), by=[joined, blocker.in_turn(i, i), solver.in_turn(i, i)]),
    prove(*goal(legal.in_turn), by=_both),
    _room,
    _blocker_chains,
    _solver_chains,
    _chosen,
)

# The steps between which train i enters.
earliest = If(_in_blocker, blocker.earliest, solver.earliest)
latest = If(_in_blocker, blocker.latest, solver.latest)
