"""Find a schedule, with bounds on the optimum, and write them as a certificate."""

import os
import time
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from certcheck.disk.inputs import File, PathLike, read
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.evidence import Evidence
from certcheck.kernel.metrics import Metric, unhindered
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import Certificate, examine, lower_bounds
from certcheck.options import METHODS, SOLVERS, Progress, one_of, seconds, silent
from certcheck.processes.child import Lost
from certcheck.processes.workers import Workers, call
from certcheck.results.outcomes import FaultError, MalformedError, UndecidedError
from certcheck.results.solve import SolveInterrupt, SolveResult
from certcheck.search import effort

if TYPE_CHECKING:
    from certcheck.search.portfolio import Search


def solve(
    instance: Instance | PathLike,
    *,
    objective: str = "max-stretch",
    method: str = "exact",
    evidence: bool = False,
    solver: str = "auto",
    timeout: float | None = None,
    jobs: int | None = None,
    encoding: str | None = None,
    progress: Progress = silent,
    seed: int = 0,
) -> SolveResult:
    """The best schedule that the method finds in the time, which the kernel has verified.

    With `evidence`, and always for `fast`, `lower` is only what the certificate itself proves.
    A file's own schedule is the one to beat. With one job, the same `seed` gives the same result,
    unless time runs out.
    """
    one_of("objective", objective, list(Metric))
    one_of("method", method, METHODS)
    one_of("solver", solver, SOLVERS)
    metric, started = Metric(objective), time.monotonic()
    until = started + seconds(timeout, jobs)
    with Workers(jobs) as workers:
        if method != "paper":
            workers.preload("certcheck.search.preload")  # while this process loads the parser
        given, own_schedule = _load(instance, encoding)
        if method == "paper":
            progress("running Algorithm 2")
            return _paper(given, metric, workers, until)
        from certcheck.search.portfolio import Search

        search = Search(given, metric, workers, solver, progress, seed, _papers_schedule)
        notes: list[str] = []
        if own_schedule is not None and not search.start_from(own_schedule):
            notes.append("the file's own schedule is not legal, and was not used")
        until -= (time.monotonic() - started) * effort.CHECKING_PER_READING
        evidence |= method == "fast"
        top = effort.QUICK_LEVEL if method == "fast" else effort.TOP_LEVEL
        pieces: tuple[Evidence, ...] = ()
        try:
            if evidence:
                search.optimise(until - (until - time.monotonic()) * effort.EVIDENCE_SHARE, top)
            if not evidence or (search.by == "kernel" and search.ran_out_of_time):
                search.optimise(until, top)
            if search.lower < search.upper:
                notes.append(search.why)
            if evidence:
                from certcheck.search.strongest import strongest_evidence

                progress("writing evidence")
                until -= search.seconds_to_confirm
                pieces = strongest_evidence(search, workers, until, notes)
        except KeyboardInterrupt:
            raise SolveInterrupt(_searched(search, evidence, (), ["interrupted"])) from None
    return _searched(search, evidence, pieces, notes)


def _load(source: Instance | PathLike, encoding: str | None) -> tuple[Instance, Schedule | None]:
    """The instance, and any schedule that its file holds."""
    from certcheck.formats.load import load_file, load_instance

    if isinstance(source, Instance):
        return load_instance(source), None
    certificate = load_file(source, None, encoding).certificate
    return certificate.instance, certificate.schedule


def _searched(
    search: "Search", evidence: bool, pieces: tuple[Evidence, ...], notes: list[str]
) -> SolveResult:
    given, metric, lower, by = search.instance, search.metric, search.lower, search.by
    if evidence:
        lower, by = _proved(given, metric, pieces), "kernel"
        if lower < search.lower:
            notes.append(f"{search.by} shows {search.lower} or more, but without evidence")
    return _result(given, search.schedule(), metric, (lower, search.upper), by, pieces, notes)


def _proved(instance: Instance, metric: Metric, pieces: tuple[Evidence, ...]) -> Fraction:
    lower, flaws = lower_bounds(Certificate(instance, evidence=pieces))
    if flaws:
        raise FaultError(f"the kernel rejects our evidence: {flaws[0].why}")
    return lower[metric]


def _papers_schedule(instance: Instance) -> Schedule:
    from certcheck.theory.schedules import algorithm2

    return algorithm2(instance).schedule


def _paper(instance: Instance, metric: Metric, workers: Workers, until: float) -> SolveResult:
    from certcheck.search.plans import confirm

    if isinstance(found := call(workers, until, _papers_schedule, instance), Lost):
        raise UndecidedError(f"Algorithm 2 did not finish: {found.why}")
    bounds = unhindered(instance, metric), confirm(instance, found)[metric]
    return _result(instance, found, metric, bounds, "kernel", (), [])


def _result(
    instance: Instance,
    schedule: Schedule,
    metric: Metric,
    bounds: tuple[Fraction, Fraction],
    by: str,
    pieces: tuple[Evidence, ...],
    notes: list[str],
) -> SolveResult:
    lower, upper = bounds
    if lower > upper:
        raise FaultError(f"the lower bound {lower} exceeds the value {upper} of a schedule")
    best = Optimal(metric) if lower == upper else Claim("best", metric, ">=", lower)
    claims = (Claim("schedule", metric, "=", upper), best)
    text = write_certificate(Certificate(instance, schedule, claims, pieces))
    status: Literal["optimal", "bounded"] = "optimal" if lower == upper else "bounded"
    return SolveResult(status, metric.value, lower, upper, by, text, tuple(notes))


def rival(path: PathLike, result: SolveResult, encoding: str | None) -> Fraction | None:
    """The value of the file's schedule, if it is legal for the same instance and no worse."""
    from certcheck.formats.load import load

    if not os.path.isfile(path):
        return None
    ours = load(File("", result.certificate.encode())).certificate
    try:
        theirs = load(read(path), ours.instance, encoding).certificate
    except MalformedError:
        return None
    if theirs.schedule is None:
        return None
    values, metric = examine(theirs.instance, theirs.schedule), Metric(result.objective)
    if isinstance(values, dict) and values[metric] <= result.upper:
        return values[metric]
    return None
