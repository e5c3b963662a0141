"""Reductions from 3-Partition: the paper's within a size limit, and a user's bare function."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, wraps

from certcheck.kernel.model import Instance
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.reductions import three_partition
from certcheck.reductions.definition import Reduction
from certcheck.reductions.three_partition import Triples

MAX_TRAINS = 200_000

Construction = Callable[[Sequence[int]], tuple[Instance, Fraction]]


class BareConstruction(Reduction):
    """A user's function from 3-Partition. Its `backward` is a guess of ours, and never judged."""


def validate(numbers: Sequence[int]) -> None:
    """Refuse numbers that are no instance of 3-Partition."""
    try:
        three_partition.dimensions(numbers)
    except ValueError as error:
        raise MalformedError(Problem(Rule.THREE_PARTITION, str(error))) from None


def paper_reduction(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
    """Theorem 3's instance, HoleBlocker(2L, 2T + 1) followed by Solver(U), and its target X_U."""
    validate(numbers)
    k = three_partition.constants(numbers)
    length, tau = three_partition.blocker_parameters(k)
    before = three_partition.blocker_stations(length, tau)
    last = before + k.stations
    internal, external = last - k.B - k.L, before - length + 4 * k.B
    if internal + external > MAX_TRAINS:
        why = f"the instance would have {internal + external:,} trains on {last:,} stations"
        raise MalformedError(Problem(Rule.LIMIT, f"{why}; the limit is {MAX_TRAINS:,} trains"))
    return three_partition.construct(numbers)


def from_three_partition(construction: Construction) -> Reduction:
    """The reduction that a bare function stands for. Only the paper's own has the paper's maps."""
    if construction is paper_reduction:
        return replace(three_partition.reduction, construct=paper_reduction)

    @lru_cache(maxsize=1)
    def built(numbers: tuple[int, ...]) -> tuple[Instance, Fraction]:
        validate(numbers)
        return construction(numbers)

    def by_length(numbers: Sequence[int], chains: list[list[str]]) -> Triples | None:
        """A train of path length αu is taken to stand for u."""
        instance, _ = built(tuple(numbers))
        number = {three_partition.constants(numbers).alpha * u: u for u in set(numbers)}
        stands_for = {t.name: number[t.length] for t in instance.trains if t.length in number}
        parts = [sorted(stands_for[n] for n in chain if n in stands_for) for chain in chains]
        if sorted(u for part in parts for u in part) != sorted(numbers):
            return None
        return tuple(sorted(tuple(part) for part in parts if part))

    @wraps(construction)
    def construct(numbers: Sequence[int]) -> tuple[Instance, Fraction]:
        return built(tuple(numbers))

    sources = three_partition.reduction.sources
    return BareConstruction(construct, three_partition.solve, sources, backward=by_length)
