"""The scheduling side of a reduction: whether an instance can meet a target.

It never sees the source, and no name sways it. The kernel judges each schedule and all evidence.
"""

from typing import Any, NamedTuple

from certcheck.kernel.claims import Claim
from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import Target
from certcheck.kernel.verdict import Certificate
from certcheck.models.instances import CaseInstance, unhindered
from certcheck.models.registry import model_of
from certcheck.search.answers import Budget, Feasible, Unknown

_SHORT_LINE = 150  # trains; with more, a solver is unlikely to settle what the cheap methods cannot


class Scheduling(NamedTuple):
    """Whether a schedule within the target exists, how that was shown, and who is trusted."""

    exists: bool | None
    how: str
    by: str | None = None
    schedule: Any = None
    evidence: Any = None


def scheduling_side(
    instance: CaseInstance, target: Target, until: float, likely: bool = False
) -> Scheduling:
    """Search until that monotonic time. `likely` only puts a quick "yes" first."""
    if (least := unhindered(instance, target.metric)) > target.value:
        return Scheduling(False, f"{target.metric} is {least} even if no train waits", "kernel")
    budget = Budget(until, quick=len(instance.trains) > _SHORT_LINE)
    answer = model_of(instance).decide(instance, target, budget, likely)
    if isinstance(answer, Unknown):
        return Scheduling(None, f"the target was neither met nor refuted: {answer.reason}")
    if isinstance(answer, Feasible):
        value = model_of(instance).measure(instance, answer.schedule)[target.metric]
        return Scheduling(True, f"search found {target.metric} {value}", "kernel", answer.schedule)
    how = f"search shows {target.metric} > {target.value}"
    if isinstance(getattr(answer.evidence, "argument", None), Weights):
        how = "the trains outweigh the holes"
    return Scheduling(False, how, answer.by, evidence=answer.evidence)


def certificate(instance: CaseInstance, target: Target, side: Scheduling) -> Certificate:
    """The instance, with what was shown of the target."""
    if side.exists is None:
        return Certificate(instance)
    if side.exists:
        met = Claim("schedule", target.metric, "<=", target.value)
        return Certificate(instance, side.schedule, (met,))
    missed = Claim("best", target.metric, ">", target.value)
    return Certificate(instance, None, (missed,), (side.evidence,) if side.evidence else ())
