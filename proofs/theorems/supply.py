"""The two sums of Lemma 1's proof: the entries that one hole allows, and a new one in each step."""

from z3 import And, If, Implies, Ints

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import guarded, total, unfold

from .arithmetic import scaled, spread, x, y

# A train takes `lap` steps, and x steps are `laps` of them and a `rest`.
lap, laps, rest = Ints("lap laps rest")

# The entries that one hole allows in x steps, and those that a new hole in each step allows.
fits = guarded("fits", [lap, x], lambda again: If(x <= 0, 0, 1 + again(lap, x - lap)), measure=x)
supply = total("supply", x, fits(lap, x), lap)

one_more = prove(
    "a hole lets one train in, and is free again a lap later",
    [lap, x],
    Implies(lap >= 1, fits(lap, x) == If(x <= 0, 0, 1 + fits(lap, x - lap))),
    by=[unfold(fits(lap, x)), unfold(fits(lap, x - lap))],
)
grows = prove(
    "more steps allow no fewer entries",
    [lap, x, y],
    Implies(And(lap >= 1, x <= y), And(fits(lap, x) >= 0, fits(lap, x) <= fits(lap, y))),
    by=[one_more(lap, x), one_more(lap, y)],
    induction=Induction(y + lap, [(lap, x - lap, y - lap)]),
)
by_one_hole = prove(
    "one hole lets in at most 1 + (x - 1)/d trains in x steps",
    [lap, x],
    Implies(And(lap >= 1, x + lap >= 1), lap * fits(lap, x) <= x + lap - 1),
    by=[
        one_more,
        spread(lap, fits(lap, x), 1, fits(lap, x - lap)),
        scaled(lap, fits(lap, x), 0),
    ],
    induction=Induction(x + lap, [(lap, x - lap)]),
)
_steps = laps * lap + rest
_in_laps = prove(
    "one hole lets in a train for each lap that has begun",
    [lap, laps, rest],
    Implies(And(laps >= 0, rest >= 1, rest <= lap), fits(lap, _steps) == laps + 1),
    by=[
        one_more(lap, _steps),
        one_more(lap, _steps - lap),
        scaled(lap, 0, laps),
        scaled(lap, laps, 0),
    ],
    induction=Induction(laps, [(lap, laps - 1, rest)]),
)
by_new_holes = prove(
    "with a new hole in each of qd + r steps, (q + 1)(qd/2 + r) trains enter",
    [lap, laps, rest],
    Implies(
        And(laps >= 0, rest >= 0, rest < lap),
        2 * supply(1, _steps, lap) == (laps + 1) * (laps * lap + 2 * rest),
    ),
    by=[
        unfold(supply(1, _steps, lap)),
        _in_laps(lap, laps, rest),
        _in_laps(lap, laps - 1, lap),
        scaled(lap, 1, laps),
        scaled(lap, laps, 0),
        scaled(lap, 0, laps),
        scaled(laps, laps * lap, 0),
        scaled(laps, 0, laps * lap),
    ],
    induction=Induction(_steps, [(lap, laps, rest - 1), (lap, laps - 1, lap - 1)]),
)
