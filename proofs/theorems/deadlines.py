"""From a metric to deadlines. A schedule's metric is within a target exactly if each train finishes
by the deadline that kernel/metrics.py gives it. That is what all evidence refutes.

The target is top/bottom, and excludes that value if `strict` is 1. `metric` is 0 for max-stretch,
1 for makespan and 2 for max-delay.
"""

from z3 import And, Function, If, Implies, Ints, IntSort, Or

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.notation import shorthand
from certcheck.logic.rules import finish, i, length, train
from certcheck.logic.terms import Term

from .arithmetic import divided, quotient, scaled, x, y, z

deadline = Function("deadline", IntSort(), IntSort())
metric, top, bottom, strict = Ints("metric top bottom strict")

on_time = assume(
    "each train finishes by its deadline", [i], Implies(train(i), finish(i) <= deadline(i))
)


@shorthand
def floor(x: Term, y: Term) -> Term:
    """x/y, rounded down."""
    return If(x >= 0, quotient(y, x), -quotient(y, y - 1 - x))


def by_metric(stretch: Term, makespan: Term, delay: Term) -> Term:
    """The one of the three that the metric calls for."""
    return If(metric == 0, stretch, If(metric == 1, makespan, delay))


def _within(numerator: Term, denominator: Term) -> Term:
    return numerator * bottom + strict <= top * denominator


cost_is_within = by_metric(
    _within(finish(i), length(i)),
    finish(i) * bottom + strict <= top,
    (finish(i) - length(i)) * bottom + strict <= top,
)
_limit = by_metric(top * length(i), top, top + bottom * length(i)) - strict

computed = assume(
    "the deadlines are the kernel's for the target top/bottom (metric 0 is max-stretch, 1 makespan"
    " and 2 max-delay; strict is 1 for < and 0 for <=)",
    [i],
    And(
        bottom >= 1,
        Or(strict == 0, strict == 1),
        Implies(train(i), deadline(i) == floor(_limit, bottom)),
    ),
)
meets_the_target = assume("the schedule meets the target", [i], Implies(train(i), cost_is_within))

rounded = prove(
    "a whole number is at most x/y exactly if it is at most x/y rounded down",
    [x, y, z],
    Implies(y >= 1, (z * y <= x) == (z <= floor(x, y))),
    by=[
        divided(y, x),
        divided(y, y - 1 - x),
        scaled(y, z, quotient(y, x)),
        scaled(y, quotient(y, x) + 1, z),
        scaled(y, z, -quotient(y, y - 1 - x)),
        scaled(y, 1 - quotient(y, y - 1 - x), z),
    ],
)


def _conclude(sooner: int) -> Theorem:
    last = deadline(i) - sooner if sooner else deadline(i)
    return prove(
        "a train's cost is within the target exactly if it finishes by its deadline",
        [i],
        Implies(train(i), cost_is_within == (finish(i) <= last)),
        by=[computed, rounded(_limit, bottom, finish(i))],
    )


theorem = _conclude(sooner=0)
from_the_target = prove(
    "so a schedule that meets the target is on time",
    on_time.variables,
    on_time.formula,
    by=[theorem, meets_the_target],
)


def too_strong() -> Theorem:
    """Each deadline could be a step sooner."""
    return _conclude(sooner=1)
