"""The paper's lower bounds for an instance, alone or beside the optima."""

import time
from dataclasses import dataclass, replace
from fractions import Fraction

from certcheck.files.inputs import PathLike
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.models.load import load_instance
from certcheck.options import Progress, seconds, silent
from certcheck.outcomes import UndecidedError, Verdict
from certcheck.paper.classes import ClassBounds, class_bounds, stretch_bound, through_trains
from certcheck.paper.optima import class_optimum
from certcheck.search.portfolio import Search
from certcheck.workers.child import Lost
from certcheck.workers.pool import Workers, call


@dataclass(frozen=True)
class BoundsResult:
    """The classes that have external trains, and the bound on max-stretch that follows."""

    verdict: Verdict
    classes: tuple[ClassBounds, ...]
    max_stretch_lower: Fraction
    max_stretch_optimum: Fraction | None = None
    notes: tuple[str, ...] = ()


class BoundsInterrupt(KeyboardInterrupt):
    """Ctrl-C, with the bounds and the optima found so far."""

    def __init__(self, result: BoundsResult) -> None:
        super().__init__()
        self.result = result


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
    given = load_instance(instance, encoding)
    classes, notes = class_bounds(given), []
    if why := through_trains(given):
        notes.append(f"outside the hypothesis of Lemma 1 and Theorem 1: {why}")
    lower = stretch_bound(given, {c.number: max(c.lemma3, c.lemma1 or 0) for c in classes})
    result = BoundsResult(Verdict.VERIFIED, classes, lower, notes=tuple(notes))
    if not against_optimum:
        return result
    result = replace(result, verdict=Verdict.UNDECIDED)
    try:
        with Workers(jobs) as workers:
            for n, row in enumerate(classes):
                progress(f"solving class {row.number}")
                share = (until - time.monotonic()) / (len(classes) + 1 - n)
                found = call(workers, time.monotonic() + share, _optimum, given, row.number, share)
                result = _with_class_optimum(result, row, found)
            search = Search(given, Metric.MAX_STRETCH, workers, "z3", progress)
            search.optimise(until)
            return _with_stretch(result, search)
    except KeyboardInterrupt:
        raise BoundsInterrupt(_noted(result, "interrupted")) from None


def _noted(result: BoundsResult, note: str) -> BoundsResult:
    return replace(result, notes=(*result.notes, note))


def _with_class_optimum(result: BoundsResult, row: ClassBounds, found: int | Lost) -> BoundsResult:
    if isinstance(found, Lost):
        return _noted(result, f"the optimum of class {row.number} is undecided: {found.why}")
    if (row.lemma1_printed or 0) > found:
        result = _noted(result, f"class {row.number} beats Lemma 1 as printed, a known erratum")
    if max(row.lemma1 or 0, row.lemma3, row.theorem1 or 0) > found:
        result = replace(result, verdict=Verdict.REFUTED)
    classes = (replace(row, optimum=found) if each is row else each for each in result.classes)
    return replace(result, classes=tuple(classes))


def _with_stretch(result: BoundsResult, search: Search) -> BoundsResult:
    """The bounds are verified once every optimum is known, and none beats its bound."""
    search.schedule()  # which has the kernel confirm the upper end
    if result.max_stretch_lower > search.upper:
        result = replace(result, verdict=Verdict.REFUTED)
    if search.lower < search.upper:
        span = f"from {search.lower} to {search.upper}"
        return _noted(result, f"the best max-stretch is {span}: {search.why}")
    if result.verdict != Verdict.REFUTED and all(row.optimum for row in result.classes):
        result = replace(result, verdict=Verdict.VERIFIED)
    return replace(result, max_stretch_optimum=search.upper)


def _optimum(instance: Instance, i: int, allowed: float) -> int | Lost:
    try:
        return class_optimum(instance, i, allowed)[0]
    except UndecidedError as error:
        return Lost(str(error))
