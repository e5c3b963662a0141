"""What the rule of rounds.py says of a train's rank, its chain and its release, wherever the tokens
go. From here on, each function of a round is taken at that round's opening."""

from z3 import And, If, Implies, Not, Or

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import b, each, unfold
from certcheck.logic.rules import N, i, j, length, n, origin, paths
from certcheck.logic.terms import Term

from . import rounds
from .round_robin import laps, more_laps, multiples, remainder, rest
from .rounds import (
    c,
    duration,
    end,
    entrant,
    in_round,
    last_entry,
    longest,
    members,
    opening,
    rank,
    round_of,
    site,
    well_sized,
)
from .rounds_defined import known_by, opens, rule
from .searches import p
from .stations import outer, outer_finds
from .tokens import hole, later, release


def _of_train(function: Term) -> Term:
    return lambda i: function(i, opening(round_of(i)))


def _of_round(function: Term) -> Term:
    return lambda c: function(c, opening(c))


offset, chain, group, is_first, previous, due = map(
    _of_train,
    (rounds.offset, rounds.chain, rounds.group, rounds.is_first, rounds.previous, rounds.due),
)
size, holes, width = map(_of_round, (rounds.size, rounds.holes, rounds.width))

_c = round_of(i)
_w, _h, _path, _open = size(_c), width(_c), longest(_c), opening(_c)


def ranked_at(p: Term, c: Term) -> Term:
    """The train of this rank in the round."""
    return outer(site(p, c))


def one_round(i: Term, j: Term) -> Term:
    """Whether both are external trains of one round."""
    return And(entrant(i), entrant(j), round_of(i) == round_of(j))


ranked = prove(
    "each rank up to a train's is that of a train, at least so many stations upstream",
    [i, p],
    Implies(
        And(entrant(i), p >= 0, p <= rank(i)),
        And(
            And(in_round(site(p, _c), _c), rank(ranked_at(p, _c)) == p),
            And(site(p, _c) >= 0, site(p, _c) + rank(i) - p <= origin(i)),
        ),
    ),
    by=[
        paths,
        outer_finds(i, origin(i)),
        *(unfold(term) for term in (rank(i), rank(ranked_at(p, _c)), site(p, _c))),
        unfold(members.count(0, origin(i), _c)),
        members.found(p, origin(i) + 1, _c),
        members.rises(site(p, _c), origin(i), _c),
    ],
)
in_order = prove(
    "the ranks of a round follow its stations",
    [i, j],
    Implies(
        And(one_round(i, j), origin(i) <= origin(j)),
        And(
            And(rank(i) >= 0, Or(i == j, rank(i) < rank(j)), rank(i) < members.count(0, N, _c)),
            rank(j) - rank(i) == members.count(origin(i), origin(j) - 1, _c),
            rank(j) - rank(i) <= origin(j) - origin(i),
        ),
    ),
    by=[
        paths,
        *(unfold(rank(each)) for each in (i, j)),
        *(outer_finds(each, origin(each)) for each in (i, j)),
        *each(members.rises, [origin(i)], [origin(i), origin(j), N + 1], [_c]),
    ],
)
dealt = prove(
    "each train has a place in its group, and a chain",
    [i],
    Implies(
        entrant(i),
        And(
            And(_c >= 1, _open >= 0, length(i) >= 1, length(i) <= _path),
            And(_h >= 1, _h <= _w, _h <= holes(_c), members.count(0, N, _c) >= 1),
            And(offset(i) == rest(_w, rank(i)), chain(i) == rest(_h, offset(i))),
            And(offset(i) < _w, offset(i) <= rank(i), chain(i) >= 0, chain(i) < _h),
            If(
                is_first(i),
                chain(i) == offset(i),
                And(chain(i) <= offset(i) - _h, _h == holes(_c), _h >= _path),
            ),
        ),
    ),
    by=[
        paths,
        well_sized,
        opens(_c),
        *(unfold(term) for term in (_h, offset(i), chain(i))),
        in_order(i, i),
        remainder(_w, rank(i)),
        remainder(_h, offset(i)),
    ],
)
_laps = laps(_h, _path, offset(i))
_most = duration(_w, holes(_c), _path) - _path
timed = prove(
    "a first train is released in its step of phase 1, and any other by its due step of phase 2",
    [i],
    Implies(
        entrant(i),
        And(
            And(_open < release(i), release(i) <= due(i), due(i) <= _open + _most),
            If(
                is_first(i),
                And(due(i) == _open + _h - chain(i), release(i) == due(i)),
                And(due(i) == _open + 2 * _h - 1 - chain(i) + _laps, _laps >= _path),
            ),
            is_first(i) == (release(i) <= _open + _h),
        ),
    ),
    by=[
        dealt,
        rule.made,
        unfold(due(i)),
        *each(known_by, [i], [release(i) - 1, release(i)], [_open]),
        unfold(rounds.release_by(i, release(i), _open)),
        *each(more_laps, [_h], [_path], [offset(i) - _h, offset(i)], [offset(i)]),
        more_laps(holes(_c), _path, offset(i), _w),
    ],
)
same_token = prove(
    "the trains of one group with the same k have one token",
    [i, j],
    Implies(And(one_round(i, j), group(i) == group(j), chain(i) == chain(j)), hole(i) == hole(j)),
    by=[*each(rule.made, [i, j]), *(unfold(rounds.hole_for(each, _open)) for each in (i, j))],
)
_before = previous(i)
follows = prove(
    "train (k, j) follows train (k, j - 1)",
    [i],
    Implies(
        And(entrant(i), Not(is_first(i))),
        And(
            And(one_round(i, _before), rank(_before) == rank(i) - _h, origin(_before) >= 0),
            And(group(_before) == group(i), chain(_before) == chain(i), hole(_before) == hole(i)),
            origin(_before) + _h <= origin(i),
        ),
    ),
    by=[
        unfold(_before),
        *each(dealt, [i, _before]),
        ranked(i, rank(i) - _h),
        remainder(_w, rank(i) - _h),
        multiples(_w, rank(i), rank(i) - _h),
        remainder(_h, offset(i)),
        same_token(i, _before),
    ],
)
one_lap = prove(
    "it is due at least ℓ steps after that one, and is released after it",
    [i],
    Implies(
        And(entrant(i), Not(is_first(i))),
        And(due(_before) <= due(i) - _path, release(_before) < release(i)),
    ),
    by=[
        follows,
        *each(dealt, [i, _before]),
        *each(timed, [i, _before]),
        *(more_laps(_h, _path, each, each) for each in (offset(i), offset(i) - _h)),
        *each(rule.made, [i, _before]),
        *each(known_by, [i, _before], [release(i) - 1, release(i)], [_open]),
        unfold(rounds.release_by(i, release(i), _open)),
    ],
)

