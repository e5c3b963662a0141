"""Theorem 3's reduction from 3-Partition to max-stretch.

It needs only certcheck's public names. To try a variant, change a copy and run it:

    certcheck reduction --template > mine.py
    certcheck reduction --construction mine.py
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, permutations
from typing import NamedTuple

from certcheck import Instance, Reduction, Train

Numbers = Sequence[int]
Triples = tuple[tuple[int, ...], ...]
Chains = list[tuple[int, list[str]]]


# The source problem (Definition 3), which knows nothing of trains.


def dimensions(numbers: Numbers) -> tuple[int, int]:
    """B, the number of triples, and C, the sum of each. Other numbers are refused."""
    for u in numbers:
        if type(u) is not int or not 0 < u < 10**18:
            raise ValueError("each number must be a positive integer of at most 18 digits")
    if not numbers or len(numbers) % 3:
        raise ValueError(f"the count of numbers is {len(numbers)}, not a positive multiple of 3")
    b = len(numbers) // 3
    c, left = divmod(sum(numbers), b)
    if left:
        raise ValueError(
            f"the sum {sum(numbers)} is not divisible by B = {b}, the count of triples"
        )
    for u in numbers:
        if not 2 * u < c < 4 * u:
            raise ValueError(f"u = {u} is outside C/4 < u < C/2, where C = {c}")
    return b, c


def solve(numbers: Numbers) -> Triples | None:
    """Triples of equal sum, or None if there are none: an exhaustive search over multisets."""
    _, c = dimensions(numbers)
    seen = set()
    todo: list[tuple[tuple[int, ...], Triples]] = [(tuple(sorted(numbers)), ())]
    while todo:
        left, triples = todo.pop()
        if not left:
            return tuple(sorted(triples))
        *others, largest = left
        rest = Counter(others)
        for small in rest:
            middle = c - largest - small
            if small <= middle and Counter([small, middle]) <= rest:
                after = tuple((rest - Counter([small, middle])).elements())
                if after not in seen:
                    seen.add(after)
                    todo.append((after, (*triples, (small, middle, largest))))
    return None


def accepts(numbers: Numbers, triples: Triples) -> bool:
    """Whether the triples use up the numbers, and each adds up to C."""
    _, c = dimensions(numbers)
    used = sorted(u for triple in triples for u in triple)
    return used == sorted(numbers) and all(sum(triple) == c for triple in triples)


# The construction (Section 4).


class Constants(NamedTuple):
    """The constants of Lemma 5."""

    B: int
    alpha: int
    L: int
    T: int
    stations: int
    target: Fraction


def constants(numbers: Numbers) -> Constants:
    """B, α = 4B, L = αC/4, T = α(C + 1) - 3, N_U = 2B + αBC + L and X_U = 1 + T/L."""
    b, c = dimensions(numbers)
    alpha = 4 * b
    length = alpha * c // 4
    time = alpha * (c + 1) - 3
    stations = 2 * b + alpha * b * c + length
    return Constants(b, alpha, length, time, stations, 1 + Fraction(time, length))


def solver(numbers: Numbers, before: int, last: int) -> Iterator[Train]:
    """Lemma 5's Solver(U), on the stations after `before` of a line that ends at `last`."""
    k = constants(numbers)
    station = first = before + k.B + 1
    for n, u in enumerate(numbers, 1):
        yield Train(f"Q{n}", station, station + k.alpha * u - 1, external=True)
        station += k.alpha * u
    for n in range(1, k.B + 1):
        yield Train(f"R{n}", station, station + k.L - 1, external=True)
        station += 1
    yield from (Train(f"I{s}", s, last) for s in range(first, station))


def blocker_stations(length: int, tau: int) -> int:
    """The number of stations of HoleBlocker(ℓ, τ), which is w + ℓ."""
    q, r = divmod(tau, length)
    return (q + 1) * (q * length + 2 * r) // 2 + length


