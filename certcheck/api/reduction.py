"""Check a reduction to scheduling: the paper's, or the user's own."""

import os
import time
import warnings
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

from certcheck.files.inputs import PathLike, read
from certcheck.files.outputs import check_outputs, write
from certcheck.options import Progress, refuse, seconds, silent
from certcheck.outcomes import FaultError, MalformedError, UndecidedError
from certcheck.reductions import tasks
from certcheck.reductions.constructions import Construction, paper_reduction, validate
from certcheck.reductions.definition import Reduction
from certcheck.reductions.results import ReductionResult, ReductionResults
from certcheck.reductions.sources import Source, TrialSettings, sources_in
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import keeping, salvaged
from certcheck.workers.pool import CANCELLED, Workers, call
from certcheck.workers.scripts import Code

_OUTLINE_SECONDS = 5  # for a source's own side, however short the timeout

AnyReduction = Reduction | Construction | PathLike
"""A `Reduction`, a function from 3-Partition to an instance and a target, or a file with either."""


def reduction(
    numbers: Any,
    *,
    construction: AnyReduction = paper_reduction,
    schedule: PathLike | None = None,
    smtlib: PathLike | None = None,
    timeout: float | None = None,
    progress: Progress = silent,
) -> ReductionResult:
    """Decide whether a source has a solution, and whether its instance can meet its target.

    `numbers` is the source: a 3-Partition multiset, or what the `Reduction` takes. `schedule` is
    a file to use in place of our own schedule. `smtlib` receives the relaxation.
    """
    code, source = code_of(construction), _source(construction, numbers)
    with Workers(1, loud=True) as worker:
        return decide(worker, code, source, schedule, smtlib, timeout, progress)


def check_reduction(
    construction: AnyReduction,
    cases: Iterable[Any] | None = None,
    *,
    timeout: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
) -> ReductionResults:
    """`reduction` on each of `cases`, or else of the reduction's sources, within `timeout` each."""
    code = code_of(construction)
    if cases is None:
        with Workers(1, loud=True) as worker:
            sources = listed_sources(worker, code, timeout)
    else:
        sources = [_source(construction, case) for case in cases]
        if not sources:  # `all` of no results would pass
            warnings.warn("nothing was checked: there are no cases", RuntimeWarning, stacklevel=2)
    done: list[ReductionResult] = []
    with keeping(lambda: ReductionResults(done)):
        for result in sweep(code, sources, timeout, Where(jobs, cluster)):
            done.append(result)
    return ReductionResults(done)


def code_of(construction: AnyReduction) -> Code:
    """The user's code, which has not been run."""
    if isinstance(construction, Reduction):
        return Code.of_object(construction, "the reduction")
    if callable(construction):
        return Code.of_object(construction, "the construction")
    if not isinstance(construction, str | os.PathLike):
        found = type(construction).__name__
        raise refuse(f"found {found}, expected a Reduction, a function or a Python file")
    return Code.of_file(construction)


def _source(construction: AnyReduction, value: Any) -> Source:
    if callable(construction):
        value = tuple(value)
        validate(value)
    return Source.of(value, lambda source: Code.of_object(source, "the source").pickled or b"")


def listed_sources(worker: Workers, code: Code, timeout: float | None) -> list[Source]:
    """The reduction's own sources."""
    until = time.monotonic() + seconds(timeout)
    sources: list[Source] | Lost = call(worker, until, sources_in, code)
    if isinstance(sources, Lost):
        raise UndecidedError(f"{code.name} did not finish loading: {sources.why}")
    return sources


def decide(
    worker: Workers,
    code: Code,
    source: Source,
    schedule: PathLike | None,
    smtlib: PathLike | None,
    timeout: float | None,
    progress: Progress,
) -> ReductionResult:
    """One source, in stages, so that what is known survives if the time runs out."""
    until = time.monotonic() + seconds(timeout)
    check_outputs([smtlib], [schedule, *(file.name for file in code.sources)])
    settings = TrialSettings(code, seconds(timeout), None if schedule is None else read(schedule))
    progress("constructing the instance, and solving the source")
    outline: ReductionResult | Lost = call(worker, until, tasks.outline, settings, source)
    if isinstance(outline, Lost):
        raise UndecidedError(f"constructing and solving the source did not end: {outline.why}")
    if smtlib is not None:
        if isinstance(text := call(worker, until, tasks.query, settings, source), Lost):
            raise UndecidedError(f"the relaxation was not written: {text.why}")
        write(smtlib, text)
    progress(f"deciding {outline.metric} {outline.target} for {outline.trains:,} trains")
    with keeping(lambda: replace(outline, how=CANCELLED.why)):
        result: ReductionResult | Lost = call(worker, until, tasks.settle, settings, source)
    return replace(outline, how=result.why) if isinstance(result, Lost) else result


def sweep(
    code: Code, sources: Sequence[Source], timeout: float | None, where: Where
) -> Generator[ReductionResult, None, None]:
    """The result of each source, in order. Ctrl-C first lets those through that are finished."""
    settings = TrialSettings(code, seconds(timeout, where.jobs))
    outlining = True  # until the user's own side has once proved too slow
    with closing(
        salvaged(each(tasks.settle, settings, sources, where, settings.seconds))
    ) as results:
        for source, result in zip(sources, results, strict=True):
            if not isinstance(result, Lost):
                yield result
            elif result.problem:
                hint = result.problem.hint or f"the source was {source.text}"
                raise MalformedError(replace(result.problem, hint=hint))
            elif result.fault:
                raise FaultError(f"{result.why}, on the source {source.text}")
            elif result == CANCELLED:
                yield replace(_unposed(source), how=result.why)
            else:
                outline = _outline(settings, source) if outlining else None
                outlining = outline is not None
                yield replace(_unposed(source) if outline is None else outline, how=result.why)


def _outline(settings: TrialSettings, source: Source) -> ReductionResult | None:
    """What was known of a source, before its worker was ended."""
    until = time.monotonic() + max(settings.seconds, _OUTLINE_SECONDS)
    with Workers(1) as workers:
        found: ReductionResult | Lost = call(workers, until, tasks.outline, settings, source)
    return None if isinstance(found, Lost) else found


def _unposed(source: Source) -> ReductionResult:
    return ReductionResult(
        numbers=source.numbers,
        partition=None,
        schedule_exists=None,
        agree=None,
        target=None,
        stations=None,
        trains=None,
        how="",
        by=None,
        read_back=None,
        certificate="",
        source=source.text,
    )
