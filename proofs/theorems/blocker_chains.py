"""Lemma 6, part 1. HoleBlocker(ℓ, τ) can meet the max-stretch 1 + (τ - 1)/ℓ.

Chain j has the hole that starts j stations before the line. Its train in the block F_b is P_(b,j),
the j-th from that block's end, and enters in step j + bℓ. Nothing ever holds a chain up.
"""

from z3 import And, If, Implies, Ints, Not

from certcheck.logic.checker import Induction, assume, prove
from certcheck.logic.notation import each, guarded, unfold
from certcheck.logic.rules import N, external, i, j, length, origin, paths, t, train
from certcheck.logic.terms import Term

from . import legal
from .arithmetic import scaled, spread
from .choices import goal
from .legal import finish_at, held_up_at, held_up_by, runs_home
from .lemma6 import blocks, ell, end, first_of_e, full, head, in_a_block, positive, q, r, sizes, tau
from .punctuality import Approaches
from .searches import last_such
from .stations import inner, inner_finds, outer, outer_finds
from .tokens import drifts, hole, keep_apart, onward, release, s, token

b, c = Ints("block other_block")

# bℓ, and the stations of the blocks before F_b. As functions, they keep products out of the steps.
lag = guarded("lag", [b], lambda _: b * ell, measure=b)
ahead = guarded(
    "ahead", [b], lambda again: If(b <= 0, 0, again(b - 1) + tau - lag(b - 1)), measure=b
)
_block, _finds = last_such("block", b, head + ahead(b) <= s, s)


def last_of(b: Term) -> Term:
    """The last station of F_b."""
    return head + ahead(b + 1) - 1 + If(b == q, ell, 0)


def block(i: Term) -> Term:
    """The b of the train P_(b,j)."""
    return _block(q, origin(i))


def chain(i: Term) -> Term:
    """The j of the train P_(b,j)."""
    return last_of(block(i)) + 1 - origin(i)


def due(i: Term) -> Term:
    """The step in which P_(b,j) enters."""
    return chain(i) + lag(block(i))


def is_p(i: Term) -> Term:
    """Whether i is one of the blocker's external trains."""
    return And(train(i), external(i), origin(i) <= end)


nothing_else = assume(
    "no other train starts at the blocker's stations, or upstream of them",
    [i],
    Implies(
        And(train(i), origin(i) <= end),
        And(head <= origin(i), Implies(external(i), in_a_block(origin(i)))),
    ),
)
room = assume("at least 2ℓ stations follow the blocker", [], end + 2 * ell <= N)
chains = assume(
    "P_(b,j) has the hole -j and the release j + bℓ, and other trains have holes from downstream",
    [i],
    Implies(
        And(train(i), external(i)),
        If(origin(i) <= end, And(hole(i) == -chain(i), release(i) == due(i)), hole(i) > end),
    ),
)

_lags = prove(
    "each block's entries come ℓ steps after those of the block before",
    [b, c],
    And(
        lag(0) == 0,
        lag(q) == tau - r,
        lag(b + 1) == lag(b) + ell,
        Implies(b < c, lag(b) + ell <= lag(c)),
    ),
    by=[sizes, *(unfold(lag(each)) for each in (0, q, b, b + 1, c)), scaled(ell, b + 1, c)],
)
_sum = prove(
    "the blocks' sizes form an arithmetic series",
    [b],
    Implies(b >= 0, 2 * ahead(b) == 2 * b * tau - b * (b - 1) * ell),
    by=[unfold(ahead(b)), unfold(lag(b - 1)), spread(tau, b, 0, 0), spread(b * ell, b, 0, 0)],
    induction=Induction(b, [(b - 1,)]),
)
_total = prove(
    "so E comes right after F_(q-1)",
    [],
    head + ahead(q) == first_of_e,
    by=[sizes, positive, _sum(q), spread(q, tau, q * ell, r)],
)
_sized = prove(
    "F_b has τ - bℓ stations, which is ℓ or more unless it is the last",
    [b],
    And(
        ell >= 1,
        q >= 0,
        r >= 0,
        ahead(0) == 0,
        Implies(b >= 0, And(lag(b) >= 0, ahead(b + 1) == ahead(b) + tau - lag(b))),
        Implies(b < q, tau - lag(b) >= ell),
        Implies(b == q, tau - lag(b) == r),
    ),
    by=[positive, unfold(ahead(0)), unfold(ahead(b + 1)), _lags(b, q), _lags(0, b)],
)
_in_order = prove(
    "each block ends at least ℓ stations after those before it",
    [b, c],
    Implies(
        And(b >= 0, b < c, c <= q), And(last_of(b) + ell <= last_of(c), ahead(b + 1) <= ahead(c))
    ),
    by=[_sized(c), _sized(c - 1)],
    induction=Induction(c, [(b, c - 1)]),
)
_b = block(i)
numbered = prove(
    "each of the blocker's external trains is a P_(b,j), with j + bℓ <= τ",
    [i],
    Implies(
        is_p(i),
        And(_b >= 0, _b <= q, lag(_b) >= 0, chain(i) >= 1, due(i) <= tau, length(i) == ell),
    ),
    by=[
        nothing_else,
        blocks(origin(i)),
        outer_finds(i, origin(i)),
        _total,
        _sized(_b),
        _sized(q),
        *each(_finds, [q], [0, _b + 1, q], [origin(i)]),
    ],
)
named = prove(
    "and it is in chain j",
    [i],
    And(numbered.formula, Implies(is_p(i), And(hole(i) == -chain(i), release(i) == due(i)))),
    by=[numbered, chains],
)
through = prove(
    "the blocker's internal trains start on the line, and are 2ℓ long or more",
    [i],
    Implies(
        And(train(i), Not(external(i)), origin(i) <= end), And(origin(i) >= 0, length(i) >= 2 * ell)
    ),
    by=[paths, nothing_else, room, full(origin(i)), inner_finds(i, origin(i))],
)


