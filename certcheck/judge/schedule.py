"""Judging a schedule: by the kernel, by Z3, or by both, who must then agree."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from certcheck.formats.document import Document
from certcheck.models.model import Model, Values
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import FaultError, Problem, Rule, Verdict
from certcheck.workers.child import Lost
from certcheck.workers.pool import Runner, call

Finding = Values | list[Any]
"""The values of a legal schedule, or what an illegal one breaks."""


class Rejection(NamedTuple):
    """Why a schedule does not count as legal."""

    verdict: Verdict
    problems: tuple[Problem, ...]


def judge(document: Document, engine: str, runner: Runner, until: float) -> Values | Rejection:
    """The schedule's values if it is legal. Z3 runs on `runner`, until that monotonic time."""
    instance, schedule, *_ = document.certificate
    model = model_of(instance)
    finding = None if engine == "z3" else model.examine(instance, schedule)
    if engine != "kernel":
        second: Finding | Lost = call(runner, until, _by_z3, instance, schedule, document.entries)
        if not isinstance(second, Lost):
            finding = _agreed(model, finding, second)
        elif not isinstance(finding, list):  # a broken rule needs no second opinion
            why = f"Z3 has no verdict: {second.why}"
            return Rejection(Verdict.UNDECIDED, (Problem(Rule.UNDECIDED, why, document.text.name),))
    if isinstance(finding, Mapping):
        return model.annotate(document, finding)
    return Rejection(Verdict.REFUTED, model.explain(document, finding or []))


def _by_z3(
    instance: AnyInstance, schedule: object, entries: Mapping[int, int] | None
) -> Finding | Lost:
    finding = model_of(instance).judge_by_z3(instance, schedule, entries)
    return Lost(finding) if isinstance(finding, str) else finding


def _agreed(model: Model[Any, Any, Any], kernels: Finding | None, z3s: Finding) -> Finding:
    if kernels is None:
        return z3s
    first, second = _gist(model, kernels), _gist(model, z3s)
    if first != second:
        raise FaultError(f"the engines disagree: the kernel finds {first}, and Z3 {second}")
    return kernels


def _gist(model: Model[Any, Any, Any], finding: Finding) -> str:
    if isinstance(finding, list):
        return model.first_fault(finding)
    return "a legal schedule with " + ", ".join(f"{m} {value}" for m, value in finding.items())
