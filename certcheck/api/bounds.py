"""The paper's lower bounds for an instance, alone or beside the optima."""

import time
from dataclasses import replace
from fractions import Fraction

from certcheck.disk.inputs import PathLike
from certcheck.formats.load import load_instance
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.options import Progress, seconds, silent
from certcheck.processes.child import Lost
from certcheck.processes.workers import Workers, call
from certcheck.results.bounds import BoundsResult
from certcheck.results.outcomes import UndecidedError, Verdict
from certcheck.search.portfolio import Search
from certcheck.theory.classes import class_bounds, stretch_bound, through_trains
from certcheck.theory.optima import class_optimum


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
    with Workers(jobs) as workers:
        return _against_optimum(given, result, workers, until, progress)


def _against_optimum(
    instance: Instance, result: BoundsResult, workers: Workers, until: float, progress: Progress
) -> BoundsResult:
    classes, notes, beaten = [], list(result.notes), False
    for n, row in enumerate(result.classes):
        progress(f"solving class {row.number}")
        share = (until - time.monotonic()) / (len(result.classes) + 1 - n)
        found = call(workers, time.monotonic() + share, _optimum, instance, row.number, share)
        if isinstance(found, Lost):
            notes.append(f"the optimum of class {row.number} is undecided: {found.why}")
        else:
            row = replace(row, optimum=found)
            beaten |= max(row.lemma1 or 0, row.lemma3, row.theorem1 or 0) > found
            if (row.lemma1_printed or 0) > found:
                notes.append(f"class {row.number} beats Lemma 1 as printed, a known erratum")
        classes.append(row)
    search = Search(instance, Metric.MAX_STRETCH, workers, "z3", progress)
    search.optimise(until)
    search.schedule()
    stretch: Fraction | None = search.upper if search.lower == search.upper else None
    if stretch is None:
        notes.append(f"the best max-stretch is from {search.lower} to {search.upper}: {search.why}")
    verdict = Verdict.VERIFIED
    if beaten or result.max_stretch_lower > search.upper:
        verdict = Verdict.REFUTED
    elif stretch is None or any(row.optimum is None for row in classes):
        verdict = Verdict.UNDECIDED
    return BoundsResult(verdict, tuple(classes), result.max_stretch_lower, stretch, tuple(notes))


def _optimum(instance: Instance, i: int, allowed: float) -> int | Lost:
    try:
        return class_optimum(instance, i, allowed)[0]
    except UndecidedError as error:
        return Lost(str(error))
