"""Settling claims: first by the file's schedule and evidence, then by what a search has found."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from certcheck.formats.document import Document
from certcheck.formats.writer import claim_text
from certcheck.judge.failures import verdict_of
from certcheck.judge.questions import Optima
from certcheck.judge.results import CheckResult, ClaimResult, Feedback
from certcheck.kernel import verdict as kernel
from certcheck.kernel.claims import AnyClaim, Claim, Infeasibility, Optimal, restate
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.metrics import Target
from certcheck.messages import shorten
from certcheck.models.model import MAX_PROBLEMS, Values
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import Excerpt, Problem, Rule

if TYPE_CHECKING:
    from certcheck.search.answers import Aim

# The relations that turn on a schedule below the value, and those that turn on one at most at it.
_BELOW = ("<", ">=", "=")
_AT_MOST = ("<=", ">", "=")
_FLOAT_PLACES = 14  # decimal places that survive a float


class OpenClaim(NamedTuple):
    """A claim about the optimum, and the bounds on it that the file itself gives."""

    position: int
    claim: AnyClaim
    attained: Fraction | None
    lower: Fraction
    excerpt: Excerpt

    @property
    def restated(self) -> Claim | Infeasibility:
        """The claim as one about the best schedule."""
        if not isinstance(self.claim, Optimal):
            return self.claim
        return restate(self.claim, self.lower if self.attained is None else self.attained)

    def aims(self) -> list["Aim"]:
        """It is settled once we know, for each of these, whether some schedule meets it."""
        from certcheck.search.answers import AnySchedule, Bounds

        if isinstance(claim := self.restated, Infeasibility):
            return [AnySchedule(claim.metric)]
        targets = []
        if claim.relation in _BELOW:
            targets.append(Target(claim.metric, claim.value, strict=True))
        if claim.relation in _AT_MOST:
            targets.append(Target(claim.metric, claim.value, strict=False))
        own: Bounds[None, None] = Bounds(self.lower, self.attained)
        return [target for target in targets if not own.settles(target)]


class Examined(NamedTuple):
    """The result if no open claim gets settled. `instance` is given only for those claims."""

    result: CheckResult
    open_claims: tuple[OpenClaim, ...] = ()
    instance: AnyInstance | None = None
    feedback: Feedback = Feedback()


class _Settled(NamedTuple):
    holds: bool | None
    by: str | None
    problem: Problem | None


def settle_by_kernel(document: Document, result: CheckResult, values: Values) -> Examined:
    """Check the evidence, and settle what claims it and the schedule's `values` can."""
    lower, flaws = model_of(document.certificate.instance).lower_bounds(document.certificate)
    problems, claims, open_claims = [], [], []
    for position, claim in enumerate(document.certificate.claims):
        excerpt = document.text.excerpt(document.claim_lines[position])
        least, attained = None if lower is None else lower[claim.metric], values.get(claim.metric)
        truth = kernel.settle(claim, least, attained)
        claims.append(ClaimResult(claim_text(claim), truth, None if truth is None else "kernel"))
        if truth is False:
            problems.append(false_claim(result.file, claim, excerpt, least, attained))
        elif truth is None and least is not None:
            open_claims.append(OpenClaim(position, claim, attained, least, excerpt))
    problems += (flawed_evidence(document, position, flaw) for position, flaw in flaws.items())
    return Examined(_concluded(result, claims, problems), tuple(open_claims))


def settle_by_search(
    examined: Examined, optima: Optima | None, why: str, hint: str | None = None
) -> CheckResult:
    """The result, given the bounds found. `why` explains a claim that no search has touched."""
    result = examined.result
    if not examined.open_claims:
        return result
    claims, problems = list(result.claims), list(result.problems)
    for known in examined.open_claims:
        if optima and optima.infeasible:
            truth, by, problem = _settle_as_infeasible(result.file, known, optima.infeasible.by)
        elif optima and known.claim.metric in optima.bounds:
            truth, by, problem = _settle(result.file, known, optima)
        else:
            truth, by, problem = _undecided(result.file, known, why, hint)
        claims[known.position] = replace(claims[known.position], holds=truth, by=by)
        if problem:
            # A better schedule is large, and a file may have a thousand claims that it beats.
            many = len(problems) >= MAX_PROBLEMS
            problems.append(replace(problem, better=None) if many else problem)
    problems.sort(key=lambda problem: problem.rule != Rule.CLAIM)
    return _concluded(result, claims, problems)


