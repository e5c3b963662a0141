"""Lemma 5, part 1. If U has a partition, Solver(U) can meet the max-stretch 1 + T/L, while the
trains from upstream run through it non-stop.

Chain k has the hole h_k, the Q_j of triple k, and R_k. In each step it makes one of its αC + L
entries and moves, or it waits for one of the 4B - 4 entries of the other chains.
"""

from z3 import And, Function, If, Implies, Ints, IntSort, Not

from certcheck.logic.checker import Induction, assume, prove
from certcheck.logic.notation import b, each, guarded, number, termwise, total, unfold
from certcheck.logic.rules import N, external, i, j, length, origin, paths, t, train
from certcheck.logic.terms import Term

from . import legal
from .arithmetic import scaled, smaller, spread
from .chains import B, before, k
from .choices import goal
from .legal import finish_at, finishes, held_up_at, held_up_by, runs_home
from .searches import last_such
from .solver import (
    C,
    D,
    L,
    T,
    alpha,
    constants,
    ends,
    full,
    in_order,
    is_q,
    placed,
    positive,
    q_trains,
    r_trains,
    site,
    sum_of_u,
    three_partition,
    u,
)
from .stations import inner_finds, outer_finds
from .tokens import (
    ahead_of,
    hole,
    keep_apart,
    onward,
    overtaker,
    position,
    release,
    s,
    serves,
    token,
    waits_or_moves,
    x,
)

triple = Function("triple", IntSort(), IntSort())
triple_sum = total("triple_sum", j, If(triple(j) == k, u(j), 0), k)
triple_size = number("triple_size", j, triple(j) == k, k)
_number, _finds = last_such("number", j, And(j >= 1, site(j) == s), s)


def number_of(i: Term) -> Term:
    """The j of an external train of the solver, or -1."""
    return _number(4 * B, origin(i))


def chain(j: Term) -> Term:
    """The chain of the solver's j-th external train."""
    return If(j <= 3 * B, triple(j), j - 3 * B)


def is_entrant(i: Term) -> Term:
    """Whether i is one of the solver's external trains."""
    return And(train(i), external(i), origin(i) > before)


partition = assume(
    "the numbers of U fall into B triples, each of sum C",
    [j, k],
    And(
        Implies(is_q(j), And(triple(j) >= 1, triple(j) <= B)),
        Implies(
            And(k >= 1, k <= B), And(triple_size(1, 3 * B, k) == 3, triple_sum(1, 3 * B, k) == C)
        ),
    ),
)
nothing_else = assume(
    "no other train starts at the solver's stations, or downstream of them",
    [i],
    Implies(
        And(train(i), origin(i) > before),
        If(external(i), number_of(i) >= 1, And(origin(i) > before + B, origin(i) <= D + B)),
    ),
)
room = assume(
    "the solver's stations, which end L after the last R_k, are on the line",
    [],
    And(before >= 0, N >= D + B + L),
)
chains = assume(
    "chain k has the hole h_k from step 1 on, and other trains have holes from upstream",
    [i],
    Implies(
        And(train(i), external(i)),
        If(
            origin(i) > before,
            And(hole(i) == before + chain(number_of(i)), release(i) == 1),
            hole(i) <= before,
        ),
    ),
)