def _base(i: Term) -> Term:
    return If(block(i) == 0, -1, last_of(block(i) - 1) + 1 - chain(i))


_before = outer(_base(i))
_found = _block(q, _base(i))
_follows = prove(
    "P_(b,j) follows P_(b-1,j)",
    [i],
    Implies(
        And(is_p(i), _b >= 1),
        And(is_p(_before), origin(_before) == _base(i), block(_before) == _b - 1),
    ),
    by=[
        named,
        blocks(_base(i)),
        _total,
        _sized(_b - 1),
        _lags(_b - 1, _b),
        _finds(q, _b - 1, _base(i)),
        *each(_in_order, [_b - 1], [q, _found]),
        _in_order(0, _b - 1),
        _sized(0),
        _sized(q),
    ],
)
on_its_side = prove(
    "the blocker's trains have holes from upstream of its end, and no others do",
    [i],
    And(end >= 0, Implies(And(train(i), external(i)), (hole(i) > end) == (origin(i) > end))),
    by=[chains, named, positive, full(end), paths(inner(end))],
)
_apart = keep_apart(end, lambda j: [on_its_side(j)])
in_turn = prove(
    "a train of the blocker ends before the next of its chain begins",
    [i, j],
    Implies(origin(j) <= end, And(legal.in_turn.formula, legal.upstream(j).formula)),
    by=[
        *each(named, [i, j]),
        *each(paths, [i, j]),
        outer_finds(i, origin(i)),
        outer_finds(j, origin(j)),
        _in_order(_b, block(j)),
        _in_order(block(j), _b),
        _lags(_b, block(j)),
        positive,
    ],
)

approaches = Approaches(
    chosen=lambda i: origin(i) <= end,
    since=lambda i: release(i) - If(block(i) == 0, 1, ell),
    base=_base,
)
_ready = prove(
    *approaches.ready(),
    by=[
        *each(named, [i, _before]),
        _follows,
        paths(_before),
        positive,
        _lags(_b - 1, _b),
        drifts(hole(i), release(i) - 1),
        approaches.so_far(_before, release(i) - ell, release(i) - ell),
    ],
)
_free = prove(
    *approaches.free(),
    by=[
        *each(named, [i, j]),
        paths(j),
        positive,
        _in_order(_b, block(j)),
        _in_order(block(j), _b - 1),
    ],
)
_c = block(j)
_clear = prove(
    *approaches.clear(),
    by=[
        *each(named, [i, j]),
        positive,
        *each(_lags, [_b], [_c, _c - 1]),
        *each(_lags, [_c], [_b, _b - 1]),
        _lags(_b - 1, _b),
        _lags(_c - 1, _c),
        *each(_in_order, [_b - 1, _b], [_c - 1]),
        _in_order(_c, _b - 1),
    ],
)
_alone = prove(*approaches.alone(), by=[on_its_side, _apart(j, hole(i), t)])
in_time = approaches.kept(_ready, _free, _clear, _alone)

_late, _step = held_up_by(i, tau), held_up_at(i, tau)
delays = prove(
    "all have entered by time τ, and then run non-stop",
    [i],
    Implies(
        And(train(i), origin(i) <= end), finish_at(i) <= length(i) + tau - If(external(i), 1, 0)
    ),
    by=[
        positive,
        paths,
        on_its_side,
        runs_home(i, tau),
        _apart(_late, token(i), _step),
        *each(named, [i, _late]),
        *each(in_time, [i, _late]),
        onward(hole(i), release(i), tau),
        onward(hole(_late), release(_late), tau),
        onward(token(i), tau, tau),
    ],
)
_length, _finish = Ints("path_length finish_time")
_stretch = prove(
    "a delay of τ - 1 on ℓ stations, or of τ on 2ℓ, is within the stretch",
    [_length, _finish],
    Implies(
        And(_length >= ell, _finish <= _length + tau - If(_length >= 2 * ell, 0, 1)),
        _finish * ell <= _length * (ell + tau - 1),
    ),
    by=[
        positive,
        *each(scaled, [ell], [_finish], [_length + tau, _length + tau - 1]),
        *each(scaled, [tau - 1], [ell, 2 * ell], [_length]),
        scaled(ell, 2, tau),
    ],
)
within_stretch = prove(
    "the blocker's trains meet 1 + (τ - 1)/ℓ",
    [i],
    Implies(And(train(i), origin(i) <= end), finish_at(i) * ell <= length(i) * (ell + tau - 1)),
    by=[positive, delays, named, through, _stretch(length(i), finish_at(i))],
)

# The steps between which train i enters.
earliest = latest = due(i)

alone = assume(
    "no train starts downstream of the blocker", [i], Implies(train(i), origin(i) <= end)
)
_chosen = legal.choose(-chain(i), due(i))
theorem = legal.schedule(
    prove(
        "Lemma 6, part 1",
        [i],
        Implies(train(i), finish_at(i) * ell <= length(i) * (ell + tau - 1)),
        by=[alone, within_stretch],
    ),
    prove(*goal(legal.upstream), by=[alone, in_turn(i, i)]),
    prove(*goal(legal.in_turn), by=[alone(j), in_turn]),
    prove(*goal(chains), by=[alone, _chosen.made]),
    _chosen,
)