def hole_blocker(length: int, tau: int, last: int) -> Iterator[Train]:
    """Lemma 6's HoleBlocker(ℓ, τ): F_0, …, F_(q-1), E, F_q from station 1, as 0 has no outer."""
    q, station = tau // length, 1
    for b in range(q + 1):
        if b == q:
            station += length  # the block E
        for j in range(tau - b * length, 0, -1):
            yield Train(f"P{b}_{j}", station, station + length - 1, external=True)
            station += 1
    yield from (Train(f"I{s}", s, last) for s in range(1, station))


def blocker_parameters(k: Constants) -> tuple[int, int]:
    """Theorem 3's ℓ = 2L and τ = 2T + 1."""
    return 2 * k.L, 2 * k.T + 1


def construct(numbers: Numbers) -> tuple[Instance, Fraction]:
    """HoleBlocker(ℓ, τ) followed by Solver(U), and the target X_U."""
    k = constants(numbers)
    length, tau = blocker_parameters(k)
    before = blocker_stations(length, tau)
    last = before + k.stations
    trains = [*hole_blocker(length, tau, last), *solver(numbers, before, last)]
    trains.sort(key=lambda train: (train.origin, train.external))
    return Instance(last, tuple(trains)), k.target


# The maps of solutions.


def blocker_chains(length: int, tau: int) -> Chains:
    """Lemma 6, part 1: chain j starts in step j, and has the train P_(b,j) of each block."""
    blocks = range(tau // length + 1)
    return [(j, [f"P{b}_{j}" for b in blocks if j <= tau - b * length]) for j in range(1, tau + 1)]


def solver_chains(numbers: Numbers, triples: Triples) -> Chains:
    """Lemma 5, part 1: chain k starts in step k, and has the trains of triple k, and then R_k."""
    unused: dict[int, list[int]] = {}
    for n, u in enumerate(numbers, 1):
        unused.setdefault(u, []).append(n)
    chains = []
    for k, triple in enumerate(triples, 1):
        members = sorted(unused[u].pop() for u in triple)
        chains.append((k, [*(f"Q{n}" for n in members), f"R{k}"]))
    return chains


def forward(numbers: Numbers, triples: Triples) -> Chains:
    """The chains of both widgets."""
    length, tau = blocker_parameters(constants(numbers))
    return blocker_chains(length, tau) + solver_chains(numbers, triples)


def backward(numbers: Numbers, chains: list[list[str]]) -> Triples:
    """Lemma 5, part 2: the numbers of the trains Q_n, chain by chain."""
    number = {f"Q{n}": u for n, u in enumerate(numbers, 1)}
    parts = (sorted(number[name] for name in chain if name in number) for chain in chains)
    return tuple(sorted(tuple(part) for part in parts if part))


# The sources to try.


def multisets(b: int, largest_sum: int) -> Iterator[tuple[int, ...]]:
    """Every instance with B = b and C up to `largest_sum`."""
    for c in range(1, largest_sum + 1):
        allowed = [u for u in range(1, c) if 2 * u < c < 4 * u]
        yield from (us for us in combinations_with_replacement(allowed, 3 * b) if sum(us) == b * c)


def neighbours(numbers: Numbers) -> Iterator[tuple[int, ...]]:
    """The multisets in which one number has given a unit to another."""
    for giver, taker in permutations(range(len(numbers)), 2):
        changed = list(numbers)
        changed[giver] -= 1
        changed[taker] += 1
        yield tuple(sorted(changed))


def near_misses() -> Iterator[tuple[int, ...]]:
    """One triple, and then pairs one unit apart: a "no" with B = 2 or 3, and a "yes"."""
    yield (3, 3, 4)
    every = [*multisets(2, 20), *multisets(3, 16)]
    unused = {numbers for numbers in every if solve(numbers)}
    for no in (numbers for numbers in every if not solve(numbers)):
        if yes := min(unused.intersection(neighbours(no)), default=None):
            unused.remove(yes)
            yield from (no, yes)


reduction = Reduction(
    construct, solve, near_misses(), forward=forward, backward=backward, accepts=accepts
)