_last = last_entry(b, c, opening(c))
_longest_run = duration(size(c), holes(c), longest(c))
_covers = prove(
    "the last entry of a round is one of its releases",
    [b, c, i],
    And(
        Implies(And(entrant(i), _c == c, i <= b), release(i) <= _last),
        _last >= opening(c),
        Or(
            _last == opening(c),
            And(members.count(0, N, c) >= 1, _last + longest(c) <= opening(c) + _longest_run),
        ),
    ),
    by=[unfold(_last), rule.made(b), dealt(b), timed(b)],
    induction=Induction(b + 1, [(b - 1, c, i)]),
)
lasts = prove(
    "a round ends ℓ steps after its last release, and so within Lemma 2's bound",
    [c, i],
    Implies(
        And(c >= 1, longest(c) >= 0),
        And(
            Implies(And(entrant(i), _c == c), release(i) <= end(c) - longest(c)),
            end(c) >= opening(c) + longest(c),
            Or(
                end(c) == opening(c) + longest(c),
                And(members.count(0, N, c) >= 1, end(c) <= opening(c) + _longest_run),
            ),
        ),
    ),
    by=[unfold(end(c)), opens, _covers(n - 1, c, i)],
)
_begins = prove(
    "no round ends before it opens",
    [c],
    Implies(c >= 1, opening(c) <= end(c)),
    by=[unfold(end(c)), opens, _covers(n - 1, c, 0)],
)
one_by_one = prove(
    "a round is over before a later one begins",
    [c, later],
    Implies(c <= later, end(c) <= end(later)),
    by=[unfold(end(c)), unfold(end(later)), opens(later), _covers(n - 1, later, 0)],
    induction=Induction(later - c, [(c, later - 1)]),
)
in_its_round = prove(
    "so each train is released after the earlier rounds, and ℓ steps before the others end",
    [i, c],
    Implies(
        entrant(i),
        And(
            If(c < _c, And(end(c) <= _open, _open < release(i)), release(i) + _path <= end(c)),
            Implies(_c < c, end(_c) <= end(c - 1)),
            Implies(And(c >= 1, c <= _c), opening(c) < release(i)),
        ),
    ),
    by=[
        dealt,
        timed,
        *each(opens, [c, _c]),
        lasts(_c, i),
        _begins(c),
        one_by_one(c, _c - 1),
        *each(one_by_one, [_c], [c - 1, c]),
    ],
)
not_in_phase_3 = prove(
    "and none is released in the last ℓ steps of a round",
    [i, c],
    Implies(
        And(entrant(i), c >= 1, longest(c) >= 0),
        Or(release(i) <= end(c) - longest(c), release(i) > end(c)),
    ),
    by=[dealt, opens, lasts, in_its_round, in_its_round(i, c - 1)],
)
