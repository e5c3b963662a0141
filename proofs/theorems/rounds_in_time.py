"""The rounds give a legal schedule, in which each train enters when the rule releases it.

The delay sequence of Appendix A becomes an invariant: in phase 2, chain k is at most h - 1 - k
steps behind a chain that never waits. Only a higher chain can hold it up, and if it is that far
behind, all of those are out of its way. So the rule releases each train by its due step.
"""

from z3 import And, If, Implies, Not, Or

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.existence import Existence
from certcheck.logic.notation import b, each, unfold
from certcheck.logic.rules import destination, external, i, j, length, n, origin, paths, t, train
from certcheck.logic.terms import Term

from . import legal, rounds
from .choices import Choice, goal
from .legal import finish_at, held_up_by, runs_home
from .round_robin import by_laps, multiples
from .rounds import c, end, entrant, longest, opening, rank, round_of
from .rounds_defined import known_by, opens, rule
from .rounds_holes import one_chain, placed, punctual, punctuality, so_far
from .rounds_order import (
    chain,
    dealt,
    due,
    follows,
    group,
    in_its_round,
    in_order,
    is_first,
    lasts,
    not_in_phase_3,
    offset,
    one_lap,
    one_round,
    previous,
    ranked,
    ranked_at,
    same_token,
    size,
    timed,
    width,
)
from .tokens import (
    ahead_of,
    entered,
    hole,
    nears,
    onward,
    overtaker,
    overtakes,
    position,
    release,
    released,
    serves,
    token,
    waits_or_moves,
)

_c = round_of(i)
_w, _h, _path, _open = size(_c), width(_c), longest(_c), opening(_c)


def _is_next(i: Term) -> Term:
    """Whether, in step t of phase 2, the train is the next of its chain to be released."""
    in_phase_2 = And(Not(is_first(i)), t > opening(round_of(i)) + width(round_of(i)))
    return And(entrant(i), in_phase_2, release(previous(i)) < t, t <= release(i))


def _rival(i: Term) -> Term:
    return rounds.rival(n - 1, i, t, opening(round_of(i)))


def _is_ready(i: Term) -> Term:
    return rounds.is_ready(i, t, opening(round_of(i)))


def _wins(j: Term) -> Term:
    return And(rounds.outranks(j, i, t, _open), _is_next(j), _rival(j) < 0)


def _as_ruled(i: Term) -> list[Theorem]:
    pair = [i, previous(i)]
    known = each(known_by, pair, [t - 1, t], [opening(round_of(i))])
    return [follows(i), *each(rule.made, pair), *known]


_found = rounds.rival(b, i, t, _open)
_searched = prove(
    "a chain yields just if a higher one that does not is in its way",
    [b, i, j, t],
    Implies(
        And(entrant(i), t > _open + _h),
        And(Or(_found == -1, _wins(_found)), Implies(And(_wins(j), j <= b), _found >= 0)),
    ),
    by=[dealt, unfold(_found), *_as_ruled(b)],
    induction=Induction(b + 1, [(b - 1, i, j, t)]),
)
_on_release = prove(
    "before its due step, a train is released only if its hole is free and need not yield",
    [i, t],
    Implies(
        And(entrant(i), Not(is_first(i)), t == release(i)),
        And(_is_next(i), Or(t == due(i), And(_is_ready(i), _rival(i) < 0))),
    ),
    by=[dealt, timed, one_lap, *_as_ruled(i), unfold(rounds.release_by(i, t, _open))],
)


def _mark(i: Term, t: Term) -> Term:
    """Where the invariant has the chain at time t, in the ℓ steps before the train is due."""
    return origin(previous(i)) + t - due(i) + longest(round_of(i))


def _keeps_up(i: Term, t: Term) -> Term:
    last_lap = And(due(i) - longest(round_of(i)) <= t, t < due(i))
    return Implies(And(entrant(i), Not(is_first(i)), last_lap), position(hole(i), t) >= _mark(i, t))


