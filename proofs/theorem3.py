"""Theorem 3. U has a 3-partition exactly if HoleBlocker(2L, 2T + 1) and Solver(U) can meet X_U.

Four broken reductions follow. The same check must catch each of them.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from certcheck import Case, Cases, Fact, Instance, Statement, UndecidedError, paper_reduction
from certcheck.api.reduction import Construction
from certcheck.prover.case import show
from certcheck.reductions.partition import dimensions, multisets, three_partition
from certcheck.reductions.sides import certificate, scheduling_side
from certcheck.reductions.widgets import blocker_stations, constants
from certcheck.reductions.witnesses import read_partition

QUICK = [(3, 3, 4), (3, 3, 3, 3, 4, 4), (4, 4, 4, 4, 5, 5), (4, 4, 4, 4, 4, 6), (4, 4, 4, 6, 6, 6)]
FULL = [u for b, c in {1: 20, 2: 20, 3: 16, 4: 15}.items() for u in multisets(b, c)]


def statement(name: str, construction: Construction) -> Statement:
    def conclusion(case: Case) -> Iterator[Fact]:
        numbers = case.parameter
        instance, target = construction(numbers)
        side = scheduling_side(instance, target, numbers, seconds=300)
        if side.exists is None:
            raise UndecidedError(f"{numbers}: {side.how}")
        show(case, certificate(instance, target, side))
        yield Fact(
            side.exists == bool(three_partition(numbers)), f"the sides agree, where {side.how}"
        )
        if side.schedule:
            sums = {sum(part) for part in read_partition(instance, side.schedule, numbers)}
            yield Fact(sums == {dimensions(numbers)[1]}, "the schedule's chains are a partition")

    def ways(every: Sequence[Sequence[int]]) -> list[Cases]:
        return [
            Cases.of(
                title,
                [u for u in every if bool(three_partition(u)) is yes],
                lambda u: construction(u)[0],
            )
            for title, yes in (
                ("multisets without a partition", False),
                ("multisets with one", True),
            )
        ]

    if construction is paper_reduction:
        return Statement(name, conclusion, quick=ways(QUICK), full=ways(FULL), shrink=False)
    return Statement(
        name, conclusion, quick=ways(QUICK), full=ways(QUICK), shrink=False, expected="fails"
    )


def without(numbers: Sequence[int], dropped: Callable[[str], bool]) -> tuple[Instance, Fraction]:
    instance, target = paper_reduction(numbers)
    return Instance(
        instance.last_station, tuple(t for t in instance.trains if not dropped(t.name))
    ), target


def no_blocker(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    instance, _ = paper_reduction(numbers)
    first = instance.last_station - constants(numbers).stations
    blocker = {train.name for train in instance.trains if train.origin <= first}
    return without(numbers, blocker.__contains__)


def one_train_short(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    """The blocker lacks its last internal train."""
    k = constants(numbers)
    return without(numbers, f"I{blocker_stations(2 * k.L, 2 * k.T + 1)}".__eq__)


def shifted(numbers: Sequence[int], steps: int) -> tuple[Instance, Fraction]:
    """The trains R_k get this many more steps."""
    instance, target = paper_reduction(numbers)
    return instance, target + Fraction(steps, constants(numbers).L)


theorem3 = statement("theorem3", paper_reduction)
open_line = statement("theorem3-no-blocker", no_blocker)
short = statement("theorem3-short-blocker", one_train_short)
loose = statement("theorem3-loose-target", lambda u: shifted(u, constants(u).alpha))
tight = statement("theorem3-tight-target", lambda u: shifted(u, -1))
