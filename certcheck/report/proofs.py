"""The result of `proofs` as lines for a person."""

from collections.abc import Iterator

from certcheck.report.messages import SHOWN_MOVES
from certcheck.results.proofs import ProofResult, Tally


def _tally(tally: Tally) -> str:
    counts = [
        (tally.nonvacuous, "bite"),
        (tally.tight, "tight"),
        (tally.failed, "fail"),
        (tally.undecided, "undecided"),
        (tally.outside, "outside the hypothesis"),
    ]
    parts = [f"{tally.cases:,} checked", *(f"{n:,} {word}" for n, word in counts if n)]
    parts += [f"worst ratio {tally.worst_ratio}"] if tally.worst_ratio else []
    return f"  {tally.way}: {', '.join(parts)}"


def proof_lines(result: ProofResult, counterexample: str | None) -> Iterator[str]:
    """The outcome, and what each way of checking showed."""
    surprise = (
        "as expected" if result.status == result.expected else f"but expected: {result.expected}"
    )
    yield f"{result.statement}: {result.status}, {surprise}"
    yield from map(_tally, result.ways)
    yield from (f"  step fails: {step}" for step in result.failed_steps)
    yield from (f"  {note}" for note in result.notes)
    if counterexample:
        yield f"  counterexample: {counterexample}"
    elif result.certificate:
        lines = result.certificate.splitlines()
        if result.status == result.expected or len(lines) > SHOWN_MOVES:
            yield "  -o DIR saves the counterexample"
        else:
            yield from (f"    {line}" for line in lines)