_under_way = prove(
    "a chain is no further upstream than the last train that it has let in",
    [i, t],
    Implies(
        And(entrant(i), Not(is_first(i)), release(previous(i)) <= t, punctual(t)),
        position(hole(i), t) >= origin(previous(i)),
    ),
    by=[
        follows,
        dealt,
        timed(previous(i)),
        so_far(previous(i), t, t),
        onward(hole(i), release(previous(i)), t),
    ],
)
_higher = And(one_round(i, j), group(i) == group(j), chain(i) < chain(j), _is_next(j))
_in_last_lap = And(_is_next(i), t > due(i) - _path, punctual(t - 1))
_ahead = prove(
    "a higher chain that keeps up is ahead of where a lower one must be",
    [i, j, t],
    Implies(
        And(_in_last_lap, _higher, _keeps_up(j, t - 1)),
        position(hole(j), t - 1) > If(t < due(i), _mark(i, t - 1), origin(i) - 1),
    ),
    by=[
        *(theorem(each) for theorem in (dealt, timed, follows) for each in (i, j)),
        multiples(_h, offset(i), offset(j)),
        by_laps(_h, _path, offset(i), offset(j)),
        by_laps(_h, _path, offset(j), offset(i)),
        *each(in_order, [previous(j)], [i, previous(i)]),
        _under_way(j, t - 1),
    ],
)
_up_to_now = And(punctual(t - 1), _keeps_up(i, t - 1), _keeps_up(_rival(i), t - 1))
_goes = prove(
    "so in its due step, too, a train's hole is free and need not yield",
    [i, t],
    Implies(
        And(entrant(i), Not(is_first(i)), t == release(i), _up_to_now, Not(entered(i, t - 1))),
        And(_is_next(i), _is_ready(i), _rival(i) < 0),
    ),
    by=[
        dealt,
        _on_release,
        _searched(n - 1, i, 0, t),
        _ahead(i, _rival(i), t),
        *each(rule.made, [i, _rival(i)]),
    ],
)
_waiting = And(entrant(i), _open < t, t <= release(i), punctual(t - 1), Not(entered(i, t - 1)))
_jumps = And(_waiting, overtakes(j, hole(i), t))
_on_cue = prove(
    "a hole that jumps over a chain is on its way to a train that this step releases",
    [i, j, t],
    Implies(_jumps, And(one_round(i, j), release(j) == t)),
    by=[
        *each(dealt, [i, j]),
        *each(timed, [i, j]),
        in_its_round(i, round_of(j) - 1),
        in_its_round(j, _c - 1),
        opens(_c),
        opens(round_of(j)),
        so_far(j, t - 1, t - 1),
        onward(hole(j), release(j), t - 1),
    ],
)
_one_group = prove(
    "in phase 2, the groups do not meet",
    [i, j, t],
    Implies(And(_jumps, _is_next(i)), And(_is_next(j), group(i) == group(j), chain(i) != chain(j))),
    by=[
        _on_cue,
        *(theorem(each) for theorem in (dealt, follows) for each in (i, j)),
        timed(j),
        _on_release(j, t),
        *each(_under_way, [i, j], [t - 1]),
        multiples(_w, rank(i), rank(j)),
        in_order(previous(i), j),
        in_order(previous(j), i),
        same_token,
    ],
)
_yields = prove(
    "so a hole jumps only over a chain that yields to a higher one",
    [i, j, t],
    Implies(
        And(_jumps, _is_next(i), _keeps_up(j, t - 1), _keeps_up(_rival(j), t - 1)), _rival(i) >= 0
    ),
    by=[
        _on_cue,
        _one_group,
        _goes(j, t),
        *each(dealt, [i, j]),
        *each(rule.made, [i, j]),
        _searched(n - 1, i, j, t),
        _searched(n - 1, j, i, t),
    ],
)
_jumper = overtaker(hole(i), t)
_involved = [i, _rival(i), _jumper, _rival(_jumper)]
_invariant = prove(
    "while no train is late, each chain keeps up",
    [i, t],
    Implies(punctual(t), _keeps_up(i, t)),
    by=[
        *(theorem(i) for theorem in (dealt, timed, follows, one_lap)),
        timed(previous(i)),
        so_far(i, t - 1, t),
        onward(hole(i), release(i), t),
        onward(hole(i), t - 1, t),
        _under_way,
        waits_or_moves(hole(i), t),
        _yields(i, _jumper, t),
        _searched(n - 1, i, 0, t),
        _ahead(i, _rival(i), t),
        *each(rule.made, [i, _rival(i)]),
    ],
    induction=Induction(t, [(each, t - 1) for each in _involved]),
)

