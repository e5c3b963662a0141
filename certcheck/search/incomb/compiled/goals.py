"""What the compiled heuristics are asked for, and what they return. This imports none of them."""

from fractions import Fraction
from typing import NamedTuple

from certcheck.search.incomb.plans import Plan


class Goal(NamedTuple):
    """Find a schedule below `upper` with at most `most_stops` stops. None need beat `enough`."""

    upper: Fraction
    enough: Fraction
    most_stops: int
    seed: int


class RuleFit(NamedTuple):
    """The weights of the best rule so far, and the best value that a rule has reached."""

    weights: tuple[float, ...] = ()
    reached: Fraction | None = None
    first_rules_tried: int = 0

    def is_no_worse_than(self, other: "RuleFit") -> bool:
        """Whether the next round should go on from this one."""
        return other.reached is None or (self.reached is not None and self.reached <= other.reached)


class Tuned(NamedTuple):
    """A better plan, if one was found, and what the next round goes on from."""

    plan: Plan | None
    fit: RuleFit


class Descended(NamedTuple):
    """A better plan, if one was found, and the last entry steps, unless the line is too large."""

    plan: Plan | None
    draft: dict[int, int] | None
