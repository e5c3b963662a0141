"""Find the instance on which an algorithm is furthest from the optimum."""

import os
from collections.abc import Iterable

from certcheck.conjectures.spaces import Cases
from certcheck.conjectures.worst.report import check_output, save
from certcheck.conjectures.worst.results import WorstResult
from certcheck.conjectures.worst.search import WorstSearch
from certcheck.conjectures.worst.tasks import Algorithm, UnderTest
from certcheck.files.inputs import PathLike
from certcheck.kernel.metrics import Metric
from certcheck.options import ShowProgress, one_of, refuse, seconds, silent
from certcheck.paper.algorithms import paper_schedule
from certcheck.workers.interrupts import Interrupted
from certcheck.workers.scripts import Code

_EVERY_LINE_OF_FOUR = 20  # the least effort at which all 14,400 lines of 4 stations are tried


def worst_case(
    algorithm: Algorithm | PathLike,
    metric: str = "max-stretch",
    cases: Cases | Iterable[Cases] | None = None,
    *,
    stations: int = 24,
    effort: int = 40,
    timeout: float | None = None,
    jobs: int | None = None,
    output: PathLike | None = None,
    title: str | None = None,
    progress: ShowProgress = silent,
) -> WorstResult:
    """The worst ratio found of an algorithm's value to the optimum. Max-delays get 1 added.

    `algorithm` is a function from an instance to a `Schedule`, a Python file that has one named
    `algorithm`, or "paper". Without `cases`, these are all the shortest lines, and a hunt of this
    `effort` up to `stations`. The folder `output` receives the witness, and the pictures with
    their `title`. After Ctrl-C, the `KeyboardInterrupt` has what was found as its `result`.

    >>> from certcheck import dispatch
    >>> def longest_first(line):
    ...     return dispatch(line, lambda train, time, moves_made: -train.length)
    >>> found = worst_case(longest_first, cases=Cases.every(2))
    >>> print(found.ratio, found.stations, found.schedule.value(), found.best.value())
    2 2 4 2
    """
    one_of("metric", metric, list(Metric))
    code, listed = _code_of(algorithm), _listed(cases, stations, effort)
    check_output(output, [source.name for source in code.sources])
    tested = UnderTest(code, Metric(metric), Code.of_object(listed, "the cases"))
    try:
        result = WorstSearch(tested, listed, jobs, progress).run(seconds(timeout, jobs))
    except Interrupted as stop:
        if output is not None:
            save(stop.result, output, title)
        raise
    if output is not None:
        save(result, output, title)
    return result


def _code_of(algorithm: Algorithm | PathLike) -> Code:
    if algorithm == "paper":
        return Code.of_object(paper_schedule, "Algorithm 2")
    if callable(algorithm):
        return Code.of_object(algorithm, "the algorithm")
    if not isinstance(algorithm, str | os.PathLike):
        found = type(algorithm).__name__
        raise refuse(f'found a {found}, expected a function, a Python file or "paper"')
    return Code.of_file(algorithm)


def _listed(cases: Cases | Iterable[Cases] | None, stations: int, effort: int) -> list[Cases]:
    if cases is None:
        try:
            hunt = Cases.hunt(stations, effort)
        except ValueError as error:
            raise refuse(str(error)) from None
        every = 4 if effort >= _EVERY_LINE_OF_FOUR else 3
        return [Cases.every(stations)] if stations <= every else [Cases.every(every), hunt]
    listed = list(cases) if isinstance(cases, Iterable) else [cases]
    if not all(isinstance(each, Cases) for each in listed) or not any(c.count for c in listed):
        raise refuse("cases must be a Cases that is not empty, or a list of them")
    return listed
