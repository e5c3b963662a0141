"""Each chain of a round finds a hole of its own, if no train was late in the rounds before.

This is Lemma 4's count of the holes, and the step of Appendix A that "can be easily seen".
"""

from z3 import And, BoolVal, If, Implies, Not, Or

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import a, b, each, number, termwise, unfold
from certcheck.logic.rules import destination, external, i, j, origin, paths, t, train
from certcheck.logic.terms import Term

from .punctuality import Punctuality
from .round_robin import counted, firsts, more_firsts, multiples, remainder, rest
from .rounds import (
    assigned,
    c,
    end,
    enough,
    entrant,
    hole_for,
    longest,
    opening,
    potential,
    potential_holes,
    rank,
    round_of,
    site,
    slot,
    vacancies,
    vacant,
)
from .rounds_defined import opens, rule
from .rounds_order import (
    chain,
    dealt,
    group,
    in_its_round,
    in_order,
    is_first,
    not_in_phase_3,
    one_round,
    ranked,
    ranked_at,
    size,
    timed,
    width,
)
from .searches import p
from .stations import inner, inner_finds
from .tokens import (
    coming,
    hole,
    is_next,
    last_wait,
    later,
    located,
    next_train,
    onward,
    overtaker,
    position,
    release,
    released,
    resting,
    s,
    token,
    unhindered,
    x,
)

punctuality = Punctuality(lambda _: BoolVal(True))
punctual, so_far = punctuality.punctual, punctuality.so_far


def _intruder(x: Term, later: Term) -> Term:
    return overtaker(x, last_wait(x, later))


_who = _intruder(x, later)
_quiet = prove(
    "while no train is released, a token runs non-stop",
    [x, t, later],
    Implies(
        And(t >= 0, t <= later, punctual(later)),
        Or(
            position(x, later) >= position(x, t) + later - t,
            And(entrant(_who), t < release(_who), release(_who) <= later),
        ),
    ),
    by=[
        unhindered,
        timed(_who),
        dealt(_who),
        so_far(_who, later, later),
        onward(hole(_who), release(_who), last_wait(x, later) - 1),
    ],
)
_in_time = And(c >= 1, punctual(opening(c)))
_arrived = position(token(j), opening(c)) >= destination(j)
_in_pause = _intruder(token(j), opening(c))
_internal_gone = prove(
    "the pause delivers the internal train of a potential hole",
    [j, c],
    Implies(And(train(j), Not(external(j)), potential(origin(j), c), _in_time), _arrived),
    by=[
        opens,
        paths(j),
        inner_finds(j, origin(j)),
        _quiet(token(j), end(c - 1), opening(c)),
        onward(token(j), end(c - 1), end(c - 1)),
        dealt(_in_pause),
        timed(_in_pause),
        in_its_round(_in_pause, c - 1),
        in_its_round(_in_pause, c),
    ],
)
_over = end(round_of(j))
_last_entry, _in_phase_3 = _over - longest(round_of(j)), _intruder(hole(j), _over)
_earlier_gone = prove(
    "phase 3 of an earlier round has delivered its trains",
    [j, c],
    Implies(And(entrant(j), round_of(j) < c, punctual(opening(c))), _arrived),
    by=[
        opens,
        *each(dealt, [j, _in_phase_3]),
        timed(j),
        *each(in_its_round, [j], [round_of(j), c]),
        so_far(j, _over, opening(c)),
        onward(hole(j), release(j), _last_entry),
        _quiet(hole(j), _last_entry, _over),
        onward(hole(j), _over, opening(c)),
        not_in_phase_3(_in_phase_3, round_of(j)),
    ],
)
_rider = next_train(resting(s, opening(c)), s + 1, opening(c))
_actual = prove(
    "so at the opening, each potential hole is a hole",
    [s, c],
    Implies(And(potential(resting(s, opening(c)), c), _in_time), vacant(s, opening(c))),
    by=[
        opens,
        is_next(resting(s, opening(c)), s + 1, opening(c), 0),
        located(s, opening(c)),
        _internal_gone(_rider, c),
        _earlier_gone(_rider, c),
        timed(_rider),
        in_its_round(_rider, c),
    ],
)


def _one_if_potential(x: Term) -> Term:
    return If(potential(x, c), 1, 0)


_present = number("potential_holes_at", s, potential(resting(s, t), c), t, c)
_conserved = termwise(
    "a region gains the token that comes into it, and loses the one that goes on",
    [b, a, t, c],
    And(
        _present(a, b, 0, c) == potential_holes(a, b, c),
        Implies(
            And(a >= 0, a <= b + 1, t >= 1),
            _present(a, b, t, c) + _one_if_potential(coming(b + 1, t))
            == _present(a, b, t - 1, c) + _one_if_potential(coming(a, t)),
        ),
    ),
    by=[unfold(resting(b, 0)), unfold(resting(b, t)), unfold(coming(b + 1, t))],
)
_few_leave = prove(
    "so at most one potential hole leaves it in each step",
    [a, b, t, c],
    Implies(And(a >= 0, a <= b + 1, t >= 0), _present(a, b, t, c) >= potential_holes(a, b, c) - t),
    by=[_conserved],
    induction=Induction(t, [(a, b, t - 1, c)]),
)
_all_actual = termwise(
    "and those that are left are holes at the opening",
    [b, a, c],
    Implies(_in_time, vacancies.count(a, b, opening(c)) >= _present(a, b, opening(c), c)),
    by=[_actual(b, c)],
)

_c = round_of(i)
_w, _h, _open = size(_c), width(_c), opening(_c)
_settled = And(entrant(i), punctual(_open))


