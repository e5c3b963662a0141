"""What the symbols of the paper's theorems stand for in our code."""

from collections.abc import Iterator, Sequence
from functools import cache

from certcheck import Case, Fact
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.ties import Tie
from certcheck.kernel.model import Runs
from certcheck.logic.reading import Meaning, by_train
from certcheck.paper.classes import (
    ClassBounds,
    Segment,
    class_of,
    external_classes,
    grain_size,
    occupied,
    poorest_segment,
)
from certcheck.paper.optima import finish_of
from certcheck.reductions.three_partition import blocker_parameters, blocker_stations, constants

Symbols = dict[str, Meaning]


def class_symbols(case: Case, c: ClassBounds) -> Symbols:
    """The class's least path length, and one of its external trains."""
    trains = enumerate(case.instance.trains)
    some = next(k for k, train in trains if train.external and class_of(train) == c.number)
    return {"d": 2 ** (c.number - 1), "some": some}


def grain_symbols(case: Case, c: ClassBounds) -> Symbols:
    """Also the grain size in each Π_j, a segment that rules out a smaller one, and J."""
    instance, stations = case.instance, external_classes(case.instance)[c.number]

    @cache
    def grain(j: int) -> int:
        return c.w if j == c.J else grain_size(stations, occupied(instance, j), c.number)

    @cache
    def finer(j: int) -> Segment:
        found = grain(j) > 1 and poorest_segment(stations, occupied(instance, j), grain(j) - 1)
        return found or Segment(0, 0, 0)

    return class_symbols(case, c) | {
        "grain": c.grain or 0,
        "first": finer(0).first,
        "last": finer(0).last,
        "J": c.J,
        "top": instance.last_station.bit_length() - 1,
        "grain_in": grain,
        "first_in": lambda j: finer(j).first,
        "last_in": lambda j: finer(j).last,
    }


def lower_bound(
    case: Case, tie: Tie, c: ClassBounds, ours: int | None, symbols: Symbols, at: Sequence[int] = ()
) -> Iterator[Fact]:
    """The theorem is true of the class's best schedule, and the least F that it allows is ours."""
    if (schedule := best_schedule(case, c.number)) is not None:
        yield from tie.holds(schedule, F=finish_of(case.instance, schedule, c.number), **symbols)
    yield from tie.least("F", ours or 0, at, **symbols)


def blocker_symbols(length: int, tau: int) -> Symbols:
    """HoleBlocker(ℓ, τ), from station 1 on."""
    q, r = divmod(tau, length)
    w = blocker_stations(length, tau) - length
    return {"ell": length, "tau": tau, "blocks": q, "remainder": r, "blocker_trains": w, "head": 1}


def solver_symbols(numbers: Sequence[int], before: int) -> Symbols:
    """Solver(U), on the stations after `before`."""
    k = constants(numbers)
    return {
        "B": k.B,
        "C": sum(numbers) // k.B,
        "alpha": k.alpha,
        "L": k.L,
        "T": k.T,
        "u": by_train([0, *numbers]),
        "before": before,
        "D": before + k.B + k.alpha * sum(numbers),
    }


def reduction_symbols(numbers: Sequence[int]) -> Symbols:
    """Theorem 3's two widgets."""
    blocker = blocker_parameters(constants(numbers))
    return blocker_symbols(*blocker) | solver_symbols(numbers, blocker_stations(*blocker))


def partition(tie: Tie, schedule: Runs, numbers: Sequence[int], symbols: Symbols) -> Iterator[Fact]:
    """The theorem finds triples of sum C in the schedule, and none of another sum."""
    yield from tie.holds(schedule, **symbols)
    more = symbols | {"C": sum(numbers) // constants(numbers).B + 1}
    yield tie.denies("triples of another sum", schedule, (1, 1), **more)
