"""The conservation law: no step adds to what the holes can still collect.

With V and I as in valuation.py,

    V(s, t - 1) + I(s, t) >= V(s, t) + I(s + 1, t) + the weight that enters at s in step t,

and the sum over the stations a..b and the steps 1..horizon bounds the weight of a..b.
"""

from z3 import And, If, Implies, Not

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import a, b, termwise, total, unfold
from certcheck.logic.rules import destination, finish, length, t
from certcheck.logic.terms import Term

from .motion import duration, enters_in_time, entry, journey, s
from .stations import at, enters, filled, initially, inner, outer, stays, vacated
from .valuation import Valuation


def _exchange(
    valuation: Valuation, never_rises: Theorem, pays: Theorem, punctual: Theorem
) -> Theorem:
    """The law at one station in one step."""
    value, inflow, beside = valuation.value, valuation.inflow, outer(s)
    past, gone, unhindered = destination(beside) + 1, finish(beside) + 1, t + length(beside)
    collected = If(enters(s, t), valuation.load(s), 0)
    return prove(
        "a hole jumps over a train that stays; otherwise what comes replaces what goes",
        [s, t],
        Implies(
            t >= 1,
            If(
                stays(s, t),
                And(
                    value(s, t) <= value(s, t - 1),
                    inflow(s + 1, t) <= inflow(s, t),
                    Not(enters(s, t)),
                ),
                And(
                    value(s, t) + collected <= inflow(s, t),
                    inflow(s + 1, t) <= value(s, t - 1),
                ),
            ),
        ),
        by=[
            filled,
            vacated,
            never_rises(s, t, s + 1, t),
            never_rises(s, t, s + 1, t + 1),
            never_rises(s, t, past, gone),
            never_rises(past, unhindered, past, gone),
            duration(beside),
            enters_in_time(beside),
            punctual(beside),
            pays(beside, t),
        ],
    )


def _worth(valuation: Valuation, never_negative: Theorem, never_rises: Theorem) -> Theorem:
    phi, value, inflow = valuation.phi, valuation.value, valuation.inflow
    here, behind = at(s, t), at(s - 1, t - 1)
    return prove(
        "V and I are never negative, and I(s, t) <= φ(s, t)",
        [s, t],
        And(
            Implies(t >= 0, value(s, t) >= 0),
            Implies(t >= 1, And(inflow(s, t) >= 0, inflow(s, t) <= phi(s, t))),
        ),
        by=[
            duration(here),
            journey(behind, t),
            never_negative(destination(here) + 1, finish(here) + 1),
            never_negative(destination(behind) + 1, finish(behind) + 1),
            never_negative(s + 1, t + 1),
            never_negative(s, t),
            never_rises(s, t, destination(behind) + 1, finish(behind) + 1),
        ],
    )


def _at_first(valuation: Valuation, never_rises: Theorem) -> Theorem:
    beyond = destination(inner(s)) + 1
    return prove(
        "at time 0 a station is worth no more than its hole",
        [s],
        valuation.value(s, 0) <= valuation.hole(s),
        by=[
            initially,
            duration(inner(s)),
            never_rises(beyond, length(inner(s)) + 1, beyond, finish(inner(s)) + 1),
        ],
    )


class Law:
    """The law for one valuation, from proofs of its four conditions."""

    def __init__(
        self,
        valuation: Valuation,
        never_negative: Theorem,
        never_rises: Theorem,
        pays: Theorem,
        punctual: Theorem,
    ) -> None:
        self.valuation, self.punctual = valuation, punctual
        self.exchange = _exchange(valuation, never_rises, pays, punctual)
        self.worth = _worth(valuation, never_negative, never_rises)
        self.at_first = _at_first(valuation, never_rises)
        self.flow = total("flow", t, valuation.inflow(s, t), s)

    def entered(self, s: Term, t: Term) -> Term:
        """The weight that has entered at the station by time t."""
        return If(entry(outer(s)) <= t, self.valuation.load(s), 0)

    def summed(self) -> Theorem:
        """For a..b: their weight, and what flows out, is at most what all holes can collect."""
        valuation, horizon = self.valuation, self.valuation.horizon
        stock = total("stock", s, valuation.value(s, t) + self.entered(s, t), t)
        balance = telescope(stock, self.flow, [], [self.exchange(b, t)])
        at_the_ends = termwise(
            "the stock is at most the holes at first, and at least the weight at last",
            [a, b],
            Implies(
                horizon >= 0,
                And(
                    stock(a, b, 0) <= valuation.holes(a, b),
                    stock(a, b, horizon) >= valuation.total(a, b),
                ),
            ),
            by=[
                self.at_first(b),
                self.worth(b, horizon),
                enters_in_time(outer(b)),
                self.punctual(outer(b)),
            ],
        )
        from_upstream = termwise(
            "at best a hole comes from upstream in each step",
            [b, s],
            And(self.flow(1, b, s) >= 0, self.flow(1, b, s) <= valuation.upstream(1, b, s)),
            by=[self.worth(s, b)],
        )
        outflow, collectable = self.flow(1, horizon, b + 1), valuation.collectable(a, b)
        return prove(
            "the conservation law",
            [a, b],
            Implies(
                And(a <= b + 1, horizon >= 0),
                And(valuation.total(a, b) + outflow <= collectable, outflow >= 0),
            ),
            by=[
                balance(a, b, horizon),
                at_the_ends,
                from_upstream(horizon, a),
                from_upstream(horizon, b + 1),
            ],
        )


def telescope(
    stock: Term, flow: Term, others: list[Term], by: list[Theorem], where: Term = True
) -> Theorem:
    """Add up the law over the stations a..b and then over the steps 1..t, for (a, b, t, *others).

    `stock(a, b, t)` is a sum over stations, and `flow(1, t, s)` one over steps. `by` shows the law
    at station b in step t, `where` the first station a meets this condition.
    """

    def in_step(s: Term) -> Term:
        return flow(1, t, s, *others) - flow(1, t - 1, s, *others)

    before, after = stock(a, b, t - 1, *others), stock(a, b, t, *others)
    one_step = termwise(
        "the law, added up over the stations",
        [a, b, t, *others],
        Implies(And(where, a <= b + 1, t >= 1), after + in_step(b + 1) <= before + in_step(a)),
        by=[*by, unfold(flow(1, t, b, *others)), unfold(flow(1, t, b + 1, *others))],
    )
    come, gone = flow(1, t, a, *others), flow(1, t, b + 1, *others)
    return prove(
        "the law, added up over the steps",
        [a, b, t, *others],
        Implies(And(where, a <= b + 1, t >= 0), after + gone <= stock(a, b, 0, *others) + come),
        by=[one_step, unfold(come), unfold(gone)],
        induction=Induction(t, [(a, b, t - 1, *others)]),
    )
