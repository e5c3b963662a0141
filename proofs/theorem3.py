"""Theorem 3. U has a 3-partition exactly if HoleBlocker(2L, 2T + 1) and Solver(U) can meet X_U.

Four broken reductions follow. The same check must catch each of them.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from _ties import (
    enters_as_proved,
    is_built,
    partition,
    reduction_symbols,
    triple_symbols,
    within_stretch,
)

from certcheck import Case, Cases, Fact, Instance, Statement, Train, UndecidedError, paper_reduction
from certcheck.conjectures.case import show
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie
from certcheck.kernel.metrics import Metric, Target
from certcheck.reductions.constructions import Construction
from certcheck.reductions.maps import chains_of, schedule_of
from certcheck.reductions.relaxation import query_for, refutes
from certcheck.reductions.sides import certificate, scheduling_side
from certcheck.reductions.three_partition import (
    accepts,
    backward,
    constants,
    forward,
    multisets,
    solve,
    solver_chains,
)
from certcheck.search.answers import Feasible, Unknown

QUICK = [(3, 3, 4), (3, 3, 3, 3, 4, 4), (4, 4, 4, 4, 5, 5), (4, 4, 4, 4, 4, 6), (4, 4, 4, 6, 6, 6)]
FULL = [u for b, c in {1: 20, 2: 20, 3: 16, 4: 15}.items() for u in multisets(b, c)]
SECONDS = 300
SHORT = 120  # stations, up to which the proof's whole schedule is worked out


def sides_agree(case: Case, construction: Construction) -> Iterator[Fact]:
    """The scheduling side is settled from the instance and the target alone."""
    numbers = case.parameter
    instance, value = construction(numbers)
    target, solvable = Target(Metric.MAX_STRETCH, value), solve(numbers) is not None
    side = scheduling_side(instance, target, time.monotonic() + SECONDS, solvable)
    if isinstance(side.answer, Unknown):
        raise UndecidedError(f"{numbers}: {side.how}")
    show(case, certificate(instance, target, side.answer))
    yield Fact(side.exists == solvable, f"the sides agree, where {side.how}")
    if isinstance(side.answer, Feasible):
        triples = backward(numbers, chains_of(instance, side.answer.schedule))
        yield Fact(accepts(numbers, triples), "the schedule's chains are a partition")


def theorem(case: Case) -> Iterator[Fact]:
    """Each answer is had twice: "yes" by the paper's chains too, and "no" by the relaxation too."""
    yield from sides_agree(case, paper_reduction)
    numbers, instance = case.parameter, case.instance
    target = Target(Metric.MAX_STRETCH, constants(numbers).target)
    if triples := solve(numbers):
        value = case.value(schedule_of(instance, forward(numbers, triples)))
        yield Fact(value <= target.value, "the paper's chains meet X_U")
    elif not ((query := query_for(instance, target)) and refutes(query, 1000 * SECONDS)):
        raise UndecidedError(f"{numbers}: the relaxation does not confirm the weights")


def read_back(case: Case, tie: Tie) -> Iterator[Fact]:
    numbers = case.parameter
    symbols = reduction_symbols(numbers)
    yield from tie.describes(**symbols)
    if triples := solve(numbers):
        schedule = schedule_of(case.instance, forward(numbers, triples))
        yield from partition(tie, schedule, numbers, symbols)


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    numbers = case.parameter
    if triples := solve(numbers):
        schedule = schedule_of(case.instance, forward(numbers, triples))
        symbols = reduction_symbols(numbers) | triple_symbols(solver_chains(numbers, triples))
        yield from tie.holds(schedule, **symbols)
        yield from within_stretch(tie, constants(numbers).target, symbols)
        yield from enters_as_proved(tie, schedule, symbols)
        if case.instance.last_station <= SHORT:
            yield is_built(tie, [schedule], symbols)


def ways(every: Sequence[Sequence[int]], construction: Construction) -> list[Cases]:
    def instance(numbers: Sequence[int]) -> Instance:
        line, _ = construction(numbers)
        return line

    return [
        Cases.of("multisets without a partition", [u for u in every if not solve(u)], instance),
        Cases.of("multisets with one", [u for u in every if solve(u)], instance),
    ]


def broken(name: str, construction: Construction, attempt: str | None = None) -> Statement:
    """`attempt` names the function that tries to prove it."""
    cases, conclusion = ways(QUICK, construction), partial(sides_agree, construction=construction)
    return Statement(
        name,
        attempted(conclusion, attempt) if attempt else conclusion,
        quick=cases,
        full=cases,
        shrink=False,
        expected="fails",
    )


def without(
    numbers: Sequence[int], dropped: Callable[[Train, int], bool]
) -> tuple[Instance, Fraction]:
    """`dropped` takes a train and the blocker's last station."""
    instance, target = paper_reduction(numbers)
    end = instance.last_station - constants(numbers).stations
    kept = tuple(train for train in instance.trains if not dropped(train, end))
    return Instance(instance.last_station, kept), target


def no_blocker(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    return without(numbers, lambda train, end: train.origin <= end)


def one_train_short(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    """The blocker lacks its last internal train."""
    return without(numbers, lambda train, end: train.origin == end and not train.external)


def shifted(numbers: Sequence[int], steps: int) -> tuple[Instance, Fraction]:
    """The trains R_k get this many more steps."""
    instance, target = paper_reduction(numbers)
    return instance, target + Fraction(steps, constants(numbers).L)


if_so = Part("if U has a partition, a schedule meets X_U", "theorem3_chains.theorem", scheduled)
only_if = Part("if a schedule meets X_U, then U has a partition", "theorem3.theorem", read_back)
theorem3 = Statement(
    "theorem3",
    Proved(theorem, if_so, only_if),
    quick=ways([*QUICK, (1, 1, 1)], paper_reduction),
    full=ways(FULL, paper_reduction),
    shrink=False,
)
open_line = broken("theorem3-no-blocker", no_blocker, "theorem3.no_blocker")
short = broken("theorem3-short-blocker", one_train_short, "theorem3.short_blocker")
loose = broken(
    "theorem3-loose-target", lambda u: shifted(u, constants(u).alpha), "theorem3.loose_target"
)
tight = broken("theorem3-tight-target", lambda u: shifted(u, -1))
