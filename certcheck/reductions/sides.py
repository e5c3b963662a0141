"""The scheduling side of a reduction: whether an instance can meet a target.

It never sees the source, and no name sways it. The kernel judges each schedule and all evidence.
"""

from typing import Any, NamedTuple

from certcheck.kernel.claims import Claim
from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import Target
from certcheck.kernel.verdict import Certificate
from certcheck.models.instances import CaseInstance, case_model
from certcheck.search.answers import Answer, Budget, Feasible, Infeasible, Unknown

_SHORT_LINE = 150  # trains; with more, a solver is unlikely to settle what the cheap methods cannot


class Scheduling(NamedTuple):
    """The answer to whether some schedule is within the target, and `how` that was shown."""

    answer: Answer[Any, Any]
    how: str

    @property
    def exists(self) -> bool | None:
        """The answer as a result reports it, where None is unknown."""
        return None if isinstance(self.answer, Unknown) else isinstance(self.answer, Feasible)

    @property
    def by(self) -> str | None:
        """Who is trusted for it."""
        if isinstance(self.answer, Unknown):
            return None
        return "kernel" if isinstance(self.answer, Feasible) else self.answer.by


def scheduling_side(
    instance: CaseInstance, target: Target, until: float, likely: bool = False
) -> Scheduling:
    """Search until that monotonic time. `likely` only puts a quick "yes" first."""
    model = case_model(instance)
    if (least := model.unhindered(instance, target.metric)) > target.value:
        return Scheduling(Infeasible(None), f"{target.metric} is {least} even if no train waits")
    budget = Budget(until, quick=len(instance.trains) > _SHORT_LINE)
    answer = model.decide(instance, target, budget, likely)
    if isinstance(answer, Unknown):
        return Scheduling(answer, f"the target was neither met nor refuted: {answer.reason}")
    if isinstance(answer, Feasible):
        value = model.measure(instance, answer.schedule)[target.metric]
        return Scheduling(answer, f"search found {target.metric} {value}")
    if weights_in(answer):
        return Scheduling(answer, "the trains outweigh the holes")
    return Scheduling(answer, f"search shows {target.metric} > {target.value}")


def weights_in(answer: Answer[Any, Any]) -> Weights | None:
    """Those that are the evidence of a "no", if any are."""
    evidence = answer.evidence if isinstance(answer, Infeasible) else None
    argument = getattr(evidence, "argument", None)
    return argument if isinstance(argument, Weights) else None


def certificate(instance: CaseInstance, target: Target, answer: Answer[Any, Any]) -> Certificate:
    """The instance, with what the answer says of the target."""
    if isinstance(answer, Unknown):
        return Certificate(instance)
    if isinstance(answer, Feasible):
        met = Claim("schedule", target.metric, "<=", target.value)
        return Certificate(instance, answer.schedule, (met,))
    missed = Claim("best", target.metric, ">", target.value)
    return Certificate(instance, None, (missed,), (answer.evidence,) if answer.evidence else ())
