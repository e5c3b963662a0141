"""Judging a schedule: by the kernel, by Z3, or by both, who must then agree."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from certcheck.formats.document import Document
from certcheck.kernel import verdict as kernel
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.rules import LineRule, Violation
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.report.problems import violation_problems
from certcheck.workers.child import Lost
from certcheck.workers.pool import Runner, call

Values = dict[Metric, Fraction]
Finding = Values | list[Violation]
"""The values of a legal schedule, or what an illegal one breaks."""


class Rejection(NamedTuple):
    """Why a schedule does not count as legal."""

    verdict: Verdict
    problems: tuple[Problem, ...]


def judge(
    document: Document, schedule: Runs, engine: str, runner: Runner, until: float
) -> Values | Rejection:
    """The schedule's values if it is legal. Z3 runs on `runner`, until that monotonic time."""
    instance, name = document.certificate.instance, document.text.name
    if engine == "kernel":
        return _worded(document, kernel.examine(instance, schedule))
    first = kernel.examine(instance, schedule) if engine == "both" else None
    second: Finding | Lost = call(runner, until, _z3_finding, instance, schedule, document.entries)
    if isinstance(second, Lost):
        if isinstance(first, list):  # a broken rule needs no second opinion
            return _worded(document, first)
        problem = Problem(Rule.UNDECIDED, f"Z3 has no verdict: {second.why}", name)
        return Rejection(Verdict.UNDECIDED, (problem,))
    # With Z3 alone, the kernel has still expanded an eager schedule, and Z3 may dispute that.
    if _is_not_eager(second) or (first is not None and _gist(first) != _gist(second)):
        why = f"the engines disagree: the kernel finds {_gist(first)}, and Z3 {_gist(second)}"
        return Rejection(Verdict.ERROR, (Problem(Rule.ERROR, why, name),))
    return _worded(document, second if first is None else first)


def _worded(document: Document, finding: Finding) -> Values | Rejection:
    if isinstance(finding, dict):
        return finding
    return Rejection(Verdict.REFUTED, violation_problems(document, finding))


def _z3_finding(
    instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
) -> Finding | Lost:
    from certcheck.models.incomb import z3_judge as z3_judge

    opinion = z3_judge.judge(instance, schedule, entries)
    if isinstance(opinion, str):
        return Lost(opinion)
    if opinion.broken:
        time, station, rule, trains = opinion.broken
        return [Violation(time, station, rule if rule == "not-eager" else LineRule(rule), trains)]  # type: ignore[arg-type]
    return dict(zip(Metric, opinion.values, strict=True))


def _gist(finding: Finding | None) -> str:
    """What two engines must agree on. Of faults at one time, each may name a different one."""
    if isinstance(finding, dict):
        return "a legal schedule with " + ", ".join(f"{m} {value}" for m, value in finding.items())
    if not finding:
        return "an eager schedule"
    return "not-eager" if _is_not_eager(finding) else f"a first fault at time {finding[0].time}"


def _is_not_eager(finding: Finding) -> bool:
    return isinstance(finding, list) and finding[0].rule == "not-eager"
