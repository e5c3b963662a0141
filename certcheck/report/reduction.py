"""The result of `reduction` as lines for a person."""

from collections.abc import Iterable, Iterator

from certcheck.report.messages import trusting
from certcheck.results.reduction import ReductionResult


def _sets(parts: Iterable[Iterable[int]]) -> str:
    return " ".join(f"{{{', '.join(map(str, part))}}}" for part in parts)


def reduction_lines(result: ReductionResult) -> Iterator[str]:
    """The two sides, how each was established, and whether they agree."""
    size = f"{result.trains:,} trains on stations 0..{result.stations}"
    yield f"U = {_sets([result.numbers])}: {size}, target max-stretch {result.target}"
    found = f"yes, {_sets(result.partition)}" if result.partition else "no, by exhaustive search"
    yield f"  partition: {found}"
    if result.schedule_exists is None:
        yield f"  schedule:  undecided, {result.how}"
    else:
        said = "yes" if result.schedule_exists else "no"
        yield f"  schedule:  {said}, {result.how} ({trusting(result.by)})"
    if result.read_back:
        yield f"  read back from the schedule's chains: {_sets(result.read_back)}"
    outcomes = {True: "the two sides agree", False: "the two sides DISAGREE", None: "undecided"}
    yield f"  {outcomes[result.agree]}"
