"""The result of `check` as lines for a person."""

from collections.abc import Iterator

from certcheck.judge.results import CheckResult
from certcheck.kernel.metrics import Metric
from certcheck.messages import problem_lines, trusting


def check_lines(result: CheckResult) -> Iterator[str]:
    """The problems, the claims, and last the verdict."""
    for problem in result.problems:
        yield from problem_lines(problem)
    yield from (f"{result.file}: note: {note}" for note in result.notes)
    known = [f"{m} {result.value(m)}" for m in (*Metric, "cost") if result.value(m) is not None]
    values = f" (the schedule is legal: {', '.join(known)})" if known else ""
    against = f" for {result.instance}" if result.instance else ""
    yield f"{result.file}: {result.verdict}{against}{values}"
    for claim in result.claims:
        said = f"{'holds' if claim.holds else 'is false'}, {trusting(claim.by)}"
        yield f"  claim {claim.claim}: {'not settled' if claim.holds is None else said}"
