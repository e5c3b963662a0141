"""Section 4's construction: Solver(U), HoleBlocker(ℓ, τ) and the instance of Theorem 3."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.model import Instance, Train
from certcheck.reductions.partition import dimensions
from certcheck.results.outcomes import MalformedError, Problem

MAX_TRAINS = 200_000


class Constants(NamedTuple):
    """The constants of Lemma 5."""

    B: int
    alpha: int
    L: int
    T: int
    stations: int
    target: Fraction


def constants(numbers: Sequence[int]) -> Constants:
    """B, α = 4B, L = αC/4, T = α(C + 1) - 3, N_U = 2B + αBC + L and X_U = 1 + T/L."""
    b, c = dimensions(numbers)
    alpha, length, time = 4 * b, b * c, 4 * b * (c + 1) - 3
    return Constants(
        b, alpha, length, time, 2 * b + alpha * b * c + length, 1 + Fraction(time, length)
    )


def solver(numbers: Sequence[int], before: int, last: int) -> Iterator[Train]:
    """Lemma 5's Solver(U), on the stations after `before` of a line that ends at `last`."""
    b, alpha, length, *_ = constants(numbers)
    station = first = before + b + 1
    for n, u in enumerate(numbers, 1):
        yield Train(f"Q{n}", station, station + alpha * u - 1, external=True)
        station += alpha * u
    for k in range(b):
        yield Train(f"R{k + 1}", station + k, station + k + length - 1, external=True)
    yield from (Train(f"I{s}", s, last) for s in range(first, station + b))


def blocker_stations(length: int, tau: int) -> int:
    """The number of stations of HoleBlocker(ℓ, τ), which is w + ℓ."""
    q, r = divmod(tau, length)
    return (q + 1) * (q * length + 2 * r) // 2 + length


def hole_blocker(length: int, tau: int, last: int) -> Iterator[Train]:
    """Lemma 6's HoleBlocker(ℓ, τ): F_0, …, F_(q-1), E, F_q from station 1, as 0 has no outer."""
    q, station = tau // length, 1
    for b in range(q + 1):
        station += length * (b == q)
        for j in range(tau - b * length, 0, -1):
            yield Train(f"P{b}_{j}", station, station + length - 1, external=True)
            station += 1
    yield from (Train(f"I{s}", s, last) for s in range(1, station))


def paper_reduction(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    """Theorem 3's instance, HoleBlocker(2L, 2T + 1) followed by Solver(U), and its target X_U."""
    k = constants(numbers)
    length, tau = 2 * k.L, 2 * k.T + 1
    before = blocker_stations(length, tau)
    last = before + k.stations
    if (count := before - length + last - k.L + 3 * k.B) > MAX_TRAINS:
        why = f"the instance would have {count:,} trains on {last:,} stations"
        raise MalformedError(Problem("limit", f"{why}; the limit is {MAX_TRAINS:,} trains"))
    trains = [*hole_blocker(length, tau, last), *solver(numbers, before, last)]
    return Instance(last, tuple(sorted(trains, key=lambda t: (t.origin, t.external)))), k.target
