"""The paper's lower bounds for an instance, alone or beside the optima."""

import os
import time
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from certcheck.files.inputs import PathLike
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.models.load import load_instance
from certcheck.models.registry import need_incomb
from certcheck.options import Progress, seconds, silent
from certcheck.outcomes import UndecidedError, Verdict
from certcheck.paper.classes import ClassBounds, class_bounds, stretch_bound, through_trains
from certcheck.paper.optima import class_optimum
from certcheck.search.answers import INTERRUPTED, Bounds, Budget
from certcheck.search.incomb.optimum import minimise
from certcheck.workers.interrupts import keeping
from certcheck.workers.pool import Workers


@dataclass(frozen=True)
class BoundsResult:
    """The classes that have external trains, and the bound on max-stretch that follows."""

    verdict: Verdict
    classes: tuple[ClassBounds, ...]
    max_stretch_lower: Fraction
    max_stretch_optimum: Fraction | None = None
    notes: tuple[str, ...] = ()


def bounds(
    instance: Instance | PathLike,
    *,
    against_optimum: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    progress: Progress = silent,
) -> BoundsResult:
    """Lemma 1, Theorem 1, Algorithm 1 and Lemma 3 for each class that has external trains."""
    until = time.monotonic() + seconds(timeout, jobs)
    file = os.fspath(instance) if isinstance(instance, str | os.PathLike) else ""
    given = need_incomb(load_instance(instance, encoding), "bounds", file)
    classes, notes = class_bounds(given), []
    if why := through_trains(given):
        notes.append(f"outside the hypothesis of Lemma 1 and Theorem 1: {why}")
    lower = stretch_bound(given, {c.number: max(c.lemma3, c.lemma1 or 0) for c in classes})
    result = BoundsResult(Verdict.VERIFIED, classes, lower, notes=tuple(notes))
    if not against_optimum:
        return result
    result = replace(result, verdict=Verdict.UNDECIDED)
    with Workers(jobs) as workers, keeping(lambda: _noted(result, INTERRUPTED)):
        budget = Budget(until, workers, solver="z3", progress=progress)
        for n, row in enumerate(classes):
            progress(f"solving class {row.number}")
            try:
                best, _ = class_optimum(
                    given, row.number, budget.part(share=1 / (len(classes) + 1 - n))
                )
            except UndecidedError as error:
                result = _noted(result, f"the optimum of class {row.number} is undecided: {error}")
            else:
                result = _with_class_optimum(result, row, best)
        return _with_stretch(result, minimise(given, Metric.MAX_STRETCH, budget))


def _noted(result: BoundsResult, note: str) -> BoundsResult:
    return replace(result, notes=(*result.notes, note))


def _with_class_optimum(result: BoundsResult, row: ClassBounds, found: int) -> BoundsResult:
    if (row.lemma1_printed or 0) > found:
        result = _noted(result, f"class {row.number} beats Lemma 1 as printed, a known erratum")
    if max(row.lemma1 or 0, row.lemma3, row.theorem1 or 0) > found:
        result = replace(result, verdict=Verdict.REFUTED)
    classes = (replace(row, optimum=found) if each is row else each for each in result.classes)
    return replace(result, classes=tuple(classes))


def _with_stretch(result: BoundsResult, stretch: Bounds[Any, Any]) -> BoundsResult:
    """The bounds are verified once every optimum is known, and none beats its bound."""
    if stretch.upper is not None and result.max_stretch_lower > stretch.upper:
        result = replace(result, verdict=Verdict.REFUTED)
    if not stretch.is_closed:
        span = f"from {stretch.lower} to {stretch.upper}"
        return _noted(result, f"the best max-stretch is {span}: {stretch.reason}")
    if result.verdict != Verdict.REFUTED and all(row.optimum for row in result.classes):
        result = replace(result, verdict=Verdict.VERIFIED)
    return replace(result, max_stretch_optimum=stretch.upper)
