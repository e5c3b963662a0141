"""What `check` returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from certcheck.messages import problem_lines, trusting
from certcheck.options import OBJECTIVES
from certcheck.outcomes import Problem, Verdict

ONLY_CLAIMS = "no schedule: only the claims are judged"


@dataclass(frozen=True)
class ClaimResult:
    """A claim, whether it holds (None if that is open), and who is trusted for the answer."""

    claim: str
    holds: bool | None
    by: str | None


@dataclass(frozen=True)
class CheckResult:
    """The judgement of one file. The metrics are None unless it has a legal schedule.

    Only a DISPLIB problem has a `cost`. `instance` names the one that a folder had for the file.
    """

    file: str
    verdict: Verdict
    max_stretch: Fraction | None = None
    makespan: int | None = None
    max_delay: int | None = None
    claims: tuple[ClaimResult, ...] = ()
    problems: tuple[Problem, ...] = ()
    notes: tuple[str, ...] = ()
    cost: int | None = None
    instance: str | None = None

    def value(self, metric: str) -> Fraction | None:
        """The schedule's max-stretch, makespan, max-delay or cost, if it has that."""
        value = getattr(self, metric.replace("-", "_"))
        return None if value is None else Fraction(value)


class Feedback(NamedTuple):
    """What a contest needs beside a result. `digest` is the same for equal legal schedules."""

    digest: bytes | None = None
    explanation: str = ""  # of the value
    packed_diagram: bytes = b""  # of the first fault: SVG, compressed


class Judged(NamedTuple):
    """The record of a file, or of one table in it. `number` is its place among the submissions.

    The seconds that it took are no part of the result, so that runs compare.
    """

    result: CheckResult
    seconds: float = 0
    number: int = 0
    feedback: Feedback = Feedback()


def check_lines(result: CheckResult) -> Iterator[str]:
    """The problems, the claims, and last the verdict."""
    for problem in result.problems:
        yield from problem_lines(problem)
    yield from (f"{result.file}: note: {note}" for note in result.notes)
    known = [f"{m} {result.value(m)}" for m in OBJECTIVES if result.value(m) is not None]
    values = f" (the schedule is legal: {', '.join(known)})" if known else ""
    against = f" for {result.instance}" if result.instance else ""
    yield f"{result.file}: {result.verdict}{against}{values}"
    for claim in result.claims:
        said = f"{'holds' if claim.holds else 'is false'}, {trusting(claim.by)}"
        yield f"  claim {claim.claim}: {'not settled' if claim.holds is None else said}"
