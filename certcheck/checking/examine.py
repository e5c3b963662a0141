"""The first half of a check: all that can be said of one file without searching for an optimum."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from certcheck.disk.inputs import File
from certcheck.formats.document import Document, OtherInstanceError
from certcheck.formats.load import load
from certcheck.formats.writer import claim_text
from certcheck.kernel import verdict as kernel
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.rules import Violation
from certcheck.processes.child import Lost
from certcheck.processes.workers import Runner, call
from certcheck.report.problems import false_claim, flawed_evidence, violation_problems
from certcheck.results.check import CheckResult, ClaimResult
from certcheck.results.outcomes import Excerpt, MalformedError, Problem, Verdict

Values = dict[Metric, Fraction]


class Settings(NamedTuple):
    """How every file of one call is judged."""

    instance: Instance | None
    engine: str
    solver: str | None  # None forbids solvers
    encoding: str | None
    seconds: float


class OpenClaim(NamedTuple):
    """A claim about the optimum that the file itself does not settle."""

    position: int
    claim: Claim | Optimal
    attained: Fraction | None
    lower: Fraction
    excerpt: Excerpt


class Examined(NamedTuple):
    """The result if no open claim gets settled. `instance` is given only if it is the file's."""

    result: CheckResult
    open_claims: tuple[OpenClaim, ...] = ()
    instance: Instance | None = None


def rejected(verdict: Verdict, problem: Problem) -> CheckResult:
    """The result of a file with one problem and nothing else to report."""
    return CheckResult(problem.file, verdict, problems=(problem,))


def verdict_of(claims: list[ClaimResult]) -> Verdict:
    """The verdict on a file whose schedule, if it has one, is legal."""
    truths = {claim.holds for claim in claims}
    if False in truths:
        return Verdict.REFUTED
    return Verdict.UNDECIDED if None in truths else Verdict.VERIFIED


def examine(settings: Settings, file: File, runner: Runner, until: float) -> Examined:
    """Read the file, judge its schedule, check its evidence and settle what claims they can."""
    try:
        document = load(file, settings.instance, settings.encoding)
    except MalformedError as error:
        verdict = Verdict.REFUTED if isinstance(error, OtherInstanceError) else Verdict.MALFORMED
        return Examined(rejected(verdict, error.problem))
    instance, schedule, claims, _ = document.certificate
    if schedule is None and not claims:
        why = "nothing to check: the file has no schedule and no claim"
        hint = "'certcheck solve' finds a schedule for an instance"
        return Examined(rejected(Verdict.MALFORMED, Problem("empty", why, file.name, hint=hint)))
    result = CheckResult(file.name, Verdict.VERIFIED, notes=tuple(document.text.notes))
    values: Values = {}
    if schedule is not None:
        judged = _judge(document, schedule, settings.engine, runner, until)
        if isinstance(judged, dict):
            values = judged
            stretch, makespan, delay = (values[metric] for metric in Metric)
            result = replace(
                result, max_stretch=stretch, makespan=int(makespan), max_delay=int(delay)
            )
        else:
            unsettled = tuple(ClaimResult(claim_text(claim), None, None) for claim in claims)
            return Examined(
                replace(result, verdict=judged[0], problems=judged[1], claims=unsettled)
            )
    result, open_claims = _settle(document, result, values)
    return Examined(
        result, open_claims, instance if open_claims and not settings.instance else None
    )


def _judge(
    document: Document, schedule: Schedule, engine: str, runner: Runner, until: float
) -> Values | tuple[Verdict, tuple[Problem, ...]]:
    instance, name = document.certificate.instance, document.text.name
    found = kernel.examine(instance, schedule) if engine != "z3" else None
    if engine != "kernel":
        second = call(runner, until, _z3_opinion, instance, schedule, document.entries)
        if isinstance(second, Lost):
            if not isinstance(found, list):
                return Verdict.UNDECIDED, (
                    Problem("undecided", f"Z3 has no verdict: {second.why}", name),
                )
        elif _gist(second) == "not-eager" or (found is not None and _gist(found) != _gist(second)):
            why = f"the engines disagree: the kernel finds {_gist(found)}, and Z3 {_gist(second)}"
            return Verdict.ERROR, (Problem("error", why, name),)
        found = second if found is None else found
    if isinstance(found, dict):
        return found
    return Verdict.REFUTED, violation_problems(document, found or [])


def _z3_opinion(
    instance: Instance, schedule: Schedule, entries: dict[int, int] | None
) -> Values | list[Violation] | Lost:
    from certcheck.smt.judge import judge

    if isinstance(opinion := judge(instance, schedule, entries), str):
        return Lost(opinion)
    if opinion.broken:
        return [Violation(*opinion.broken)]
    return dict(zip(Metric, opinion.values, strict=True))


def _gist(found: Values | list[Violation] | None) -> str:
    """What two engines must agree on. Of faults at one time, each may name a different one."""
    if isinstance(found, dict):
        return "a legal schedule with " + ", ".join(f"{m} {value}" for m, value in found.items())
    if not found:
        return "an eager schedule"
    return "not-eager" if found[0].rule == "not-eager" else f"a first fault at time {found[0].time}"


def _settle(
    document: Document, result: CheckResult, values: Values
) -> tuple[CheckResult, tuple[OpenClaim, ...]]:
    lower, flaws = kernel.lower_bounds(document.certificate)
    problems, claims, open_claims = [], [], []
    for position, claim in enumerate(document.certificate.claims):
        excerpt = document.text.excerpt(document.claim_lines[position])
        known = OpenClaim(position, claim, values.get(claim.metric), lower[claim.metric], excerpt)
        holds = kernel.settle(claim, known.lower, known.attained)
        claims.append(ClaimResult(claim_text(claim), holds, None if holds is None else "kernel"))
        if holds is None:
            open_claims.append(known)
        elif not holds:
            problems.append(false_claim(result.file, claim, excerpt, known.lower, known.attained))
    verdict = verdict_of(claims)
    problems += (flawed_evidence(document, *pair) for pair in flaws.items())
    result = replace(result, verdict=verdict, claims=tuple(claims), problems=tuple(problems))
    return result, tuple(open_claims)
