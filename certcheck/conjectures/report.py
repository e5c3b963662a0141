"""The result of `proofs` as lines for a person."""

import re
from collections.abc import Iterable, Iterator

from certcheck.conjectures.results import ProofResult, Tally

_SHOWN_LINES = 120  # of a counterexample
_PROOF_STEP = re.compile(r"evidence \S+ step ")


def _tally(tally: Tally) -> str:
    counts = [
        (tally.nonvacuous, "bite"),
        (tally.tight, "tight"),
        (tally.failed, "fail"),
        (tally.undecided, "undecided"),
        (tally.outside, "outside the hypothesis"),
        (tally.estimated, "more only estimated"),
        (tally.repeated, "repeats not counted"),
    ]
    parts = [f"{tally.cases:,} checked", *(f"{n:,} {word}" for n, word in counts if n)]
    return f"  {tally.way}: {', '.join(parts)}"


def _entries(lead: str, entries: Iterable[str]) -> Iterator[str]:
    """Each entry's words, with its formulas or its countermodel below them."""
    for entry in entries:
        words, *details = entry.split("\n")
        yield lead + words
        yield from (f"      {line}" for line in details)


def _outcome(result: ProofResult) -> str:
    """Only a proof is said to cover all instances."""
    if result.status != "holds":
        return result.status
    if result.scope == "all":
        return "proved for all instances"
    if not result.cases:
        return "each step holds for all values, and no instance was tried"
    return f"no counterexample in {result.cases:,} {'case' if result.cases == 1 else 'cases'}"


def summary_lines(result: ProofResult, *, paths: bool = False) -> Iterator[str]:
    """The outcome, and what each way of checking showed. With `paths`, the witnesses are files."""
    name = f"{result.statement} (repaired)" if result.repair else result.statement
    surprise = "as expected" if result else f"but expected: {result.expected}"
    yield f"{name}: {_outcome(result)}, {surprise}"
    if result.repair:
        yield f"  the repair: {result.repair}"
    yield from _entries("  proved: ", result.proved)
    yield from _entries("  assumes: ", result.assumes)
    for tally in result.ways:
        yield _tally(tally)
        if tally.worst_ratio and result.status != "fails":
            saved = f": {tally.witness}" if paths and tally.witness else ""
            yield f"    worst ratio {tally.worst_ratio}, where {tally.worst_bound}{saved}"
    yield from _entries("  step fails: ", result.failed_steps)
    yield from (f"  {note}" for note in result.notes)


def certificate_lines(certificate: str) -> Iterator[str]:
    """A counterexample to read: without the steps of a clausal proof, and cut off if it is long."""
    lines = certificate.splitlines()
    shown = [line for line in lines if not _PROOF_STEP.match(line)][:_SHOWN_LINES]
    yield from (f"    {line}" for line in shown)
    if len(shown) < len(lines):
        yield f"  {len(lines) - len(shown):,} lines of the counterexample are not shown"


def proof_lines(
    result: ProofResult, counterexample: str | None, *, paths: bool = False
) -> Iterator[str]:
    """The summary, and the counterexample or its path."""
    yield from summary_lines(result, paths=paths)
    if counterexample:
        yield f"  counterexample: {counterexample}"
        yield from (f"  it also rests on: {path}" for path in result.other_certificates)
    elif result.certificate:
        if not result:
            yield from certificate_lines(result.certificate)
        yield "  -o DIR saves the counterexample"
