"""The results of `reduction` as lines for a person."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from shlex import quote

from certcheck.messages import trusting
from certcheck.outcomes import Verdict
from certcheck.reductions.results import ReductionResult

_AGREEMENT = {True: "the two sides agree", False: "the two sides DISAGREE", None: "undecided"}


def _sets(parts: object) -> str:
    """Parts of a multiset. A user's `backward` may have returned anything else."""
    if not isinstance(parts, tuple) or not all(isinstance(part, tuple) for part in parts):
        return str(parts)
    return " ".join(f"{{{', '.join(map(str, part))}}}" for part in parts)


def _source(result: ReductionResult) -> str:
    if result.source_problem and result.numbers:
        return f"U = {_sets((result.numbers,))}"
    return f"source {result.source}"


def reduction_lines(result: ReductionResult) -> Iterator[str]:
    """The two sides, how each was established, and whether they agree."""
    if result.trains is None:
        yield f"{_source(result)}: undecided, {result.how}"
        return
    places = f"{result.stations} stations" if result.network else f"stations 0..{result.stations}"
    size = f"{result.trains:,} trains on {places}"
    yield f"{_source(result)}: {size}, target {result.metric} {result.target}"
    shown = _sets if result.source_problem else str
    label = "partition:" if result.source_problem else "solution: "
    if result.partition is not None:
        yield f"  {label} yes, {shown(result.partition)}"
    else:
        yield f"  {label} no{', by exhaustive search' if result.source_problem else ''}"
    if result.schedule_exists is None:
        yield f"  schedule:  undecided, {result.how}"
    else:
        said = "yes" if result.schedule_exists else "no"
        yield f"  schedule:  {said}, {result.how} ({trusting(result.by)})"
    yield from (f"    {line}" for line in result.proof)
    if result.read_back is not None:
        read = "the schedule" if result.network else "the schedule's chains"
        yield f"  read back from {read}: {shown(result.read_back)}"
    yield from (f"  {problem.rule} is WRONG: {problem.message}" for problem in result.problems)
    if result.missed and result.schedule_exists is False:
        yield f"  so forward misses the target: {result.missed}"
    if result.unchecked:
        yield f"  {result.unchecked}"
    yield from (f"  note: {note}" for note in result.notes)
    yield f"  {_outcome(result)}"


def forward_line(result: ReductionResult, path: str | None) -> str:
    """How to look at the schedule of a `forward` that has missed the target."""
    if path is None:
        return "  -o saves the schedule of forward, to draw"
    return f"  to see it: certcheck draw {quote(path)} --metric {result.metric} -o forward.svg"


def _outcome(result: ReductionResult) -> str:
    wrong = " and ".join(problem.rule for problem in result.problems)
    fails = "FAIL" if len(result.problems) > 1 else "FAILS"
    if wrong and result.agree:
        return f"the construction holds, but {wrong} {fails}"
    if wrong and result.agree is None:
        return f"{wrong} {fails}, and the construction is undecided"
    if result.agree and result.unchecked:
        return "the construction holds, but backward is undecided"
    return _AGREEMENT[result.agree]


def brief_line(result: ReductionResult) -> str:
    """One source of a sweep."""
    if result.trains is None:
        return f"{_source(result)}: undecided, {result.how}"
    solvable = "no" if result.partition is None else "yes"
    exists = {True: "yes", False: "no", None: "unknown"}[result.schedule_exists]
    trust = "" if result.by in (None, "kernel") else f" ({trusting(result.by)})"
    return f"{_source(result)}: solution {solvable}, schedule {exists}{trust}: {_outcome(result)}"


def summary_lines(
    results: Sequence[ReductionResult], forward_files: Mapping[str, str | None] | None = None
) -> Iterator[str]:
    """The smallest source that fails, or else that is undecided, in full; and then the counts.

    `forward_files` has, by source, where the schedule of a `forward` that has missed was saved.
    """
    verdicts = Counter(result.verdict for result in results)
    worst = next((v for v in (Verdict.REFUTED, Verdict.UNDECIDED) if verdicts[v]), None)
    smallest = min((r for r in results if r.verdict is worst), key=_size, default=None)
    if smallest is not None:
        *details, outcome = reduction_lines(replace(smallest, notes=()))
        if forward_files and smallest.source in forward_files:
            details.append(forward_line(smallest, forward_files[smallest.source]))
        yield from (*details, outcome)
    notes = dict.fromkeys(note for result in results for note in result.notes)
    yield from (f"note: {note}" for note in notes)
    posed = [result for result in results if result.trains is not None]
    yes = sum(result.partition is not None for result in posed)
    if worst is None and posed and yes in (0, len(posed)):
        which = "every" if yes else "no"
        yield f"note: {which} source has a solution, so one direction is untested"
    counts = {
        "agree": verdicts[Verdict.VERIFIED],
        "DISAGREE": sum(result.agree is False for result in results),
        "with a wrong function": sum(r.agree is not False and bool(r.problems) for r in results),
        "undecided": verdicts[Verdict.UNDECIDED],
    }
    tally = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    sources = "1 source" if len(results) == 1 else f"{len(results):,} sources"
    sides = f"{yes:,} with a solution, {len(posed) - yes:,} without"
    if unknown := len(results) - len(posed):
        sides += f", {unknown:,} not known"
    line = f"{sources} ({sides}): {tally or 'none'}"
    if smallest is not None:
        which = "fails" if worst is Verdict.REFUTED else "is undecided"
        line += f"; the smallest that {which} is {_source(smallest).removeprefix('source ')}"
    yield line


def _size(result: ReductionResult) -> tuple[int, ...]:
    return result.trains or 0, result.stations or 0, len(result.source)
