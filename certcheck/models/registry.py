"""The model of each type of instance."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from certcheck.kernel.metrics import Metric
from certcheck.models.model import Model
from certcheck.options import COST, refuse
from certcheck.outcomes import MalformedError, Problem, Rule

if TYPE_CHECKING:
    from certcheck.kernel.displib import DisplibProblem
    from certcheck.kernel.model import Instance
    from certcheck.kernel.network import Network

AnyInstance: TypeAlias = Union["Instance", "Network", "DisplibProblem"]

# By the name of the instance's class, so that a job loads only the model that it meets.
_MODULES = {
    "Instance": "incomb.model",
    "Network": "network.model",
    "DisplibProblem": "displib.model",
    "DisplibLine": "displib.incomb",
}


def model_of(instance: AnyInstance) -> Model[Any, Any, Any]:
    """The model that the instance belongs to."""
    kinds = (kind.__name__ for kind in type(instance).__mro__)
    for name in kinds:
        if name in _MODULES:
            return _loaded(_MODULES[name])
    raise TypeError(f"found a {type(instance).__name__}, expected an Instance, a Network or a path")


@cache
def _loaded(module: str) -> Model[Any, Any, Any]:
    model: Model[Any, Any, Any] = import_module(f"certcheck.models.{module}").MODEL
    return model


def need_incomb(instance: AnyInstance, job: str, file: str = "") -> "Instance":
    """The instance, if it is an in-comb. The paper's bounds, chains and algorithm need one."""
    from certcheck.kernel.model import Instance

    if isinstance(instance, Instance):
        return instance
    why = f"{job} needs an in-comb, and this is {model_of(instance).name}"
    hint = "an in-comb is one line, on which all trains start at time 0 and a move takes 1"
    raise MalformedError(Problem(Rule.INSTANCE, why, file, hint=hint))


def shared_metric(instances: Iterable[AnyInstance], wanted: str) -> str:
    """The metric by which to measure all of them. The cost stands in for the default."""
    models = list(dict.fromkeys(map(model_of, instances)))
    for metric in (wanted, COST) if wanted == Metric.MAX_STRETCH else (wanted,):
        if all(metric in model.metrics for model in models):
            return metric
    lacking = next(model for model in models if wanted not in model.metrics)
    raise refuse(f"found the metric {wanted}, but {lacking.name} has {', '.join(lacking.metrics)}")
