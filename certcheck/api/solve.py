"""Find a schedule, with bounds on the optimum, and write them as a certificate."""

import os
import time
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING, Literal

from certcheck.files.inputs import File, PathLike, read
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.evidence import Evidence
from certcheck.kernel.metrics import Metric, unhindered
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.verdict import Certificate, examine
from certcheck.options import METHODS, SOLVERS, Progress, one_of, refuse, seconds, silent
from certcheck.outcomes import FaultError, MalformedError, UndecidedError
from certcheck.search import effort
from certcheck.workers.child import Lost
from certcheck.workers.pool import Workers, call

if TYPE_CHECKING:
    from certcheck.search.portfolio import Search


@dataclass(frozen=True)
class SolveResult:
    """Bounds on the optimum. `certificate` attains `upper`; `lower` trusts `by`."""

    status: Literal["optimal", "bounded"]
    objective: str
    lower: Fraction
    upper: Fraction
    by: str
    certificate: str
    notes: tuple[str, ...] = ()


class SolveInterrupt(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best schedule so far."""

    def __init__(self, result: SolveResult) -> None:
        super().__init__()
        self.result = result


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
    A file's own schedule and evidence are the ones to beat. With one job, the same `seed` gives
    the same result, unless time runs out.
    """
    one_of("objective", objective, list(Metric))
    one_of("method", method, METHODS)
    one_of("solver", solver, SOLVERS)
    if not isinstance(seed, Integral):
        raise refuse(f"found seed {seed!r}, expected a whole number")
    metric, started = Metric(objective), time.monotonic()
    until = started + seconds(timeout, jobs)
    with Workers(jobs) as workers:
        if method != "paper":
            workers.preload("certcheck.search.preload")  # while this process loads the parser
        from certcheck.models.load import load_whole

        own = load_whole(instance, encoding)
        if method == "paper":
            progress("running Algorithm 2")
            return _paper(own.instance, metric, workers, until)
        from certcheck.search.portfolio import Search

        search = Search(
            own.instance, metric, workers, solver, progress, int(seed), _papers_schedule
        )
        notes = _start_from(own, search)
        until -= (time.monotonic() - started) * effort.CHECKING_PER_READING
        evidence |= method == "fast"
        top = effort.QUICK_LEVEL if method == "fast" else effort.TOP_LEVEL
        try:
            if evidence:
                search.optimise(until - (until - time.monotonic()) * effort.EVIDENCE_SHARE, top)
            if not evidence or (search.by == "kernel" and search.ran_out_of_time):
                search.optimise(until, top)
            if search.lower < search.upper:
                notes.append(search.why)
            if evidence:
                from certcheck.search.strongest import strengthen_evidence

                progress("writing evidence")
                notes += strengthen_evidence(search, workers, until - search.seconds_to_confirm)
        except KeyboardInterrupt:
            raise SolveInterrupt(_searched(search, evidence, own, ["interrupted"])) from None
    return _searched(search, evidence, own, notes)


def _start_from(own: Certificate, search: "Search") -> list[str]:
    """Give the search the file's schedule and evidence. Returns notes on what is of no use."""
    notes = []
    if own.schedule is not None and not search.start_from(own.schedule):
        notes.append("the file's own schedule is not legal, and was not used")
    for piece in own.evidence:
        if piece.target.metric != search.metric:
            notes.append(f"the file's evidence on {piece.target.metric} is left out")
        elif flaw := search.consider(piece):
            notes.append(f"the file's own evidence is flawed, and was not used: {flaw.why}")
    return notes


def _searched(
    search: "Search", with_evidence: bool, own: Certificate, notes: list[str]
) -> SolveResult:
    """With evidence, the lower bound is what that proves. A file that had evidence keeps some."""
    lower, by = search.lower, search.by
    if with_evidence and search.proved < lower:
        notes.append(f"{by} shows {lower} or more, but without evidence")
        lower, by = search.proved, "kernel"
    pieces = search.evidence if with_evidence or own.evidence else ()
    bounds = lower, search.upper
    return _result(search.instance, search.schedule(), search.metric, bounds, by, pieces, notes)


def _papers_schedule(instance: Instance) -> Runs:
    from certcheck.paper.schedules import algorithm2

    return algorithm2(instance).schedule


def _paper(instance: Instance, metric: Metric, workers: Workers, until: float) -> SolveResult:
    from certcheck.search.plans import confirm

    if isinstance(found := call(workers, until, _papers_schedule, instance), Lost):
        raise UndecidedError(f"Algorithm 2 did not finish: {found.why}")
    bounds = unhindered(instance, metric), confirm(instance, found)[metric]
    return _result(instance, found, metric, bounds, "kernel", (), [])


def _result(
    instance: Instance,
    schedule: Runs,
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
    return SolveResult(status, metric.value, lower, upper, by, text, tuple(dict.fromkeys(notes)))


def rival(path: PathLike, result: SolveResult, encoding: str | None) -> Fraction | None:
    """The value of the file's schedule, if it is legal for the same instance and no worse."""
    from certcheck.models.load import load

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