def settle_without_solver(examined: Examined) -> CheckResult:
    """The result, with its open claims left undecided."""
    why = "the schedule and the evidence do not settle this claim, and solvers are off"
    return settle_by_search(examined, None, why, "'certcheck solve --evidence' writes evidence")


def _concluded(
    result: CheckResult, claims: list[ClaimResult], problems: list[Problem]
) -> CheckResult:
    verdict = verdict_of(claims)
    return replace(result, verdict=verdict, claims=tuple(claims), problems=tuple(problems))


def _settle(file: str, known: OpenClaim, optima: Optima) -> _Settled:
    claim, found = known.restated, optima.bounds[known.claim.metric]
    lower = max(known.lower, found.lower)
    upper = min(
        (value for value in (known.attained, found.upper) if value is not None), default=None
    )
    if (truth := kernel.settle(claim, lower, upper)) is None:
        span = f"at least {lower}" if upper is None else f"from {lower} to {upper}"
        why = f"the best {claim.metric} is {span}"
        if isinstance(claim, Infeasibility):
            why = "no schedule was found"
        return _undecided(file, known, f"{found.reason or 'time ran out'}; {why}")
    schedule_is_enough = kernel.settle(claim, known.lower, found.upper) is not None
    by = "kernel" if schedule_is_enough else found.by
    if truth:
        return _Settled(True, by, None)
    problem = false_claim(file, known.claim, known.excerpt, lower, known.attained)
    if schedule_is_enough:
        why = f"a schedule with {claim.metric} {found.upper} exists"
        if isinstance(known.claim, Optimal):
            why = f"the schedule has {claim.metric} {known.attained}, but {why}"
        problem = replace(problem, message=why, better=optima.certificate(claim.metric))
    return _Settled(False, by, problem)


def _settle_as_infeasible(file: str, known: OpenClaim, by: str) -> _Settled:
    if kernel.settle(known.restated, None, known.attained):
        return _Settled(True, by, None)
    return _Settled(False, by, false_claim(file, known.claim, known.excerpt, None, None))


def _undecided(file: str, known: OpenClaim, why: str, hint: str | None = None) -> _Settled:
    line, shown = known.excerpt.line, (known.excerpt,)
    return _Settled(None, None, Problem(Rule.UNDECIDED, why, file, line, excerpts=shown, hint=hint))


def false_claim(
    file: str, claim: AnyClaim, excerpt: Excerpt, lower: Fraction | None, attained: Fraction | None
) -> Problem:
    """A claim that the schedule's value, or the lower bound on the optimum, contradicts."""
    hint = None
    if lower is None or isinstance(claim, Infeasibility):
        why = "there is no legal schedule" if lower is None else "a legal schedule exists"
        return Problem(Rule.CLAIM, why, file, excerpt.line, excerpts=(excerpt,))
    if isinstance(claim, Optimal) or claim.about == "schedule":
        why = f"the schedule's {claim.metric} is {attained}"
    elif attained is not None and attained <= claim.value and claim.relation != "<":
        why = f"the schedule given has {claim.metric} {attained}"
    else:
        why = f"no schedule has {claim.metric} below {lower}"
    if isinstance(claim, Claim):
        why += f", so {claim.relation} {shorten(str(claim.value))} is false"
        exact = lower if attained is None else attained
        if "." in excerpt.text.partition("#")[0] and _rounds(exact, claim.value):
            hint = f"that looks like {exact} rounded; decimals are read exactly, so write {exact}"
    return Problem(Rule.CLAIM, why, file, excerpt.line, excerpts=(excerpt,), hint=hint)


def _rounds(exact: Fraction, decimal: Fraction) -> bool:
    """Whether the two differ by less than a unit in the decimal's last place, or a float's."""
    scales = (10**places for places in range(1, _FLOAT_PLACES))
    scale = next((each for each in scales if each % decimal.denominator == 0), 10**_FLOAT_PLACES)
    return 0 < abs(exact - decimal) < Fraction(1, scale)


def flawed_evidence(document: Document, position: int, flaw: Flaw) -> Problem:
    """Evidence that is set aside."""
    line, text = document.evidence_lines[position][flaw.step], document.text
    why = f"this evidence proves nothing: {shorten(flaw.why, 200)}"
    return Problem(Rule.EVIDENCE, why, text.name, line, excerpts=(text.excerpt(line),))