def _holes_before(p: Term) -> Term:
    return vacancies.rank(site(p, _c), _open)


_from, _to = site(p, _c), site(p + _w, _c)
_segment = prove(
    "at the opening, each segment of size w has h holes",
    [i, p],
    Implies(
        And(_settled, p >= 0, p + _w <= rank(i)), _holes_before(p + _w) >= _holes_before(p) + _h
    ),
    by=[
        dealt,
        *each(ranked, [i], [p, p + _w]),
        ranked(ranked_at(p + _w, _c), p),
        in_order(ranked_at(p, _c), ranked_at(p + _w, _c)),
        enough(_from, _to, _c),
        _few_leave(_from, _to - 1, _open, _c),
        _all_actual(_to - 1, _from, _c),
        vacancies.rises(_from, _to, _open),
    ],
)
_available = vacancies.rank(origin(i), _open)
_still_to_come = firsts(_w, _h, rank(i)) - firsts(_w, _h, p)
_keeps_up = prove(
    "so from any first train on, the holes keep up with the chains",
    [i, p],
    Implies(
        And(_settled, p >= 0, p <= rank(i), rest(_w, p) < _h),
        _holes_before(p) - _h + _still_to_come < _available,
    ),
    by=[
        dealt,
        ranked,
        _segment,
        remainder(_w, p + _w),
        *each(counted, [_w], [_h], [p, p + _w]),
        more_firsts(_w, _h, rank(i), p + _w - 1),
        vacancies.rises(_from, origin(i), _open),
    ],
    induction=Induction(rank(i) - p, [(i, p + _w)]),
)
_succeeds = prove(
    "the assignment never runs out of holes upstream of a train",
    [i, p],
    Implies(
        And(_settled, p >= 0, p <= rank(i)), assigned(p, _c, _open) + _still_to_come < _available
    ),
    by=[
        dealt,
        unfold(assigned(p, _c, _open)),
        remainder(_w, p),
        counted(_w, _h, p),
        _keeps_up,
        _segment(i, p - _w),
    ],
    induction=Induction(p, [(i, p - 1)]),
)
_earlier, _later = assigned(p, _c, _open), assigned(later, _c, _open)
_rises = prove(
    "it gives each chain a later hole than those before",
    [i, p, later],
    Implies(
        And(entrant(i), p >= 0, p <= later),
        And(
            _later >= _earlier + If(And(p < later, rest(_w, later) < _h), 1, 0),
            _later >= If(later < _h, later - _h, -1) + _holes_before(0),
        ),
    ),
    by=[dealt, unfold(_later), remainder(_w, later)],
    induction=Induction(later, [(i, p, later - 1), (i, later - 1, later - 1)]),
)


def _first_rank(i: Term) -> Term:
    return group(i) + chain(i)


def slot_of(i: Term) -> Term:
    """Where the hole of the train's chain is at the opening."""
    return slot(_first_rank(i), round_of(i), opening(round_of(i)))


_first, _slot = _first_rank(i), slot_of(i)
_number = assigned(_first, _c, _open)
_led = prove(
    "train (k, j) is in the chain of train (k, 0)",
    [i],
    Implies(entrant(i), And(_first >= 0, _first <= rank(i), rest(_w, _first) == chain(i))),
    by=[dealt, remainder(_w, _first), multiples(_w, _first, rank(i))],
)
_lies = prove(
    "so each chain has a hole between train (k, 0) of the group before and its own",
    [i],
    Implies(
        _settled,
        And(
            And(_slot < origin(i), vacant(_slot, _open), _slot >= chain(i) - _h),
            If(
                _number < 0,
                _slot == _number,
                And(_slot >= 0, vacancies.rank(_slot, _open) == _number),
            ),
            Implies(_first >= _w, _slot >= site(_first - _w, _c)),
        ),
    ),
    by=[
        paths,
        dealt,
        _led,
        unfold(_slot),
        unfold(_number),
        _succeeds(i, _first),
        more_firsts(_w, _h, _first, rank(i)),
        _rises(i, 0, _first),
        remainder(_w, _first),
        *each(ranked, [i], [0, _first - _w]),
        vacancies.found(_number, origin(i), _open),
        vacancies.rises(0, site(0, _c), _open),
        *each(vacancies.rises, [0, _slot], [site(_first - _w, _c)], [_open]),
        _actual(_slot, _c),
        unfold(resting(_slot, _open)),
        paths(inner(resting(_slot, _open))),
    ],
)
placed = prove(
    "at the opening, a train's token is upstream of it, and has delivered all its released trains",
    [i, j],
    Implies(
        _settled,
        And(
            And(position(hole(i), _open) == _slot, _slot < origin(i), _slot >= chain(i) - _h),
            Implies(And(is_first(i), rank(i) >= _w), _slot >= site(rank(i) - _w, _c)),
            Implies(
                And(train(j), token(j) == hole(i), released(j, _open)), destination(j) <= _slot
            ),
        ),
    ),
    by=[
        dealt,
        _lies,
        rule.made,
        unfold(hole_for(i, _open)),
        located(_slot, _open),
        is_next(hole(i), _slot + 1, _open, j),
    ],
)
one_chain = prove(
    "no two chains of a round have one token",
    [i, j],
    Implies(
        And(_settled, one_round(i, j), hole(i) == hole(j)),
        And(group(i) == group(j), chain(i) == chain(j)),
    ),
    by=[
        *each(dealt, [i, j]),
        *each(_led, [i, j]),
        *each(_lies, [i, j]),
        *each(placed, [i, j], [0]),
        _rises(i, _first, _first_rank(j)),
        _rises(i, _first_rank(j), _first),
    ],
)
