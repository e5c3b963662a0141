"""How many trains of path length d or more can enter a region by time T.

This is the conservation law with weight 1 on each such train, and with φ the number of them that
one hole can still let in. Lemmas 1, 3 and 6 rest on it.
"""

from z3 import And, If, Implies, Ints, Not, Or

from certcheck.deduction.checker import Induction, Theorem, prove
from certcheck.deduction.notation import a, b, number, recursive, termwise, total, unfold
from certcheck.deduction.rules import N, destination, i, length, paths, t
from certcheck.deduction.terms import Term

from .arithmetic import scaled, spread, x, y
from .law import Law, Valuation
from .motion import entry, holds, inner, later, s

# A train takes `lap` steps, and x steps are `laps` of them and a `rest`.
lap, laps, rest = Ints("lap laps rest")

# The entries that one hole allows in x steps, and those that a new hole in each step allows.
fits = recursive("fits", [lap, x], lambda again: If(x <= 0, 0, 1 + again(lap, x - lap)), measure=x)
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


class Crowding:
    """The law for one d and T, from a proof that d >= 1 and T >= 0.

    `theorem`, for a..b: the trains that enter, and what flows out, are at most `fits(d, T)` for
    each hole that comes `early` enough, and `supply(1, T, d)` for the holes from upstream.
    """

    def __init__(self, d: Term, by_time: Term, positive: Theorem) -> None:
        def phi(s: Term, t: Term) -> Term:
            return If(s <= N, fits(d, by_time + 1 - t), 0)

        def weight(i: Term) -> Term:
            return If(And(length(i) >= d, entry(i) <= by_time), 1, 0)

        self.valuation = valuation = Valuation(weight, lambda _: by_time, phi, horizon=by_time)
        left = by_time + 1 - t
        self.law = law = Law(
            valuation,
            prove(*valuation.never_negative(), by=[positive, grows(d, left, left)]),
            prove(
                *valuation.never_rises(),
                by=[positive, grows(d, by_time + 1 - later, left)],
            ),
            prove(
                *valuation.pays(),
                by=[positive, paths, one_more(d, left), grows(d, left - length(i), left - d)],
            ),
            prove(*valuation.punctual()),
        )

        leaves_in_time = And(destination(inner(s)) < N, length(inner(s)) < by_time)
        self.early = number("early", s, Or(Not(holds(s)), leaves_in_time))
        each_hole, freed = fits(d, by_time), by_time - length(inner(b))
        fewer = self.early(a, b - 1)
        in_the_region = termwise(
            "a hole in the region lets in as many trains as fit; a late one none",
            [a, b],
            valuation.holes(a, b) <= each_hole * self.early(a, b),
            by=[
                positive,
                paths(inner(b)),
                grows(d, freed, by_time),
                grows(d, by_time, by_time),
                one_more(d, freed),
                spread(each_hole, self.early(a, b), fewer, 1),
                spread(each_hole, self.early(a, b), fewer, 0),
                scaled(each_hole, 0, self.early(a, b)),
            ],
        )
        remaining = supply(1, by_time - b, d)
        from_upstream = termwise(
            "a hole from upstream in step t lets in as many trains as fit after it",
            [b, s],
            Implies(
                And(b >= 0, b <= by_time),
                valuation.upstream(1, b, s) + remaining <= supply(1, by_time, d),
            ),
            by=[positive, unfold(supply(1, by_time - b + 1, d)), grows(d, 0, by_time + 1 - b)],
        )
        outflow = law.flow(1, by_time, b + 1)
        self.theorem = prove(
            "the entries are at most those that the region's holes and those from upstream allow",
            [a, b],
            Implies(
                a <= b + 1,
                And(
                    valuation.total(a, b) + outflow
                    <= each_hole * self.early(a, b) + supply(1, by_time, d),
                    outflow >= 0,
                ),
            ),
            by=[
                positive,
                law.summed(),
                in_the_region,
                from_upstream(by_time, a),
                unfold(supply(1, 0, d)),
            ],
        )
