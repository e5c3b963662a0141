"""How many trains of path length d or more can enter a region by time T.

This is the conservation law with weight 1 on each such train, and with φ the number of them that
one hole can still let in. Lemmas 1, 3 and 6 rest on it.
"""

from z3 import And, If, Implies, Not, Or

from certcheck.logic.checker import Theorem, prove
from certcheck.logic.notation import a, b, number, termwise, unfold
from certcheck.logic.rules import N, destination, i, length, paths, t
from certcheck.logic.terms import Term

from .arithmetic import scaled, spread
from .law import Law
from .motion import entry, later, s
from .stations import holds, inner
from .supply import fits, grows, one_more, supply
from .valuation import Valuation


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
