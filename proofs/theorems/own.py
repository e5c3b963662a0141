"""The conservation law on the whole line, for weights and a φ that a user gives."""

from typing import assert_never

from z3 import And, Implies

from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.reading import Reading, compiled
from certcheck.logic.rules import N, destination, finish, i, length, origin, paths, t, train
from certcheck.logic.terms import Term, substitute
from certcheck.logic.tracing import Traced, TrainTerms, X, path, s

from .arithmetic import larger, scaled
from .law import Law
from .motion import duration, enters_in_time
from .valuation import Valuation


def _path_of(i: Term) -> TrainTerms:
    return TrainTerms(origin(i), destination(i), length(i))


def _deadline(metric: Metric, length: Term) -> Term:
    match metric:
        case Metric.MAX_STRETCH:
            return X * length
        case Metric.MAKESPAN:
            return X
        case Metric.MAX_DELAY:
            return X + length
    assert_never(metric)


def _latest(metric: Metric, length: Term) -> Term:
    return _deadline(metric, length) - length + 1


def _last_entry(metric: Metric) -> Term:
    """No train, whatever its length, enters later."""
    match metric:
        case Metric.MAX_STRETCH:
            return (X - 1) * N + 1
        case Metric.MAKESPAN:
            return X
        case Metric.MAX_DELAY:
            return X + 1
    assert_never(metric)


class Inequality:
    """The external trains weigh no more than the holes can collect, if the metric is at most X."""

    def __init__(self, given: Traced, metric: Metric) -> None:
        weight_term, phi_term = given
        self.metric, self._weight = metric, weight_term
        self.valuation = Valuation(
            weight=lambda i: substitute(weight_term, path, _path_of(i)),
            latest=lambda i: _latest(metric, length(i)),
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

    def _pays(self, whole: Theorem) -> Theorem:
        """The third condition for any path, so that a failure names the path and the step."""
        phi, weight = self.valuation.phi, self._weight
        on_the_line = And(path.origin >= 1, path.origin <= path.destination, path.destination <= N)
        may_enter = And(
            on_the_line,
            path.length == path.destination - path.origin + 1,
            weight > 0,
            t >= 1,
            t <= _latest(self.metric, path.length),
        )
        covers = phi(path.origin, t) >= weight + phi(path.destination + 1, t + path.length)
        return prove(self.valuation.pays().name, [*path, t], Implies(may_enter, covers), [whole])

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
            prove(*valuation.pays(), by=[paths, self._pays(whole)(*_path_of(i), t)]),
            prove(*valuation.punctual(), by=[within, paths, duration, enters_in_time, *stretched]),
        )
        return prove("the law on the whole line", [], self.formula, by=[whole, law.summed()(1, N)])
