"""Theorem 2. If some legal schedule has a max-stretch of at most X, then that of Algorithm 2 is at
most 408 X. X is a fraction, P/Q.

That schedule ends class c by 2^c X. So, by induction on Lemma 4, F_c <= 204 2^c X.
"""

from z3 import And, If, Implies, Ints, Not

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import each, guarded, unfold
from certcheck.logic.rules import N, finish, i, length, origin, paths, train

from . import algorithm2
from .algorithm1 import bounded_by, class_of, classified, doubles, has_trains, lemma_3, members
from .algorithm2 import F
from .arithmetic import divided, quotient, scaled, spread
from .legal import finish_at, held_up_by, runs_home
from .lemma3 import power
from .motion import duration
from .rounds import c, entrant
from .searches import exception
from .stations import outer
from .tokens import onward

P, Q, member = Ints("P Q member")

not_empty = assume("some train is external", [], entrant(member))
within_stretch = assume(
    "some legal schedule has a max-stretch of at most P/Q",
    [i],
    And(Q >= 1, Implies(train(i), finish(i) * Q <= length(i) * P)),
)

# 2^c X, rounded down.
best = guarded("best_of", [c], lambda _: quotient(Q, power(c) * P), measure=c)
_at_least_1 = prove(
    "X >= 1",
    [],
    And(Q >= 1, Q <= P),
    by=[
        not_empty,
        within_stretch(member),
        duration(member),
        scaled(Q, length(member), finish(member)),
        scaled(length(member), P + 1, Q),
    ],
)
_time, _length = Ints("finish_time path_length")
_rounded = prove(
    "a whole time up to 2^c X is at most that, rounded down",
    [c, _time, _length],
    And(
        best(c) * Q <= power(c) * P,
        Implies(And(_length <= power(c), _time * Q <= _length * P), _time <= best(c)),
    ),
    by=[
        _at_least_1,
        doubles,
        unfold(best(c)),
        divided(Q, power(c) * P),
        scaled(P, 0, power(c)),
        scaled(P, _length, power(c)),
        scaled(Q, best(c) + 1, _time),
    ],
)
_c = class_of(i)
_in_time = prove(
    "the given schedule ends class c by 2^c X",
    [i],
    Implies(train(i), finish(i) <= best(_c)),
    by=[within_stretch, classified(i, 0), _rounded(_c, finish(i), length(i))],
)

# Lemma 3 is about one class. So it is applied to one that would break it, if any did.
_odd, _none = exception("exception", Implies(entrant(i), lemma_3(_c, best(_c))))
_suspect = guarded("suspect", [], lambda _: If(entrant(_odd), _odd, member), measure=0)()
_bounded = bounded_by(_suspect, best(class_of(_suspect)), not_empty, unfold(_suspect), _in_time)
_some = outer(members.nth(0, c))
_each_class = prove(
    "Lemma 3 holds of each class",
    [c],
    Implies(has_trains(c), lemma_3(c, best(c))),
    by=[
        _bounded,
        unfold(_suspect),
        _none(_some),
        not_empty,
        paths(member),
        members.found(0, N + 1, c),
    ],
)
_grows = prove(
    "so does Lemma 4",
    [c],
    Implies(c >= 1, 2 * F(c) <= 3 * F(c - 1) + 102 * best(c)),
    by=[
        _at_least_1,
        _each_class,
        algorithm2.grows(c, best(c)),
        *each(doubles, [c - 1, c]),
        scaled(power(c - 1), Q, P),
        _rounded(c, power(c - 1), power(c - 1)),
    ],
)
_by_induction = prove(
    "F_c <= 204 2^c X",
    [c],
    Implies(c >= 0, F(c) * Q <= 204 * power(c) * P),
    by=[
        _at_least_1,
        _grows,
        doubles,
        unfold(F(0)),
        _rounded(c, 0, 0),
        scaled(Q, F(c), 0),
        scaled(P, 0, power(c)),
        scaled(Q, 2 * F(c), 3 * F(c - 1) + 102 * best(c)),
        spread(P, power(c), power(c - 1), power(c - 1)),
    ],
    induction=Induction(c, [(c - 1,)]),
)


def _within(factor: int) -> Theorem:
    return prove(
        "a train of class c is at least 2^(c-1) long, and ends by F_c",
        [i],
        Implies(train(i), finish_at(i) * Q <= factor * length(i) * P),
        by=[
            _at_least_1,
            algorithm2.delivered,
            classified(i, 0),
            _by_induction(_c),
            scaled(Q, finish_at(i), F(_c)),
            scaled(P, power(_c), 2 * length(i)),
        ],
    )


theorem = algorithm2.schedule(_within(408))

all_internal = assume("no train is external", [i], Not(entrant(i)))
without_entries = algorithm2.schedule(
    prove(
        "without external trains, none waits",
        [i],
        Implies(train(i), finish_at(i) <= length(i)),
        by=[
            paths,
            *each(all_internal, [i, held_up_by(i, 0)]),
            runs_home(i, 0),
            onward(origin(i), 0, 0),
        ],
    )
)


def too_strong() -> Theorem:
    """The factor 3."""
    return _within(3)
