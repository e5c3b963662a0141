"""Any chains give a legal schedule, in which each train goes where its token does.

It takes two conditions, both about the instance and neither about time. Each hole starts upstream
of its train. The trains of one token have no station in common, and are released from upstream.
"""

from z3 import And, If, Implies, Or

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.existence import Existence, legal
from certcheck.logic.notation import each, recursive, unfold
from certcheck.logic.renaming import Renaming, given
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
from certcheck.logic.terms import Term, integer

from .arithmetic import larger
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
_arrival = recursive(
    "arrival",
    [i, t],
    lambda again: If(_at >= destination(i), t, again(i, t + 1)),
    measure=_enough - t,
)
finish_at = recursive("finish_at", [i], lambda _: _arrival(i, 0), measure=i)
place_at = recursive(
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


def choose(its_hole: Term | int, its_release: Term | int = 1) -> Theorem:
    """The choice of chains, for i: the hole and the release of train i are these terms in i."""
    chosen = And(hole(i) == integer(its_hole), release(i) == integer(its_release))
    return assume("the holes and the releases are as chosen", [i], chosen)


def schedule(chosen: Theorem, claim: Theorem, *proofs: Theorem) -> Existence:
    """Some legal schedule meets the claim, which is about `place_at` and `finish_at`.

    `proofs` show `upstream`, `in_turn` and whatever else the claim assumes of the chains. They may
    rest on `chosen`, which is made true by defining the two functions so.
    """
    defined = []
    for function, equation in zip((hole, release), chosen.formula.children(), strict=True):
        [term] = (side for side in equation.children() if not side.eq(function(i)))
        defined.append(recursive(function.name(), [i], lambda _, term=term: term, measure=i))
    put = Renaming(*zip((hole, release), defined, strict=True))
    true = prove(
        "the chains are as chosen", [i], put.term(chosen.formula), [unfold(f(i)) for f in defined]
    )
    is_legal, is_met = (given(put(given(each, proofs)), [true]) for each in (legality, claim))
    return Existence((put.symbol(place_at), put.symbol(finish_at)), is_legal, is_met)
