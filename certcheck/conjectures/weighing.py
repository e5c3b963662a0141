"""A user's own lower bound, from weights and a φ. One formula is both proved and tested."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cache
from math import ceil
from typing import Any

from certcheck.conjectures.case import Case
from certcheck.conjectures.statement import Bound
from certcheck.kernel.metrics import Metric, unhindered
from certcheck.logic.library import theorems
from certcheck.options import metric_named


@dataclass(frozen=True)
class Weighing:
    """A conclusion: if a schedule's `metric` is at most the whole number `line.value`, the
    external trains weigh no more than the holes can collect.

    `weight(train, line)` and `phi(s, t, line)` are given Z3's integers, and return one. A train has
    an `origin`, a `destination` and a `length`, and the line a `last_station`.
    """

    weight: Callable[[Any, Any], Any]
    phi: Callable[[Any, Any, Any], Any]
    _: KW_ONLY
    metric: str = "max-stretch"

    def __post_init__(self) -> None:
        if not (callable(self.weight) and callable(self.phi)):
            raise TypeError("weight and phi must be functions")
        metric_named(self.metric)
        _traced(self)  # so that an error has the user's line

    def __call__(self, case: Case) -> list[Bound]:
        """The least value that the inequality allows, against the optimum."""
        allows = inequality(self).allows
        trivial = ceil(unhindered(case.instance)[Metric(self.metric)])
        optimum, least = ceil(case.optimum(self.metric)), trivial
        while least <= optimum and not allows(case.instance, least):
            least += 1
        about = f"the best {self.metric}, rounded up,"
        return [Bound(optimum, ">=", least, trivial=trivial, about=about)]


def _traced(weighing: Weighing) -> Any:
    from certcheck.logic.tracing import traced

    return traced(weighing.weight, weighing.phi)


@cache
def inequality(weighing: Weighing) -> Any:
    """The formula, as proofs/theorems/own.py states and proves it."""
    return theorems("own").Inequality(_traced(weighing), Metric(weighing.metric))
