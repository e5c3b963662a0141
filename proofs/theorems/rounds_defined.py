"""The rule of rounds.py defines a schedule, because each step depends only on those before it.

Where the tokens go depends on the holes and the releases, and these on where the tokens went.
That is no circle: in step t it matters only which trains are released by then, and their holes. So
all these functions can be defined together, by recursion on time.
"""

from functools import cached_property

from z3 import And, If, Implies, substitute

from certcheck.logic.checker import Draft, Induction, Theorem, prove
from certcheck.logic.notation import DEFINITIONS, b, guarded, unfold
from certcheck.logic.renaming import Renaming, given, together
from certcheck.logic.rules import i, n, t
from certcheck.logic.terms import Term

from . import rounds
from .arithmetic import larger, smaller
from .choices import Choice
from .rounds import (
    c,
    due,
    end,
    hole_for,
    last_entry,
    last_of,
    longest,
    opened,
    opening,
    paused,
    release_by,
    release_for,
    round_of,
)
from .tokens import (
    first_to_serve,
    hole,
    is_last_rider,
    last_rider,
    later,
    position,
    release,
    resting,
    s,
    skip_to,
    x,
)

# The same as `last_entry` and `end`, as far as they are known by step t.
_last_entry_by = guarded(
    "last_entry_by",
    [b, c, t, opened],
    lambda again: last_of(release_by(b, t, opened), again(b - 1, c, t, opened)),
    measure=b + 1,
)


def _end(before: Term) -> Term:
    over = _last_entry_by(n - 1, c, t, paused(before, c)) + larger(0, longest(c))
    return If(c <= 0, 0, smaller(t, over))


_end_by = guarded("round_end_by", [c, t], lambda again: _end(again(c - 1, t)), measure=c)

_then, _later = release_by(i, t, opened), release_by(i, later, opened)
_stays = prove(
    "a train that is released stays so",
    [i, t, later, opened],
    Implies(
        And(opened >= 0, t <= later),
        And(_then == smaller(_later, t + 1), _later > smaller(opened, later)),
    ),
    by=[unfold(_then), unfold(_later)],
    induction=Induction(
        later - opened, [(i, t, later - 1, opened), (i, later - 1, later - 1, opened)]
    ),
)
known_by = prove(
    "by step t it is known whether a train's release has come",
    [i, t, opened],
    Implies(
        opened >= 0,
        And(
            And(release_for(i, opened) > opened, release_for(i, opened) <= due(i, opened)),
            _then == smaller(release_for(i, opened), t + 1),
        ),
    ),
    by=[
        *(
            unfold(term)
            for term in (
                release_for(i, opened),
                due(i, opened),
                release_by(i, due(i, opened), opened),
            )
        ),
        _stays(i, t, due(i, opened), opened),
        _stays(i, due(i, opened), t, opened),
    ],
)
_last = last_entry(b, c, opened)
_last_known = prove(
    "so it is of the last release of a round",
    [b, c, t, opened],
    Implies(
        opened >= 0,
        And(
            _last >= opened,
            _last_entry_by(b, c, t, opened) == smaller(_last, larger(opened, t + 1)),
        ),
    ),
    by=[unfold(_last), unfold(_last_entry_by(b, c, t, opened)), known_by(b, t, opened)],
    induction=Induction(b + 1, [(b - 1, c, t, opened)]),
)
_end_known = prove(
    "and of its end",
    [c, t],
    And(end(c) >= 0, Implies(t >= 0, _end_by(c, t) == smaller(end(c), t))),
    by=[
        unfold(end(c)),
        unfold(_end_by(c, t)),
        _last_known(n - 1, c, t, paused(end(c - 1), c)),
        _last_known(n - 1, c, t, paused(_end_by(c - 1, t), c)),
    ],
    induction=Induction(c, [(c - 1, t)]),
)
opens = prove(
    "no round opens before time 0",
    [c],
    And(end(c - 1) >= 0, opening(c) == paused(end(c - 1), c)),
    by=[unfold(opening(c)), _end_known(c - 1, 0)],
)

# What is to be defined, in the order of its calls. The first are about a time, and the others not.
_IN_TIME = [
    *((function, t) for function in (release_by, _last_entry_by, _end_by, first_to_serve)),
    *((function, t) for function in (resting, position)),
    *((function, t) for function in (rounds.vacancies.count, rounds.vacancies.search)),
    *((function, opened) for function in (rounds.assigned, rounds.slot, hole_for)),
]
_AFTERWARDS = [release_for, last_entry, end, opening]
_open_by = paused(_end_by(round_of(b) - 1, t), round_of(b))


class _Rule(Choice):
    """The choice of holes and releases. Step t is given what is known of them by then."""

    @cached_property
    def _defined(self) -> tuple[Renaming, list[Theorem]]:
        levels = [(f, [0, time]) for f, time in _IN_TIME] + [(f, [1, 0]) for f in _AFTERWARDS]
        known = [(hole(b), hole_for(b, _open_by)), (release(b), release_by(b, t, _open_by))]
        known.append((skip_to, b - 1))
        drafts = [
            Draft(symbol, variables, substitute(body, *known), [*level, order, *own, 0, 0, 0][:7])
            for order, (function, level) in enumerate(levels)
            for symbol, variables, body, own in DEFINITIONS[function.name()].family
        ]
        equations = [DEFINITIONS[draft.symbol.name()].equation for draft in drafts]
        drafts += [Draft(call.decl(), [i], term, [2] * 7) for call, term in self._pairs]
        old = [draft.symbol for draft in drafts]
        put = Renaming(*zip(old, together(*drafts), strict=True))

        def kept(equation: Theorem, *by: Theorem) -> Theorem:
            call = equation.formula.arg(0)
            name = f"{call.decl().name().partition('.')[0]} keeps its equation"
            cited = [unfold(put.term(call)), *by]
            return prove(name, equation.variables, put.term(equation.formula), cited)

        search = DEFINITIONS[first_to_serve.name()].equation
        proofs = [kept(equation) for equation in equations if equation is not search]
        unfolded = [unfold(put.term(call)) for call, _ in self._pairs]
        proofs.append(prove("the rule is followed", [i], put.term(self.made.formula), unfolded))
        suffices = given(put(self._suffices()), proofs)
        found, skip = put.symbol(first_to_serve), put.symbol(last_rider)
        skips = prove(
            "the search may skip the trains of other tokens",
            [b, x, s, t],
            Implies(b >= -1, found(b, x, s, t) == found(skip(b, x), x, s, t)),
            by=[unfold(found(b, x, s, t)), unfold(skip(b, x)), suffices],
            induction=Induction(b + 1, [(b - 1, x, s, t)]),
        )
        in_range = given(put(is_last_rider(b - 1, 0, x)), proofs)
        return put, [*proofs, kept(search, suffices, skips(b - 1, x, s, t), in_range)]

    def _suffices(self) -> Theorem:
        c, is_released = round_of(b), release(b) <= t
        return prove(
            "what is known by step t suffices for step t",
            [b, t],
            And(
                is_released == (release_by(b, t, _open_by) <= t),
                Implies(is_released, And(_open_by == opening(c), _open_by >= 0, _open_by < t)),
                hole(b) == hole_for(b, opening(c)),
            ),
            by=[
                self.made(b),
                opens(c),
                _end_known(c - 1, t),
                known_by(b, t, opening(c)),
                unfold(release_by(b, t, _open_by)),
            ],
        )


_open = opening(round_of(i))
rule = _Rule([i], (hole(i), hole_for(i, _open)), (release(i), release_for(i, _open)))
