"""Turn a solver's "no" into evidence: find, trim and hint. The kernel checks the result."""

import time
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

from certcheck.kernel.clauses import Clause, Encoding
from certcheck.kernel.counting import count
from certcheck.kernel.evidence import Count, Evidence, Proof, Step
from certcheck.kernel.metrics import Target, deadlines
from certcheck.kernel.model import Instance, Train
from certcheck.search import effort
from certcheck.search.counts import find_count
from certcheck.search.trace import refute
from certcheck.search.windows import Refutation


def certify(line: Instance, target: Target, refutation: Refutation) -> Evidence | None:
    """Evidence against the target: a count if one is found, or else a clausal proof."""
    argument = refutation.argument
    trains = line.trains[refutation.trains.start : refutation.trains.stop]
    if argument is None and (found := find_count(trains, deadlines(target, trains))):
        argument = _recount(line, target, found)
    if argument is None and refutation.method == "clauses":
        argument = _smallest_proof(trains, target, refutation.horizon)
    return None if argument is None else Evidence(target, argument)


def _recount(line: Instance, target: Target, found: Count) -> Count | None:
    """The count that a window gave, redone on the whole line as the kernel will do it."""
    entries, holes = count(line.trains, deadlines(target, line.trains), found.region)
    return Count(found.region, entries, holes) if entries > holes else None


def _smallest_proof(trains: Sequence[Train], target: Target, horizon: int) -> Proof | None:
    """Prove it again on the trains that the last proof used, while that drops any."""
    best, started = None, time.monotonic()
    while found := _prove(_Attributed(trains, deadlines(target, trains), horizon)):
        best, used = found
        if not 0 < len(used) < len(trains) or time.monotonic() - started > effort.SHRINKING_SECONDS:
            break
        trains = used
    return best


class _Attributed(Encoding):
    """While the clauses are generated, `owner` is the train whose motion and order they state."""

    owner: int | None = None

    def _motion(self, i: int) -> Iterator[Clause]:
        self.owner = i
        return super()._motion(i)

    def _stations(self) -> Iterator[Clause]:
        self.owner = None
        return super()._stations()


def _prove(encoding: _Attributed) -> tuple[Proof, list[Train]] | None:
    """A trimmed proof with hints, and the trains that it speaks of."""
    premises, authors = zip(*((c, encoding.owner) for c in encoding.clauses()), strict=True)
    if (trace := refute(premises)) is None:
        return None
    given, derived = trace
    if sum(len(lemma.hints) for lemma in derived.values()) > effort.MOST_HINTS:
        return None
    wanted = {frozenset(clause) for clause in given.values()}
    first = {key: n for n, c in enumerate(premises, 1) if (key := frozenset(c)) in wanted}
    numbers = {old: first[frozenset(clause)] for old, clause in given.items()}
    steps = []
    for number, (old, (clause, hints)) in enumerate(sorted(derived.items()), len(premises) + 1):
        steps.append(Step(number, clause, tuple(numbers[hint] for hint in hints)))
        numbers[old] = number
    counts = (sum(abs(x) > 1 for row in table[:-1] for x in row) for table in encoding.tables)
    ends = list(accumulate(counts, initial=2))
    owners = {bisect_right(ends, abs(literal)) - 1 for clause in wanted for literal in clause}
    cited = {authors[n - 1] for n in first.values()} | owners
    names = tuple(train.name for train in encoding.trains)
    used = [t for i, t in enumerate(encoding.trains) if i in cited or not encoding.slacks[i]]
    return Proof(names, encoding.horizon, tuple(steps)), used
