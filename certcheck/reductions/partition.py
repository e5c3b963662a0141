"""3-Partition (Definition 3), solved with no knowledge of trains."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from certcheck.results.outcomes import MalformedError, Problem

Triples = tuple[tuple[int, ...], ...]


def dimensions(numbers: Sequence[int]) -> tuple[int, int]:
    """B, the number of triples, and C, the sum of each. Other numbers are refused."""

    def refuse(why: str) -> MalformedError:
        return MalformedError(Problem("3-partition", why))

    for u in numbers:
        if type(u) is not int or not 0 < u < 10**18:
            raise refuse("each number must be a positive integer of at most 18 digits")
    if not numbers or len(numbers) % 3:
        raise refuse(f"the count of numbers is {len(numbers)}, not a positive multiple of 3")
    b = len(numbers) // 3
    c, left = divmod(sum(numbers), b)
    if left:
        raise refuse(f"the sum {sum(numbers)} is not divisible by B = {b}, the number of triples")
    for u in numbers:
        if not 2 * u < c < 4 * u:
            raise refuse(f"u = {u} is outside C/4 < u < C/2, where C = {c}")
    return b, c


def three_partition(numbers: Sequence[int]) -> Triples | None:
    """Triples of equal sum, or None if there are none: an exhaustive search over multisets."""
    _, c = dimensions(numbers)
    seen = set()
    todo: list[tuple[tuple[int, ...], Triples]] = [(tuple(sorted(numbers)), ())]
    while todo:
        left, triples = todo.pop()
        if not left:
            return tuple(sorted(triples))
        rest = Counter(left[:-1])
        for small in rest:
            pair = (small, c - left[-1] - small)
            if small <= pair[1] and Counter(pair) <= rest:
                after = tuple((rest - Counter(pair)).elements())
                if after not in seen:
                    seen.add(after)
                    todo.append((after, (*triples, (*pair, left[-1]))))
    return None


def multisets(b: int, largest_sum: int) -> Iterator[tuple[int, ...]]:
    """Every instance with B = b and C up to `largest_sum`."""
    for c in range(1, largest_sum + 1):
        allowed = [u for u in range(1, c) if 2 * u < c < 4 * u]
        yield from (us for us in combinations_with_replacement(allowed, 3 * b) if sum(us) == b * c)