_m, _n = number_of(i), number_of(j)
_k = chain(_m)
_lengths = prove(
    "a Q_j is at least L long, and ends before the next train",
    [j],
    Implies(is_q(j), And(u(j) >= 1, alpha * u(j) >= L, site(j + 1) == site(j) + alpha * u(j))),
    by=[
        positive,
        three_partition,
        constants,
        scaled(alpha, C, 4 * u(j)),
        unfold(site(j)),
        unfold(site(j + 1)),
        unfold(sum_of_u(1, j)),
        spread(alpha, sum_of_u(1, j), sum_of_u(1, j - 1), u(j)),
        spread(alpha, sum_of_u(1, j), B * C, 0),
    ],
)
numbered = prove(
    "each of the solver's external trains is a Q_j or an R_k",
    [i],
    Implies(
        is_entrant(i),
        And(
            And(_m >= 1, _m <= 4 * B, origin(i) == site(_m), origin(i) > before + B),
            And(length(i) == If(_m <= 3 * B, alpha * u(_m), L), length(i) >= L),
            And(_k >= 1, _k <= B),
        ),
    ),
    by=[
        nothing_else,
        _finds(4 * B, 0, origin(i)),
        *(theorem(_m) for theorem in (q_trains, r_trains, placed, ends, _lengths)),
        partition(_m, 0),
        outer_finds(i, origin(i)),
    ],
)
named = prove(
    "and it is in the chain of its triple",
    [i],
    And(numbered.formula, Implies(is_entrant(i), And(hole(i) == before + _k, release(i) == 1))),
    by=[numbered, chains],
)
through = prove(
    "the solver's internal trains start after its holes, and are at least L long",
    [i],
    Implies(
        And(train(i), Not(external(i)), origin(i) > before),
        And(origin(i) > before + B, length(i) >= L),
    ),
    by=[nothing_else, room, full(origin(i)), inner_finds(i, origin(i))],
)
on_its_side = prove(
    "the solver's trains have holes of the solver, and no others do",
    [i],
    Implies(And(train(i), external(i)), (hole(i) > before) == (origin(i) > before)),
    by=[chains, named],
)
_apart = keep_apart(before, lambda j: [on_its_side(j)])
_in_line = prove(
    "of two trains of one chain, the first is a Q_j that ends before the second begins",
    [i, j],
    Implies(
        And(train(i), is_entrant(j), i != j, token(i) == hole(j), origin(i) <= origin(j)),
        And(is_entrant(i), _m < _n, _m <= 3 * B, origin(i) + length(i) <= origin(j)),
    ),
    by=[
        *each(named, [i, j]),
        through,
        on_its_side,
        outer_finds(i, origin(i)),
        outer_finds(j, origin(j)),
        _lengths(_m),
        in_order(_n, _m),
        in_order(_m + 1, _n),
    ],
)
in_turn = prove(
    "so the solver's chains are chains",
    [i, j],
    Implies(origin(j) > before, And(legal.in_turn.formula, legal.upstream(j).formula)),
    by=[_in_line, *each(named, [i, j])],
)

_so_far = termwise(
    "a triple's sum grows by each of its numbers",
    [b, j, k],
    Implies(
        b <= 3 * B,
        And(
            triple_sum(1, b, k) >= 0,
            Implies(
                And(j >= 1, j <= b, triple(j) == k),
                triple_sum(1, j - 1, k) + u(j) <= triple_sum(1, b, k),
            ),
        ),
    ),
    by=[_lengths(b)],
)


def _earlier(i: Term) -> Term:
    return triple_sum(1, smaller(number_of(i) - 1, 3 * B), chain(number_of(i)))


# The path lengths of the trains before train i in its chain.
lead = guarded("lead", [i], lambda _: alpha * _earlier(i), measure=i)
_bounded = prove(
    "the trains before one in its chain are at most αC = 4L long",
    [i],
    Implies(is_entrant(i), And(lead(i) >= 0, lead(i) <= 4 * L)),
    by=[
        positive,
        named,
        unfold(lead(i)),
        partition(0, _k),
        _lengths(_m),
        *each(_so_far, [_m - 1, 3 * B], [_m], [_k]),
        scaled(alpha, 0, _earlier(i)),
        scaled(alpha, _earlier(i), C),
    ],
)
_adds_up = prove(
    "and each adds its own length for those after it",
    [i, j],
    Implies(
        And(train(i), is_entrant(j), i != j, token(i) == hole(j), origin(i) <= origin(j)),
        lead(i) + length(i) <= lead(j),
    ),
    by=[
        positive,
        _in_line,
        *each(named, [i, j]),
        *(unfold(lead(each)) for each in (i, j)),
        _so_far(smaller(_n - 1, 3 * B), _m, _k),
        scaled(alpha, _earlier(i) + u(_m), _earlier(j)),
    ],
)

# The entries by time t of the chains other than that of token x.
_other = before + chain(j)
others = number("other_entries", j, And(_other != x, position(_other, t) >= site(j)), x, t)
_enters = And(_other != x, position(_other, t - 1) < site(j), position(_other, t) >= site(j))
_grows = termwise(
    "each entry of another chain counts",
    [b, x, t, j],
    Implies(
        t >= 1,
        others(1, b, x, t) >= others(1, b, x, t - 1) + If(And(j >= 1, j <= b, _enters), 1, 0),
    ),
    by=[onward(before + chain(b), t - 1, t)],
)
_own = triple_size(1, smaller(b, 3 * B), k) + If(b >= 3 * B + k, 1, 0)
_at_most = prove(
    "those of the chain itself do not",
    [b, x, t, k],
    Implies(
        b >= 0,
        And(
            others(1, b, x, t) >= 0,
            others(1, b, x, t) <= b - If(And(x == before + k, k >= 1), _own, 0),
        ),
    ),
    by=[positive, unfold(others(1, b, x, t)), unfold(triple_size(1, b, k))],
    induction=Induction(b, [(b - 1, x, t, k)]),
)


