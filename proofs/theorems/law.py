"""The conservation law: no step adds to what the holes can still collect.

Each external train has a weight, and φ(s, t) bounds the weight that one hole can collect from
station s and step t on. A station is worth V(s, t): φ of its hole, or of the hole that its train
will leave. What crosses into a station in a step is worth I(s, t), in the same way. Then

    V(s, t - 1) + I(s, t) >= V(s, t) + I(s + 1, t) + the weight that enters at s in step t,

and the sum over the stations a..b and the steps 1..horizon bounds the weight of a..b.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from z3 import And, If, Implies, Int, Not

from certcheck.deduction.checker import Induction, Theorem, prove
from certcheck.deduction.notation import a, b, termwise, total, unfold
from certcheck.deduction.rules import destination, external, finish, i, length, origin, t, train
from certcheck.deduction.terms import Term

from .motion import (
    at,
    crosses,
    duration,
    enters,
    enters_in_time,
    entry,
    filled,
    holds,
    initially,
    inner,
    journey,
    later,
    occupied,
    outer,
    s,
    stays,
    vacated,
    waits,
)

further = Int("further")


class Claim(NamedTuple):
    """A named formula that is to hold for all values of its variables."""

    name: str
    variables: list[Term]
    formula: Term


@dataclass(frozen=True)
class Valuation:
    """A weight and a latest entry step for each external train, a φ, and the last step to count."""

    weight: Callable[[Term], Term]
    latest: Callable[[Term], Term]
    phi: Callable[[Term, Term], Term]
    horizon: Term

    def weighted(self, i: Term) -> Term:
        """Whether i is an external train that weighs anything."""
        return And(train(i), external(i), self.weight(i) > 0)

    def never_negative(self) -> Claim:
        """The law's first condition."""
        return Claim("φ is never negative", [s, t], Implies(t >= 1, self.phi(s, t) >= 0))

    def never_rises(self) -> Claim:
        """The law's second condition."""
        ordered = And(s <= further, t >= 1, t <= later)
        falls = Implies(ordered, self.phi(further, later) <= self.phi(s, t))
        return Claim("φ never rises with the station or the step", [s, t, further, later], falls)

    def pays(self) -> Claim:
        """The law's third condition."""
        may_enter = And(self.weighted(i), t >= 1, t <= self.latest(i))
        rest = self.phi(destination(i) + 1, t + length(i))
        covers = Implies(may_enter, self.phi(origin(i), t) >= self.weight(i) + rest)
        return Claim("φ covers a train's weight and what its hole collects later", [i, t], covers)

    def punctual(self) -> Claim:
        """The law's condition on the schedule."""
        in_time = And(entry(i) <= self.latest(i), entry(i) <= self.horizon)
        name = "a weighted train enters by its latest step, and by the horizon"
        return Claim(name, [i], Implies(self.weighted(i), in_time))

    def load(self, s: Term) -> Term:
        """The weight at the station's outer."""
        return If(And(waits(s), self.weight(outer(s)) > 0), self.weight(outer(s)), 0)

    def hole(self, s: Term) -> Term:
        """The most that the station's hole can collect, or the hole that its train will leave."""
        freed = self.phi(destination(inner(s)) + 1, length(inner(s)) + 1)
        return If(holds(s), freed, self.phi(s + 1, 1))

    @cached_property
    def total(self) -> Term:
        """The weight at the outers of the stations a..b, as a function of (a, b)."""
        return total("weight", s, self.load(s))

    @cached_property
    def holes(self) -> Term:
        """What the holes of the stations a..b can collect, as a function of (a, b)."""
        return total("holes", s, self.hole(s))

    @cached_property
    def upstream(self) -> Term:
        """What a hole at station s in each of the steps a..b can, as a function of (a, b, s)."""
        return total("upstream", t, self.phi(s, t), s)

    def collectable(self, a: Term, b: Term) -> Term:
        """The sum of φ over the holes of the stations a..b, and those that come from upstream."""
        return self.holes(a, b) + self.upstream(1, self.horizon, a)

    def value(self, s: Term, t: Term) -> Term:
        """V(s, t)."""
        freed = self.phi(destination(at(s, t)) + 1, finish(at(s, t)) + 1)
        return If(occupied(s, t), freed, self.phi(s + 1, t + 1))

    def inflow(self, s: Term, t: Term) -> Term:
        """I(s, t)."""
        return If(crosses(s, t), self.value(s - 1, t - 1), self.phi(s, t))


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
        phi, value, inflow = valuation.phi, valuation.value, valuation.inflow
        here, behind, beside = at(s, t), at(s - 1, t - 1), outer(s)
        gone, unhindered = finish(beside) + 1, t + length(beside)
        past = destination(beside) + 1
        collected = If(enters(s, t), valuation.load(s), 0)

        self.exchange = prove(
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
        self.worth = prove(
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
        beyond = destination(inner(s)) + 1
        self.at_first = prove(
            "at time 0 a station is worth no more than its hole",
            [s],
            value(s, 0) <= valuation.hole(s),
            by=[
                initially,
                duration(inner(s)),
                never_rises(beyond, length(inner(s)) + 1, beyond, finish(inner(s)) + 1),
            ],
        )

        self.flow = total("flow", t, inflow(s, t), s)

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
