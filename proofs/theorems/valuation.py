"""The terms of the conservation law: weights, a φ, their four conditions, and the values V and I.

Each external train has a weight, and φ(s, t) bounds the weight that one hole can collect from
station s and step t on. A station is worth V(s, t): φ of its hole, or of the hole that its train
will leave. What crosses into a station in a step is worth I(s, t), in the same way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from z3 import And, If, Implies, Int

from certcheck.logic.notation import total
from certcheck.logic.rules import destination, external, finish, i, length, origin, t, train
from certcheck.logic.terms import Term

from .motion import entry, later, s
from .stations import (
    at,
    crosses,
    holds,
    inner,
    occupied,
    outer,
    waits,
)

further = Int("further")


class Condition(NamedTuple):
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

    def never_negative(self) -> Condition:
        """The law's first condition."""
        return Condition("φ is never negative", [s, t], Implies(t >= 1, self.phi(s, t) >= 0))

    def never_rises(self) -> Condition:
        """The law's second condition."""
        ordered = And(s <= further, t >= 1, t <= later)
        falls = Implies(ordered, self.phi(further, later) <= self.phi(s, t))
        return Condition(
            "φ never rises with the station or the step", [s, t, further, later], falls
        )

    def pays(self) -> Condition:
        """The law's third condition."""
        may_enter = And(self.weighted(i), t >= 1, t <= self.latest(i))
        rest = self.phi(destination(i) + 1, t + length(i))
        covers = Implies(may_enter, self.phi(origin(i), t) >= self.weight(i) + rest)
        return Condition(
            "φ covers a train's weight and what its hole collects later", [i, t], covers
        )

    def punctual(self) -> Condition:
        """The law's condition on the schedule."""
        in_time = And(entry(i) <= self.latest(i), entry(i) <= self.horizon)
        name = "a weighted train enters by its latest step, and by the horizon"
        return Condition(name, [i], Implies(self.weighted(i), in_time))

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