_in_chain = prove(
    "a chain's earlier trains end before its next begins, and are released first",
    [i, j],
    Implies(
        And(one_round(i, j), punctual(_open), hole(i) == hole(j), i != j, origin(j) <= origin(i)),
        And(
            And(Not(is_first(i)), origin(j) <= origin(previous(i))),
            And(destination(j) < origin(i), release(j) <= release(i)),
        ),
    ),
    by=[
        *each(dealt, [i, j]),
        one_chain,
        follows,
        one_lap,
        in_order(j, i),
        in_order(previous(i), j),
        in_order(j, j),
        multiples(_h, offset(i), offset(j)),
    ],
    induction=Induction(rank(i), [(previous(i), j)]),
)
_due_now = And(entrant(i), t == release(i), punctual(t - 1), Not(entered(i, t - 1)))
_now = [
    dealt,
    timed,
    so_far(i, _open, t - 1),
    onward(hole(i), _open, t - 1),
    _goes,
    *each(_invariant, [i, _rival(i)], [t - 1]),
]
_free = prove(
    "on a train's release, its token has delivered the trains before it",
    [i, j, t],
    Implies(
        And(_due_now, train(j), token(j) == hole(i), released(j, t), origin(j) < origin(i)),
        destination(j) <= position(hole(i), t - 1),
    ),
    by=[
        *_now,
        placed,
        rule.made,
        dealt(j),
        in_its_round(i, round_of(j) - 1),
        in_its_round(j, _c - 1),
        opens(_c),
        opens(round_of(j)),
        timed(j),
        _in_chain,
    ],
)
_at_hand = prove(
    "and has come to the line",
    [i, t],
    Implies(_due_now, position(hole(i), t - 1) >= -1),
    by=[
        *_now,
        placed(i, 0),
        follows,
        _under_way(i, t - 1),
        nears(hole(i), _open, t - 1),
    ],
)
_above = ranked_at(rank(j) - _w, _c)
_apart = prove(
    "in phase 1, the jumps of one step are in different groups, and do not overlap",
    [i, j, t],
    Implies(
        And(one_round(i, j), is_first(i), t == release(i), t == release(j), punctual(t - 1)),
        Or(rank(j) <= rank(i), origin(i) <= position(hole(j), t - 1)),
    ),
    by=[
        *(theorem(each) for theorem in (dealt, timed) for each in (i, j)),
        multiples(_w, rank(i), rank(j)),
        so_far(i, _open, t - 1),
        placed(j, 0),
        ranked(j, rank(j) - _w),
        in_order(_above, i),
        onward(hole(j), _open, t - 1),
    ],
)
_unhindered = prove(
    "no jump passes the hole of a train on its release",
    [i, j, t],
    Implies(_due_now, Not(overtakes(j, hole(i), t))),
    by=[
        *_now,
        _on_cue,
        timed(j),
        _apart(i, j, t),
        _apart(j, i, t),
        in_order(i, j),
        in_order(j, i),
        _yields,
        *each(_invariant, [j, _rival(j)], [t - 1]),
    ],
)
_enters = prove(
    *punctuality.next_entry(),
    by=[
        paths,
        dealt,
        timed,
        serves,
        _at_hand,
        _free(i, ahead_of(i, t), t),
        _unhindered(i, _jumper, t),
        onward(hole(i), t - 1, t),
    ],
)
_positive = prove(
    "no release comes before step 1", [i], Implies(entrant(i), release(i) >= 1), by=[dealt, timed]
)
_always, in_time = punctuality.by_induction(_enters, _positive)

_upstream = prove(
    *goal(legal.upstream), by=[dealt, _always(_open), placed(i, 0), onward(hole(i), _open, _open)]
)
_in_turn = prove(
    *goal(legal.in_turn),
    by=[
        *(theorem(each) for theorem in (paths, dealt, timed) for each in (i, j)),
        *(_always(opening(round_of(each))) for each in (i, j)),
        placed(i, j),
        placed(j, i),
        in_its_round(i, round_of(j) - 1),
        in_its_round(j, _c - 1),
        opens(_c),
        opens(round_of(j)),
        _in_chain(j, i),
    ],
)

_phase_3 = end(c) - longest(c)
_late = held_up_by(i, _phase_3)
delivered = prove(
    "phase 3 delivers each train that is on the line, and no longer than ℓ",
    [i, c],
    Implies(
        And(train(i), c >= 1, length(i) <= longest(c), Implies(external(i), _c == c)),
        finish_at(i) <= end(c),
    ),
    by=[
        paths,
        opens,
        lasts,
        runs_home(i, _phase_3),
        *each(in_time, [i, _late]),
        not_in_phase_3(_late, c),
        onward(token(i), _phase_3, _phase_3),
        onward(hole(i), release(i), _phase_3),
        onward(hole(_late), release(_late), _phase_3),
    ],
)


def schedule(claim: Theorem, *steps: Theorem | Choice) -> Existence:
    """The rounds meet the claim. The steps prove what rounds.py assumes, and then choose them."""
    proofs = [step for step in steps if isinstance(step, Theorem)]
    choices = [step for step in steps if isinstance(step, Choice)]
    return legal.schedule(claim, _upstream, _in_turn, *proofs, rule, *choices)