def waits(x: Term, t: Term) -> Term:
    """The most steps in which the token may have waited by time t."""
    return others(1, 4 * B, x, t)


_rival = overtaker(x, t)
_counted = prove(
    "a token of the solver waits only for an entry of another chain",
    [x, t],
    Implies(
        And(x > before, t >= 1),
        And(
            waits(x, t) >= waits(x, t - 1),
            Implies(position(x, t) <= position(x, t - 1), waits(x, t) > waits(x, t - 1)),
        ),
    ),
    by=[
        waits_or_moves,
        _apart(_rival, x, t),
        named(_rival),
        _grows(4 * B, x, t, number_of(_rival)),
    ],
)
_drifts = prove(
    "so it gains a station in each other step",
    [x, t],
    Implies(And(x > before, t >= 0), position(x, t) >= x + t - waits(x, t)),
    by=[positive, _counted, onward(x, t, t), onward(x, t - 1, t), _at_most(4 * B, x, t, 0)],
    induction=Induction(t, [(x, t - 1)]),
)
_active = t - waits(hole(i), t) - lead(i)
_served = ahead_of(i, t)
progress = prove(
    "once the chain's earlier trains have made their moves, a train enters and makes its own",
    [i, t],
    Implies(
        And(is_entrant(i), t >= 0, _active >= 1), position(hole(i), t) >= origin(i) + _active - 1
    ),
    by=[
        positive,
        room,
        *each(paths, [i, _served]),
        named,
        _bounded,
        _at_most(4 * B, hole(i), t, 0),
        _counted(hole(i), t),
        waits_or_moves(hole(i), t),
        serves,
        _in_line(_served, i),
        _adds_up(_served, i),
        onward(hole(i), t - 1, t),
    ],
    induction=Induction(t, [(i, t - 1), (_served, t - 1)]),
)
_due = length(i) + T
delays = prove(
    "no train of the solver is delayed by more than T",
    [i],
    Implies(And(train(i), origin(i) > before), finish_at(i) <= _due),
    by=[
        positive,
        constants,
        paths,
        named,
        _bounded,
        partition(0, _k),
        *each(_at_most, [4 * B], [token(i)], [_due], [0, _k]),
        progress(i, _due),
        _drifts(origin(i), _due),
        finishes(i, _due),
    ],
)
_length, _finish = Ints("path_length finish_time")
_stretch = prove(
    "a delay of T on L stations is within the stretch",
    [_length, _finish],
    Implies(And(_length >= L, _finish <= _length + T), _finish * L <= _length * (L + T)),
    by=[positive, scaled(L, _finish, _length + T), scaled(T, L, _length)],
)
within_stretch = prove(
    "the solver's trains meet 1 + T/L",
    [i],
    Implies(And(train(i), origin(i) > before), finish_at(i) * L <= length(i) * (L + T)),
    by=[delays, named, through, _stretch(length(i), finish_at(i))],
)

# The steps between which train i enters.
earliest, latest = lead(i) + 1, lead(i) + 1 + 4 * B - 4

alone = assume(
    "the trains that start upstream of the solver are internal",
    [i],
    Implies(And(train(i), external(i)), origin(i) > before),
)
_late = held_up_by(i, 0)
_non_stop = prove(
    "no entry holds up a train from upstream",
    [i],
    Implies(And(train(i), origin(i) <= before), finish_at(i) <= length(i)),
    by=[
        paths,
        *each(alone, [i, _late]),
        runs_home(i, 0),
        _apart(_late, token(i), held_up_at(i, 0)),
        onward(token(i), 0, 0),
    ],
)
_meets = If(origin(i) > before, finish_at(i) * L <= length(i) * (L + T), finish_at(i) <= length(i))
_chosen = legal.choose(before + chain(_m))
theorem = legal.schedule(
    prove("Lemma 5, part 1", [i], Implies(train(i), _meets), by=[within_stretch, _non_stop]),
    prove(*goal(legal.upstream), by=[alone, in_turn(i, i)]),
    prove(*goal(legal.in_turn), by=[alone(j), in_turn]),
    prove(*goal(chains), by=[alone, _chosen.made]),
    _chosen,
)
