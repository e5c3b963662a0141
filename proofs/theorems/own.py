"""The conservation law on the whole line, for weights and a φ that a user gives."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from z3 import Z3_OP_UNINTERPRETED, And, Implies, Int, Ints

from certcheck.deduction.checker import Theorem, assume, prove
from certcheck.deduction.reading import Reading, compiled
from certcheck.deduction.rules import N, destination, finish, i, length, origin, paths, t, train
from certcheck.deduction.terms import Term, integer, substitute, subterms
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance

from .arithmetic import larger, scaled
from .law import Law, Valuation
from .motion import duration, enters_in_time, s

X = Int("X")


class Line(NamedTuple):
    """What a weight and φ may know of the instance. `value` bounds the schedule's metric."""

    last_station: Term
    value: Term


class Path(NamedTuple):
    """What a weight may know of its train."""

    origin: Term
    destination: Term
    length: Term


def _term(what: str, given: Term | int, allowed: Sequence[Term]) -> Term:
    """The user's term, which must mention nothing but what their function was handed."""
    try:
        term = integer(given)
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None
    for part in subterms(term):
        if part.decl().kind() == Z3_OP_UNINTERPRETED and not any(map(part.eq, allowed)):
            raise ValueError(f"{what}: found {part}, which is none of the function's arguments")
    return term


def _deadline(metric: Metric, length: Term) -> Term:
    if metric is Metric.MAX_STRETCH:
        return X * length
    return X if metric is Metric.MAKESPAN else X + length


def _last_entry(metric: Metric) -> Term:
    """No train, whatever its length, enters later."""
    if metric is Metric.MAX_STRETCH:
        return (X - 1) * N + 1
    return X if metric is Metric.MAKESPAN else X + 1


class Inequality:
    """The external trains weigh no more than the holes can collect, if the metric is at most X."""

    def __init__(
        self,
        weight: Callable[[Path, Line], Term],
        phi: Callable[[Term, Term, Line], Term],
        metric: Metric,
    ) -> None:
        line, path = Line(N, X), Path(*Ints("train.origin train.destination train.length"))
        # Each function is called once, so that all steps are about the same two terms.
        weight_term = _term("weight", weight(path, line), [*path, *line])
        phi_term = _term("phi", phi(s, t, line), [s, t, *line])
        self.metric = metric
        self.valuation = Valuation(
            weight=lambda i: substitute(weight_term, path, [origin(i), destination(i), length(i)]),
            latest=lambda i: _deadline(metric, length(i)) - length(i) + 1,
            phi=lambda where, when: substitute(phi_term, [s, t], [larger(where, 1), when]),
            horizon=larger(0, _last_entry(metric)),
        )
        self.formula = self.valuation.total(1, N) <= self.valuation.collectable(1, N)
        self._compiled = compiled(self.formula)
        words = (
            f"if the {metric} is at most X, the external trains, each of weight {weight_term},"
            f" weigh no more than the holes can collect by φ(s, t) = {phi_term}"
        )
        self.words = " ".join(words.split())

    def allows(self, instance: Instance, value: int) -> bool:
        """Whether the formula is true of the instance, with this value for X."""
        return bool(Reading(instance, X=value)(self._compiled))

    def prove(self) -> Theorem:
        """The formula for every instance, and every schedule within X."""
        valuation = self.valuation
        whole = assume("N and X are whole numbers, 0 or more", [], And(N >= 0, X >= 0))
        within = assume(
            f"the schedule's {self.metric} is at most X",
            [i],
            Implies(train(i), finish(i) <= _deadline(self.metric, length(i))),
        )
        stretched = [scaled(length(i), X, 0), scaled(X - 1, length(i), N)]
        law = Law(
            valuation,
            prove(*valuation.never_negative(), by=[whole]),
            prove(*valuation.never_rises(), by=[whole]),
            prove(*valuation.pays(), by=[whole, paths]),
            prove(*valuation.punctual(), by=[within, paths, duration, enters_in_time, *stretched]),
        )
        return prove("the law on the whole line", [], self.formula, by=[whole, law.summed()(1, N)])
