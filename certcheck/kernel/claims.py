"""What a certificate may claim, and when bounds on the optimum settle it."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from certcheck.kernel.metrics import Metric

_RELATIONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class Claim(NamedTuple):
    """`metric relation value`, said of the schedule given or of the best one."""

    about: Literal["schedule", "best"]
    metric: Metric
    relation: str
    value: Fraction


class Optimal(NamedTuple):
    """No schedule has a smaller `metric` than the one given."""

    metric: Metric


@dataclass(frozen=True)
class Infeasibility:
    """The instance has no legal schedule. Then every metric's optimum is above every number."""

    metric: Metric = Metric.MAKESPAN  # by which to look for a schedule; any would do


AnyClaim = Claim | Optimal | Infeasibility


def restate(claim: Optimal, attained: Fraction) -> Claim:
    """What it says of the best schedule that one of value `attained` is optimal."""
    return Claim("best", claim.metric, ">=", attained)


def holds(claim: Claim, lower: Fraction, upper: Fraction | None) -> bool | None:
    """Whether the claim is true of every number from `lower` to `upper`, of none, or neither.

    `upper` is None while no schedule is known.
    """
    if upper is not None and lower > upper:
        raise ArithmeticError(f"the lower bound {lower} exceeds the value {upper} of a schedule")
    samples = [lower, max(lower, claim.value) + 1 if upper is None else upper]
    if samples[0] < claim.value < samples[1]:
        return None
    first, second = (_RELATIONS[claim.relation](sample, claim.value) for sample in samples)
    return first if first == second else None
