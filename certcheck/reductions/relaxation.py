"""A relaxation that only counts trains across a few cuts of the line, in integer arithmetic.

Every legal schedule within the deadlines gives a solution (docs/trust.md has the argument), so
`unsat` refutes the deadlines. `sat` proves nothing. It reads no names, and no order of trains.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from certcheck.kernel import metrics
from certcheck.kernel.metrics import Target
from certcheck.kernel.model import Instance, Train
from certcheck.z3_memory import answer_of, z3_memory

MAX_COUNTERS = 300_000  # beyond which Z3 needs gigabytes
_RUNS = 2  # the longest full stretches that it cuts at; the paper's line has two
_LONGEST_TIMEOUT = 2**32 - 1  # Z3 keeps its milliseconds in 32 bits


class _Group(NamedTuple):
    """External trains that the relaxation does not tell apart. Region r ends at cut r."""

    enters: int
    leaves: int
    length: int
    latest: int


def _cuts(trains: Sequence[Train]) -> list[int]:
    """Cut c is the link from station c. These are 0 and the ends of the longest occupied runs."""
    occupied = sorted(train.origin for train in trains if not train.external)
    blocks: list[range] = []
    for station in occupied:
        first = blocks.pop().start if blocks and blocks[-1].stop == station else station
        blocks.append(range(first, station + 1))
    longest = sorted(blocks, key=len, reverse=True)[:_RUNS]
    return sorted({0, *(block.stop - 1 for block in longest)})


def query_for(instance: Instance, target: Target) -> str | None:
    """The relaxation for a target, or None if it would be too large."""
    trains = instance.trains
    return query(trains, metrics.deadlines(target, trains), _cuts(trains))


def query(
    trains: Sequence[Train],
    deadlines: Sequence[int],
    cuts: Sequence[int],
    assuming: Callable[[int], str] | None = None,
) -> str | None:
    """The relaxation as SMT-LIB, or None if it would be too large.

    `assuming` takes the last time that is counted, and gives a further constraint on the counters.
    """
    slacks = [max(0, d - train.length) for train, d in zip(trains, deadlines, strict=True)]
    groups = Counter(
        _Group(bisect_left(cuts, t.origin), bisect_left(cuts, t.destination), t.length, slack + 1)
        for t, slack in zip(trains, slacks, strict=True)
        if t.external and t.origin <= cuts[-1]
    )
    horizon = max((group.latest for group in groups), default=1)
    if horizon * (len(cuts) + len(groups)) > MAX_COUNTERS:
        return None
    lines = ["(set-logic QF_LIA)"]
    entered: dict[_Group, list[str]] = {}
    for n, (group, total) in enumerate(sorted(groups.items())):
        counts = ["0", *(f"E{n}_{t}" for t in range(1, group.latest))]
        lines += (f"(declare-const {name} Int)" for name in counts[1:])
        entered[group] = counts + [str(total)] * (horizon + 1 - group.latest)
        lines.append(f"; E{n}_t: entries by time t of {total} trains of length {group.length}")
        lines += (f"(assert (<= {counts[t]} {entered[group][t + 1]}))" for t in range(len(counts)))
    for r, cut in enumerate(cuts):
        lines += _crossings(r, cut, trains, slacks, horizon)
    if assuming:
        lines.append(f"(assert {assuming(horizon)})")
    for r in range(1, len(cuts)):
        lines += _region(r, range(cuts[r - 1] + 1, cuts[r] + 1), trains, entered, horizon)
    return "\n".join([*lines, "(check-sat)", ""])


def _crossings(
    r: int, cut: int, trains: Sequence[Train], slacks: Sequence[int], horizon: int
) -> Iterator[str]:
    """At most one train crosses in a step, and each must have crossed in time to be on time."""
    due = sorted(
        train._replace(destination=cut + 1).length + slack
        for train, slack in zip(trains, slacks, strict=True)
        if train.origin <= cut < train.destination
    )
    yield f"; F{r}_t: trains that have left station {cut} for {cut + 1} by time t"
    for t in range(1, horizon + 1):
        before = f"F{r}_{t - 1}" if t > 1 else "0"
        yield f"(declare-const F{r}_{t} Int)"
        yield f"(assert (<= {before} F{r}_{t} (+ {before} 1)))"
        if forced := bisect_right(due, t):
            yield f"(assert (<= {forced} F{r}_{t}))"


def _region(
    r: int, stations: range, trains: Sequence[Train], entered: dict[_Group, list[str]], horizon: int
) -> Iterator[str]:
    """Trains in, and entries, never outnumber holes, trains out, and trains that may be gone."""
    internal = [train for train in trains if not train.external]
    holes = len(stations) - sum(train.origin in stations for train in internal)
    ending = sorted(train.length for train in internal if train.destination in stations)
    yield f"; stations {stations.start}..{stations[-1]} never overflow"
    for t in range(1, horizon + 1):
        come = [counts[t] for group, counts in entered.items() if group.enters == r]
        gone = [c[t - g.length] for g, c in entered.items() if g.leaves == r and t > g.length]
        room = holes + bisect_left(ending, t)
        left, right = " ".join([f"F{r - 1}_{t}", *come]), " ".join([f"F{r}_{t}", *gone])
        yield f"(assert (<= (+ 0 {left}) (+ {room} {right})))"


def refutes(text: str, milliseconds: int) -> bool | None:
    """True if Z3 finds the query unsatisfiable, False if satisfiable, and None if it gives up."""
    import z3

    engine = z3.SolverFor("QF_LIA")
    engine.set("timeout", min(milliseconds, _LONGEST_TIMEOUT))
    with z3_memory():
        engine.from_string(text)
    answer = answer_of(engine)
    return None if answer == z3.unknown else bool(answer == z3.unsat)
