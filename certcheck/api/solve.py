"""Find a schedule, with bounds on the optimum, and write them as a certificate."""

import time
from numbers import Integral
from typing import TYPE_CHECKING

from certcheck.files.inputs import PathLike
from certcheck.options import (
    COST,
    METHODS,
    OBJECTIVES,
    SOLVERS,
    Progress,
    SolveOptions,
    one_of,
    refuse,
    seconds,
    silent,
)
from certcheck.workers.pool import Workers

if TYPE_CHECKING:
    from certcheck.api.solving import SolveResult
    from certcheck.models.load import Loadable
    from certcheck.models.registry import AnyInstance


def solve(
    instance: "AnyInstance | PathLike",
    *,
    objective: str = "max-stretch",
    method: str = "exact",
    evidence: bool = False,
    solver: str = "auto",
    start: "Loadable | None" = None,
    timeout: float | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    progress: Progress = silent,
    seed: int = 0,
) -> "SolveResult":
    """The best schedule that the method finds in the time, which the kernel has verified.

    A DISPLIB problem that has no max-stretch is solved for its cost. With `evidence`, and
    always for `fast`, `lower` is only what the certificate itself proves. A file's own schedule and
    evidence, and those of `start`, are the ones to beat. With one job, the same `seed` gives the
    same result, unless time runs out. After Ctrl-C, the exception's `result` is the best so far.

    >>> from certcheck import Instance, Train
    >>> result = solve(Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)]))
    >>> result.status, result.upper, result.schedule.arrivals
    ('optimal', Fraction(4, 3), {'A': (2, 3, 4), 'B': (1, 2)})
    """
    chosen = None if objective == "max-stretch" else objective
    given = chosen, method, evidence, solver, start, timeout, jobs, encoding, progress, seed
    return solve_for(None, instance, SolveOptions(*given))


def solve_for(
    output: str | None, source: "AnyInstance | PathLike", given: SolveOptions
) -> "SolveResult":
    """A result that is no worse than what the file `output` holds, and so may replace it.

    If it adds nothing to that file, its certificate is empty.
    """
    one_of("objective", given.objective or COST, OBJECTIVES)
    one_of("method", given.method, METHODS)
    one_of("solver", given.solver, SOLVERS)
    if not isinstance(given.seed, Integral):
        raise refuse(f"found seed {given.seed!r}, expected a whole number")
    started = time.monotonic()
    until = started + seconds(given.timeout, given.jobs)
    with Workers(given.jobs) as workers:
        if given.method != "paper":
            workers.preload("certcheck.search.incomb.preload")
        from certcheck.api.solving import Solving  # only now, so that the worker starts meanwhile

        solving = Solving(source, given, output)
        solving.search(workers, started, until)
    return solving.result()
