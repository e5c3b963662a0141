"""A whole certificate, and all that follows from it without a solver."""

from fractions import Fraction
from typing import Any, NamedTuple

from certcheck.kernel.claims import AnyClaim, Claim, Infeasibility, Optimal, holds, restate
from certcheck.kernel.evidence import Flaw, flaw
from certcheck.kernel.metrics import Metric, beyond, measure, unhindered
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.rules import Violation, violations


class Certificate(NamedTuple):
    """An instance of any model with any of a schedule, claims and evidence, in its types."""

    instance: Any
    schedule: Any | None = None
    claims: tuple[AnyClaim, ...] = ()
    evidence: tuple[Any, ...] = ()


def examine(instance: Instance, schedule: Runs) -> list[Violation] | dict[Metric, Fraction]:
    """What an illegal schedule breaks, or the values of a legal one."""
    return violations(instance, schedule) or measure(instance, schedule)


def lower_bounds(certificate: Certificate) -> tuple[dict[Metric, Fraction], dict[int, Flaw]]:
    """The best bound that the evidence proves on an in-comb's optima, and the flaws by position."""
    instance, flaws = certificate.instance, {}
    lower = unhindered(instance)
    for position, evidence in enumerate(certificate.evidence):
        if found := flaw(instance, evidence):
            flaws[position] = found
        else:
            metric = evidence.target.metric
            lower[metric] = max(lower[metric], beyond(instance.trains, evidence.target))
    return lower, flaws


def settle(claim: AnyClaim, lower: Fraction | None, attained: Fraction | None) -> bool | None:
    """The truth of a claim, given a bound on the optimum and the value of a legal schedule.

    `lower` is None if it is shown that there is no legal schedule.
    """
    if lower is None:
        if attained is not None:
            raise ArithmeticError("a schedule is legal, though it is shown that none is")
        if isinstance(claim, Claim) and claim.about == "best":
            return claim.relation in (">", ">=")
        return isinstance(claim, Infeasibility)
    if isinstance(claim, Infeasibility):
        return None if attained is None else False
    if isinstance(claim, Claim) and claim.about == "best":
        return holds(claim, lower, attained)
    if attained is None:
        return None
    if isinstance(claim, Optimal):
        return holds(restate(claim, attained), lower, attained)
    return holds(claim, attained, attained)
