"""Putting questions to a model's search: does some schedule meet this target?"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from certcheck.kernel.claims import Claim
from certcheck.kernel.metrics import Metric
from certcheck.kernel.verdict import Certificate
from certcheck.models.registry import AnyInstance, model_of

if TYPE_CHECKING:  # a check that needs no search loads none
    from certcheck.search.answers import Aim, Bounds, Budget, Infeasible

Found: TypeAlias = "Bounds[Any, Any] | Infeasible[Any]"


class Optima:
    """What searches have found of one instance's optima. No submission adds to it."""

    def __init__(self, instance: AnyInstance) -> None:
        self.instance, self._model = instance, model_of(instance)
        self.bounds: dict[Metric, Bounds[Any, Any]] = {}
        self.infeasible: Infeasible[Any] | None = None
        self._certificates: dict[tuple[Metric, Fraction], str] = {}

    def unanswered(self, aims: Iterable["Aim"]) -> tuple["Aim", ...]:
        """Those of which it is not known whether some schedule meets them."""
        return tuple(aim for aim in aims if not self.infeasible and not self._settles(aim))

    def _settles(self, aim: "Aim") -> bool:
        return aim.metric in self.bounds and self.bounds[aim.metric].settles(aim)

    def ask(self, aims: Iterable["Aim"], budget: "Budget") -> None:
        """Search until each question has its answer, or the budget is spent."""
        for aim in aims:
            if self.unanswered([aim]):
                self._search(aim.metric, budget, aim)

    def survey(self, metric: Metric, budget: "Budget") -> None:
        """Search for the optimum, unless this metric has had a search."""
        if metric not in self.bounds and not self.infeasible:
            self._search(metric, budget, None)

    def _search(self, metric: Metric, budget: "Budget", aim: "Aim | None") -> None:
        start = self.bounds.get(metric) or self._model.first_bounds(self.instance, metric)
        self.learn({metric: self._model.minimise(self.instance, metric, budget, start, aim)})

    def findings(self) -> dict[Metric, Found]:
        """What has been found, for another process to `learn`."""
        return {Metric.MAKESPAN: self.infeasible} if self.infeasible else dict(self.bounds)

    def learn(self, findings: Mapping[Metric, Found]) -> None:
        """Add what a search has found."""
        from certcheck.search.answers import Infeasible

        for metric, found in findings.items():
            if isinstance(found, Infeasible):
                self.infeasible = found
            else:
                self.bounds[metric] = self.bounds.get(metric, found).merged(found)

    def certificate(self, metric: Metric) -> str | None:
        """The best schedule that was found, which the kernel has confirmed, as a file."""
        best = self.bounds[metric]
        if best.upper is None:
            return None
        if (metric, best.upper) not in self._certificates:
            claim = Claim("schedule", metric, "=", best.upper)
            text = self._model.write(Certificate(self.instance, best.schedule, (claim,)))
            self._certificates[metric, best.upper] = text
        return self._certificates[metric, best.upper]
