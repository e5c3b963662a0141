"""The last step: a verdict, whatever became of the file."""

from collections.abc import Iterable
from dataclasses import replace

from certcheck.formats.document import OtherInstanceError
from certcheck.judge.results import CheckResult, ClaimResult
from certcheck.outcomes import FaultError, MalformedError, Problem, Rule, Verdict
from certcheck.workers.child import Lost

FAILURES = (MalformedError, FaultError, ArithmeticError, MemoryError)
"""What may end the check of one file, but must not end a batch."""


def verdict_of(claims: Iterable[ClaimResult]) -> Verdict:
    """The verdict on a file whose schedule, if it has one, is legal."""
    truths = {claim.holds for claim in claims}
    if False in truths:
        return Verdict.REFUTED
    return Verdict.UNDECIDED if None in truths else Verdict.VERIFIED


def rejected(verdict: Verdict, problem: Problem) -> CheckResult:
    """The result of a file with one problem and nothing else to report."""
    return CheckResult(problem.file, verdict, problems=(problem,))


def unread(problem: Problem) -> CheckResult:
    """The result of a file whose bytes could not be had."""
    verdict = Verdict.UNDECIDED if problem.rule == Rule.UNDECIDED else Verdict.MALFORMED
    return rejected(verdict, problem)


def failed(error: Exception, name: str) -> CheckResult:
    """The result of a file whose check raised one of the `FAILURES`."""
    if isinstance(error, OtherInstanceError):
        return rejected(Verdict.REFUTED, error.problem)
    if isinstance(error, MalformedError):
        return rejected(Verdict.MALFORMED, error.problem)
    return lost(loss_from(error), name)


def loss_from(error: Exception) -> Lost:
    """A lack of memory leaves a file undecided. Any other error in our own work is a fault."""
    if isinstance(error, MemoryError):
        return Lost("memory ran out")
    return Lost(str(error), fault=True)


def lost(loss: Lost, name: str) -> CheckResult:
    """The result of a file whose worker gave none."""
    if loss.fault:
        return rejected(Verdict.ERROR, Problem(Rule.ERROR, loss.why, name))
    return rejected(Verdict.UNDECIDED, Problem(Rule.UNDECIDED, loss.why, name))


def renamed(result: CheckResult, name: str) -> CheckResult:
    """The same result, for an equal file of another name."""
    problems = tuple(replace(problem, file=name) for problem in result.problems)
    return replace(result, file=name, problems=problems)
