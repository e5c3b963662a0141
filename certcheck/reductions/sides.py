"""The scheduling side of a reduction: whether an instance can meet a target.

It never sees the source, and no name sways it. The kernel judges each schedule and all evidence.
"""

import time
from typing import NamedTuple

from certcheck.kernel.claims import Claim
from certcheck.kernel.eager import expand
from certcheck.kernel.evidence import Evidence, flaw
from certcheck.kernel.metrics import Target, deadlines, unhindered
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import FaultError
from certcheck.search import relaxation as conservation
from certcheck.search.certify import certify
from certcheck.search.chains.planner import QUICK, THOROUGH, ChainEffort, plan_chains
from certcheck.search.plans import UNLIMITED, confirm
from certcheck.search.portfolio import Search
from certcheck.search.weights import find_weights
from certcheck.workers.pool import OUT_OF_TIME, Inline

# The general search comes last. Its higher levels are exact, but only on short lines.
_SHORT_LINE = 150  # trains
_TOP_LEVEL_ON_A_SHORT_LINE = 5
_TOP_LEVEL = 1


class Scheduling(NamedTuple):
    """Whether a schedule within the target exists, how that was shown, and who is trusted."""

    exists: bool | None
    how: str
    by: str | None = None
    schedule: Runs | None = None
    evidence: Evidence | None = None


def scheduling_side(
    instance: Instance, target: Target, until: float, likely: bool = False
) -> Scheduling:
    """Try each method by the monotonic time `until`. `likely` only puts a quick "yes" first."""
    if (least := unhindered(instance, target.metric)) > target.value:
        return Scheduling(False, f"{target.metric} is {least} even if no train waits", "kernel")
    if likely and (side := _by_shape(instance, target, QUICK)).exists:
        return side
    if refuted := by_weights(instance, target):
        return refuted
    if (shaped := _by_shape(instance, target, THOROUGH)).exists:
        return shaped
    if time.monotonic() >= until:
        return Scheduling(None, f"{shaped.how}, and {OUT_OF_TIME.why}")
    relaxed = by_relaxation(instance, target, _halfway_to(until))
    if relaxed and len(instance.trains) > _SHORT_LINE:
        return relaxed
    # After a "no" that trusts Z3, the search may still find evidence for the kernel.
    side = _by_search(instance, target, _halfway_to(until) if relaxed else until)
    if relaxed and side.exists:
        raise FaultError(f"{relaxed.how}, but {side.how}")
    if relaxed and side.by != "kernel":
        return relaxed
    if side.exists is None:
        return Scheduling(None, f"{shaped.how}, and the target was not refuted: {side.how}")
    return side


def _halfway_to(until: float) -> float:
    return (time.monotonic() + until) / 2


def witnessed(instance: Instance, target: Target, entries: dict[int, int], how: str) -> Scheduling:
    """The "yes" that these entries give. If the kernel does not agree, that is our fault."""
    schedule = expand(instance, entries, UNLIMITED)
    if (value := confirm(instance, schedule)[target.metric]) > target.value:
        raise FaultError(f"{how} were taken to meet {target.value}, but give {value}")
    return Scheduling(True, f"{how} give {target.metric} {value}", "kernel", schedule)


def _by_shape(instance: Instance, target: Target, effort: ChainEffort) -> Scheduling:
    """A "yes", or else how near it came."""
    entries, late = plan_chains(instance.trains, deadlines(target, instance.trains), effort)
    if not late:
        return witnessed(instance, target, entries, "chains found from the instance's shape")
    i = max(late, key=late.__getitem__)
    others = f" and {len(late) - 1:,} more" if len(late) > 1 else ""
    return Scheduling(None, f"the closest chains leave {instance.trains[i].name}{others} late")


def by_weights(instance: Instance, target: Target) -> Scheduling | None:
    """A "no" with weights as its evidence, if Z3 finds any."""
    if (weights := find_weights(instance.trains, deadlines(target, instance.trains))) is None:
        return None
    return _refuted(instance, Evidence(target, weights), "the trains outweigh the holes")


def _refuted(instance: Instance, evidence: Evidence, how: str) -> Scheduling:
    if found := flaw(instance, evidence):
        raise FaultError(f"the kernel rejects our evidence: {found.why}")
    return Scheduling(False, how, "kernel", evidence=evidence)


def relaxation(instance: Instance, target: Target) -> str | None:
    """The conservation query for a target, or None if it is too large."""
    trains = instance.trains
    return conservation.query(
        trains, deadlines(target, trains), conservation.choose_cuts(trains, 2)
    )


def by_relaxation(instance: Instance, target: Target, until: float) -> Scheduling | None:
    """A "no" that trusts Z3, if it refutes the conservation relaxation."""
    text = relaxation(instance, target)
    if text and conservation.refutes(text, max(1, int((until - time.monotonic()) * 1000))):
        return Scheduling(False, "the conservation relaxation is unsatisfiable", "z3")
    return None


def _by_search(instance: Instance, target: Target, until: float) -> Scheduling:
    search = Search(instance, target.metric, Inline())
    short = len(instance.trains) <= _SHORT_LINE
    search.decide(target, until, _TOP_LEVEL_ON_A_SHORT_LINE if short else _TOP_LEVEL)
    if search.upper <= target.value:
        how = f"search found {target.metric} {search.upper}"
        return Scheduling(True, how, "kernel", search.schedule())
    if search.lower <= target.value:
        return Scheduling(None, str(search.why))
    how = f"search shows {target.metric} > {target.value}"
    _, refutation = search.refutations[-1]
    if evidence := certify(search.line, target, refutation):
        return _refuted(instance, evidence, how)
    return Scheduling(False, how, search.by)


def certificate(instance: Instance, target: Target, side: Scheduling) -> Certificate:
    """The instance, with what was shown of the target."""
    if side.exists is None:
        return Certificate(instance)
    if side.exists:
        met = Claim("schedule", target.metric, "<=", target.value)
        return Certificate(instance, side.schedule, (met,))
    missed = Claim("best", target.metric, ">", target.value)
    return Certificate(instance, None, (missed,), (side.evidence,) if side.evidence else ())
