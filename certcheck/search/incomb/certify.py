"""Turn a solver's "no" into evidence: find, trim and hint. The kernel checks the result."""

import time
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from certcheck.kernel.clauses import Clause, Encoding
from certcheck.kernel.counting import count
from certcheck.kernel.evidence import Argument, Count, Proof, Step
from certcheck.kernel.model import Train
from certcheck.search.answers import Budget
from certcheck.search.bisection import HALF, Gap
from certcheck.search.incomb import effort
from certcheck.search.incomb.counts import find_count
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.state import SearchState
from certcheck.search.incomb.trace import refute
from certcheck.search.incomb.windows import Refutation
from certcheck.workers.child import Lost
from certcheck.workers.pool import call


def prove_lower_bound(state: SearchState, budget: Budget) -> None:
    """Find evidence for the lower bound itself or, if that takes too long, for as much as can be.

    A window that refutes one value refutes every lower one, mostly with a far shorter proof.
    """
    budget.progress("writing evidence")
    denominators, share = state.objective.denominators, effort.FIRST_PROOF_SHARE
    goal = min(state.lower, state.worth_refuting().upper)  # what would be proved is below it
    failed = goal
    while goal > state.proved and (left := budget.seconds_left - state.seconds_to_confirm) > 0:
        enough = [refutation for bound, refutation in state.refutations if bound >= goal]
        if not enough:
            return
        easiest = min(enough, key=lambda refutation: not refutation.horizon)
        due = state.line.objective.deadlines(goal, strict=True)
        until = time.monotonic() + left * share
        found = call(budget.runner, until, certify, state.line, due, easiest)
        if found is None or isinstance(found, Lost):
            failed = goal
        else:
            state.prove(goal, found)
        if state.aim is not None:
            return
        between = Gap(state.proved, failed, denominators)
        goal = between.down(HALF) if between.down(HALF) > state.proved else between.top
        share = effort.LATER_PROOF_SHARE


def certify(line: SortedLine, deadlines: list[int], refutation: Refutation) -> Argument | None:
    """Evidence against the deadlines: a count if one is found, or else a clausal proof."""
    window = slice(refutation.trains.start, refutation.trains.stop)
    trains, due = line.trains[window], deadlines[window]
    if found := find_count(trains, due):  # the kernel will count on the whole line
        entries, holes = count(line.trains, deadlines, found.region)
        if entries > holes:
            return Count(found.region, entries, holes)
    if not refutation.horizon:
        return None
    return smallest_proof(dict(zip(trains, due, strict=True)), refutation.horizon)


def smallest_proof(deadlines: dict[Train, int], horizon: int) -> Proof | None:
    """Prove it again on the trains that the last proof used, while that drops any."""
    best, started, trains = None, time.monotonic(), list(deadlines)
    while found := _prove(_Attributed(trains, [deadlines[t] for t in trains], horizon)):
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
        steps.append(Step(number, clause, tuple(map(numbers.__getitem__, hints))))
        numbers[old] = number
    counts = (sum(abs(x) > 1 for row in table[:-1] for x in row) for table in encoding.tables)
    ends = list(accumulate(counts, initial=2))
    owners = {bisect_right(ends, abs(literal)) - 1 for clause in wanted for literal in clause}
    cited = {authors[n - 1] for n in first.values()} | owners
    names = tuple(train.name for train in encoding.trains)
    used = [t for i, t in enumerate(encoding.trains) if i in cited or not encoding.slacks[i]]
    return Proof(names, encoding.horizon, tuple(steps)), used
