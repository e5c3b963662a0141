"""Whether an in-comb or a network can meet a target, with evidence if it cannot."""

from typing import Any

from certcheck.kernel.evidence import Evidence
from certcheck.kernel.metrics import Target
from certcheck.kernel.model import Instance
from certcheck.models.instances import CaseInstance, deadlines
from certcheck.models.registry import model_of
from certcheck.search import incomb
from certcheck.search.answers import Answer, Budget, Feasible, Infeasible, Unknown


def meet_target(
    instance: CaseInstance, target: Target, budget: Budget, likely: bool = False
) -> Answer[Any, Any]:
    """A "no" has its evidence as a certificate holds it. `likely` only puts a quick "yes" first."""
    if isinstance(instance, Instance):
        answer = incomb.decide(instance, deadlines(instance, target), budget, True, likely)
        if isinstance(answer, Infeasible) and answer.evidence is not None:
            return Infeasible(Evidence(target, answer.evidence), answer.by)
        return answer
    model, (metric, value, strict) = model_of(instance), target
    start = model.first_bounds(instance, metric)
    bounds = model.minimise(instance, metric, budget, start, target, evidence=True)
    if isinstance(bounds, Infeasible):
        return bounds
    if bounds.lower > value or (strict and bounds.lower == value):
        return Infeasible(bounds.evidence, bounds.by)
    return Feasible(bounds.schedule) if bounds.settles(target) else Unknown(bounds.reason)
