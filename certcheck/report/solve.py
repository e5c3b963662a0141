"""The result of `solve` as lines for a person."""

from collections.abc import Iterator

from certcheck.report.messages import trusting
from certcheck.results.solve import SolveResult


def solve_lines(result: SolveResult) -> Iterator[str]:
    """The bounds, and who is trusted for the lower one."""
    if result.status == "optimal":
        yield f"optimal: {result.objective} {result.upper}"
    else:
        yield f"bounded: the best {result.objective} is from {result.lower} to {result.upper}"
    yield f"  a schedule attains {result.upper}, {trusting('kernel')}"
    yield f"  none is below {result.lower}, {trusting(result.by)}"
    yield from (f"  note: {note}" for note in result.notes)
