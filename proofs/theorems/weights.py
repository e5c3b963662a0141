"""Weights are sound. If all trains are on time, those from station a on weigh no more than the
holes can collect, with φ as kernel/weights.py computes it: the best that a chain can do.
"""

from z3 import And, Function, If, Implies, Int, IntSort

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import a, guarded, unfold
from certcheck.logic.rules import N, destination, external, i, length, origin, paths, t, train
from certcheck.logic.terms import Term

from .arithmetic import larger
from .deadlines import deadline, from_the_target, on_time
from .law import Law
from .motion import enters_in_time, later, s
from .stations import outer, outer_finds, waits
from .valuation import Valuation, further

w = Function("w", IntSort(), IntSort())
horizon = Int("horizon")


def latest(i: Term) -> Term:
    """The last step in which an external train can enter and be on time."""
    return deadline(i) - length(i) + 1


far_enough = assume(
    "the holes from upstream are counted up to the last step in which a weighted train may enter",
    [i],
    And(horizon >= 0, Implies(And(train(i), external(i), w(i) > 0), latest(i) <= horizon)),
)

# A hole passes the station, or lets its train enter.
_beside = outer(s)
_past, _trip = destination(_beside) + 1, length(_beside)
_may_enter = And(waits(s), w(_beside) > 0, t <= latest(_beside))
phi = guarded(
    "phi",
    [s, t],
    lambda again: larger(again(s + 1, t), If(_may_enter, w(_beside) + again(_past, t + _trip), 0)),
    measure=N - s,
)
valuation = Valuation(w, latest, phi, horizon)

past_the_end = prove(
    "φ is 0 past the last station",
    [s, t],
    Implies(s > N, phi(s, t) == 0),
    by=[unfold(phi(s, t)), paths(_beside)],
)
recurrence = prove(
    "φ is the better of passing a station and letting its train enter",
    [s, t],
    phi(s, t) == larger(phi(s + 1, t), If(_may_enter, w(_beside) + phi(_past, t + _trip), 0)),
    by=[unfold(phi(s, t)), paths(_beside), past_the_end(s + 1, t), past_the_end(_past, t + _trip)],
)
never_negative = prove(
    *valuation.never_negative(),
    by=[recurrence, past_the_end],
    induction=Induction(N - s + 1, [(s + 1, t)]),
)
never_rises = prove(
    *valuation.never_rises(),
    by=[
        recurrence(s, t),
        recurrence(s, later),
        paths(_beside),
        past_the_end(further, later),
        never_negative(s + 1, t),
        never_negative,
    ],
    induction=Induction(
        N - s + 1,
        [
            (s + 1, t, further, later),
            (s + 1, t, s + 1, later),
            (_past, t + _trip, _past, later + _trip),
        ],
    ),
)
pays = prove(*valuation.pays(), by=[recurrence(origin(i), t), outer_finds(i, origin(i))])
punctual = prove(*valuation.punctual(), by=[enters_in_time, on_time, far_enough])

law = Law(valuation, never_negative, never_rises, pays, punctual)
conserved = law.summed()
weight, collectable = valuation.total(a, N), valuation.collectable(a, N)


def _conclude(demand: Term) -> Theorem:
    return prove(
        "the trains weigh no more than the holes can collect",
        [a],
        Implies(a <= N + 1, demand <= collectable),
        by=[conserved(a, N), far_enough(0)],
    )


theorem = _conclude(weight).given(from_the_target)


def too_strong() -> Theorem:
    """The holes can always collect more."""
    return _conclude(weight + 1)
