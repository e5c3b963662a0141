"""Any chains give a legal schedule, in which each train goes where its token does.

It takes two conditions, both about the instance and neither about time. Each hole starts upstream
of its train. The trains of one token have no station in common, and are released from upstream.
"""

from z3 import And, If, Implies, Or

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.existence import Existence, legal
from certcheck.logic.notation import each, guarded, unfold
from certcheck.logic.renaming import given
from certcheck.logic.rules import (
    destination,
    external,
    i,
    j,
    n,
    nodes,
    origin,
    paths,
    start,
    t,
    train,
)
from certcheck.logic.terms import Term

from .arithmetic import larger
from .choices import Choice
from .tokens import (
    ahead_of,
    found,
    gets_on,
    hole,
    is_next,
    last_wait,
    onward,
    overtaker,
    overtakes,
    position,
    release,
    token,
    unhindered,
    waits_or_moves,
)

upstream = assume(
    "each external train's hole starts upstream of it",
    [i],
    Implies(And(train(i), external(i)), hole(i) < origin(i)),
)
in_turn = assume(
    "of two trains with one token, the first ends before the second begins, and is released first",
    [i, j],
    Implies(
        And(train(i), train(j), external(j), i != j, token(i) == hole(j), origin(i) <= origin(j)),
        And(destination(i) < origin(j), Implies(external(i), release(i) <= release(j))),
    ),
)

_at = position(token(i), t)
_enough = destination(i) - token(i) + n
_arrival = guarded(
    "arrival",
    [i, t],
    lambda again: If(_at >= destination(i), t, again(i, t + 1)),
    measure=_enough - t,
)
finish_at = guarded("finish_at", [i], lambda _: _arrival(i, 0), measure=i)
place_at = guarded(
    "place_at",
    [i, t],
    lambda _: If(t > finish_at(i), destination(i) + 1, larger(start(i), _at)),
    measure=t,
)

_end = _arrival(i, t)
_arrives = prove(
    "each token gets to its train's destination",
    [i, t],
    Implies(
        And(train(i), t >= 0, t <= _enough),
        And(
            _end >= t,
            position(token(i), _end) >= destination(i),
            Or(_end == t, position(token(i), _end - 1) < destination(i)),
        ),
    ),
    by=[unfold(_end), gets_on(token(i), t)],
    induction=Induction(_enough - t, [(i, t + 1)]),
)
finishes = prove(
    "a train finishes when its token reaches its destination",
    [i, t],
    Implies(
        train(i),
        And(finish_at(i) >= 1, Implies(t >= 0, (finish_at(i) <= t) == (_at >= destination(i)))),
    ),
    by=[
        paths,
        upstream,
        unfold(finish_at(i)),
        unfold(position(token(i), 0)),
        _arrives(i, 0),
        onward(token(i), finish_at(i), t),
        onward(token(i), t, finish_at(i) - 1),
    ],
)
_was, _other = position(token(i), t - 1), ahead_of(i, t)
no_skipping = prove(
    "a token jumps over no station of a train of its own",
    [i, t],
    Implies(
        And(train(i), t >= 1, _was < destination(i)),
        And(_was <= _at, _at <= larger(_was + 1, origin(i))),
    ),
    by=[
        waits_or_moves(token(i), t),
        is_next(token(i), _was + 1, t, i),
        in_turn(i, _other),
        onward(token(i), t - 1, t),
    ],
)
_rides = prove(
    "until it finishes, a train is at its start or with its token",
    [i, t],
    Implies(
        And(train(i), t >= 0),
        And(
            finish_at(i) >= 1,
            (t < finish_at(i)) == (place_at(i, t) < destination(i)),
            If(
                t > finish_at(i),
                place_at(i, t) == destination(i) + 1,
                And(place_at(i, t) == larger(start(i), _at), _at <= destination(i)),
            ),
        ),
    ),
    by=[paths, unfold(place_at(i, t)), finishes, finishes(i, t - 1), no_skipping],
)
legality = prove(
    "the schedule is legal",
    [i, j, t],
    legal(place_at, finish_at),
    by=[
        *each(paths, [i, j]),
        *each(upstream, [i, j]),
        *each(_rides, [i], [0, t - 1, t, finish_at(i) - 1, finish_at(i), finish_at(i) + 1]),
        _rides(j, t),
        unfold(position(token(i), 0)),
        *each(no_skipping, [i], [t, finish_at(i)]),
        *each(found, [token(i), token(j)], [t]),
        *each(onward, [token(i), token(j)], [t], [t]),
        in_turn(i, j),
        in_turn(j, i),
        nodes(i, j),
    ],
)


def _home_run(i: Term, t: Term) -> Term:
    return t + larger(0, destination(i) - position(token(i), t))


def held_up_by(i: Term, t: Term) -> Term:
    """A train whose entry holds up train i after time t, if one does."""
    return overtaker(token(i), held_up_at(i, t))


def held_up_at(i: Term, t: Term) -> Term:
    """The step of that entry."""
    return last_wait(token(i), _home_run(i, t))


_late, _step = held_up_by(i, t), held_up_at(i, t)
runs_home = prove(
    "from any time on a train runs non-stop, unless one that has yet to enter holds it up",
    [i, t],
    Implies(
        And(train(i), t >= 0),
        Or(
            finish_at(i) <= _home_run(i, t),
            And(
                t < _step,
                _step <= _home_run(i, t),
                overtakes(_late, token(i), _step),
                position(hole(_late), t) < origin(_late),
            ),
        ),
    ),
    by=[
        finishes(i, _home_run(i, t)),
        unhindered(token(i), t, _home_run(i, t)),
        onward(hole(_late), t, _step - 1),
    ],
)


def choose(its_hole: Term | int, its_release: Term | int = 1) -> Choice:
    """The choice of chains: the hole and the release of train i are these terms in i."""
    return Choice([i], (hole(i), its_hole), (release(i), its_release))


def schedule(claim: Theorem, *steps: Theorem | Choice) -> Existence:
    """Some legal schedule meets the claim, which is about `place_at` and `finish_at`.

    The steps, in turn, drop `upstream`, `in_turn` and whatever else is assumed of the chains. Each
    is a proof of an assumption, or a choice on which the proofs before it may rest.
    """
    place, finish, is_legal = place_at, finish_at, legality
    for step in steps:
        if isinstance(step, Choice):
            place, finish = step.symbol(place), step.symbol(finish)
            is_legal, claim = step(is_legal), step(claim)
        else:
            is_legal, claim = given(is_legal, [step]), given(claim, [step])
    return Existence((place, finish), is_legal, claim)
