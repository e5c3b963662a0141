"""Ignoring some trains costs nothing.

`dropped`: without any of its trains, a legal schedule is still legal. So evidence may refute a part
of an instance. `appended`: a legal schedule for all but some external trains extends to those,
which enter once the others are gone. So a class's best makespan does not depend on other classes.
"""

from z3 import And, BoolSort, Function, If, Implies, Ints, IntSort, Not, Var, substitute_funs
from z3 import substitute as replaced

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import each, guarded, number, unfold
from certcheck.logic.rules import (
    RULES,
    apart,
    destination,
    ends,
    external,
    finish,
    i,
    j,
    length,
    n,
    nodes,
    origin,
    paths,
    place,
    start,
    starts,
    steps,
    t,
    train,
)
from certcheck.logic.terms import Term

from .arithmetic import larger

m, clear = Ints("m clear")
kept = Function("kept", IntSort(), IntSort())
ignored = Function("ignored", IntSort(), BoolSort())

_legal = And(*(rule.formula for rule in RULES))
_first, _second = Var(0, IntSort()), Var(1, IntSort())

some_trains = assume(
    "kept(0), ..., kept(m - 1) are different trains",
    [i, j],
    Implies(
        And(i >= 0, i < m, j >= 0, j < m), And(train(kept(i)), (kept(i) == kept(j)) == (i == j))
    ),
)
_of_the_kept = [(f, f(kept(_first))) for f in (origin, destination, external, finish)]
dropped = prove(
    "the rules hold of the trains that are kept",
    [i, j, t],
    substitute_funs(replaced(_legal, (n, m)), *_of_the_kept, (place, place(kept(_first), _second))),
    by=[
        some_trains,
        some_trains(i, i),
        some_trains(j, j),
        *(rule(kept(i)) for rule in (paths, starts, ends)),
        nodes(kept(i), kept(j)),
        steps(kept(i), t),
        apart(kept(i), kept(j), t),
    ],
)


def _running(i: Term) -> Term:
    return And(train(i), Not(ignored(i)))


_moves_legally = And(starts.formula, steps.formula, ends.formula, apart.formula)
the_others = assume(
    "the trains that are not ignored obey the rules of motion",
    [i, j, t],
    Implies(And(Not(ignored(i)), Not(ignored(j))), _moves_legally),
)
cleared = assume(
    "only external trains are ignored, and the others finish by the time `clear`",
    [i],
    And(clear >= 0, Implies(train(i), If(ignored(i), external(i), finish(i) <= clear))),
)
gone = prove(
    "a train that has finished stays off the line",
    [i, t],
    Implies(And(_running(i), t > finish(i)), place(i, t) > destination(i)),
    by=[the_others(i, i, t)],
    induction=Induction(t, [(i, t - 1)]),
)


def _appended(wait: Term) -> tuple[Theorem, Term]:
    new_place = guarded(
        "new_place",
        [i, t],
        lambda _: If(ignored(i), start(i) + larger(0, t - wait), place(i, t)),
        measure=i,
    )
    new_finish = guarded(
        "new_finish", [i], lambda _: If(ignored(i), wait + length(i), finish(i)), measure=i
    )
    renamed = (place, new_place(_first, _second)), (finish, new_finish(_first))
    times = [0, t - 1, t, new_finish(i) - 1, new_finish(i), new_finish(i) + 1]
    theorem = prove(
        "the ignored trains can enter together once the others are gone",
        [i, j, t],
        And(
            substitute_funs(_moves_legally, *renamed),
            Implies(_running(i), new_finish(i) == finish(i)),
        ),
        by=[
            *(unfold(new_place(i, time)) for time in times),
            unfold(new_place(j, t)),
            unfold(new_finish(i)),
            paths,
            nodes,
            the_others,
            the_others(i, i, t),
            *each(cleared, [i, j]),
            *each(gone, [i, j], [t]),
        ],
    )
    return theorem, new_finish


appended, _new_finish = _appended(clear)
otherwise = number("otherwise", i, _new_finish(i) != finish(i))(0, n - 1)
"""The trains that finish at another time than in the theorem's schedule."""


def too_strong() -> Theorem:
    """They can enter a step sooner."""
    theorem, _ = _appended(clear - 1)
    return theorem
