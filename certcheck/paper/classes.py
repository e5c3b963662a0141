"""Section 3's lower bounds on the makespan of one class of external trains.

Square roots are compared by squaring. Cost follows the number of trains, not of stations.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, isqrt
from operator import sub
from typing import NamedTuple

from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance, Train


@dataclass(frozen=True)
class ClassBounds:
    """Section 3's quantities for one class. Bounds are on its makespan, rounded up.

    `segment` is the first station, last station and holes of the poorest segment of size `w`.
    """

    number: int
    trains: int
    lemma3: int
    J: int
    w: int
    h: int
    segment: tuple[int, int, int] | None
    lemma1: int | None = None
    region: tuple[int, int] | None = None
    lemma1_printed: int | None = None
    region_printed: tuple[int, int] | None = None
    grain: int | None = None
    theorem1: int | None = None
    optimum: int | None = None


def class_of(train: Train) -> int:
    """Class i holds the path lengths 2^(i-1) to 2^i - 1."""
    return train.length.bit_length()


def shortest_path(i: int) -> int:
    """The paper's d: the least path length in class i."""
    d: int = 2 ** (i - 1)
    return d


def external_classes(instance: Instance) -> dict[int, list[int]]:
    """The classes that have external trains, lowest first, with those trains' stations in order."""
    stations: dict[int, list[int]] = {}
    for train in instance.trains:
        if train.external:
            stations.setdefault(class_of(train), []).append(train.origin)
    return {i: sorted(stations[i]) for i in sorted(stations)}


def through_trains(instance: Instance) -> str | None:
    """The train that breaks "all internal trains go to the last station", if one does."""
    last = instance.last_station
    for train in instance.trains:
        if not train.external and train.destination != last:
            name, end = quoted(train.name), train.destination
            return f"internal train {name} ends at station {end}, not at the last, {last}"
    return None


def occupied(instance: Instance, j: int) -> list[int]:
    """The stations of the internal trains in Π_j, which lacks those of the classes up to j."""
    return sorted(t.origin for t in instance.trains if not t.external and class_of(t) > j)


def ceil_sqrt(square: int | Fraction) -> int:
    """The square root of a positive number, rounded up."""
    return isqrt(ceil(square) - 1) + 1


def holes_before(stations: Sequence[int], taken: Sequence[int]) -> list[int]:
    """For each station, the number of holes from station 0 up to, but without, that station."""
    return [station - bisect_left(taken, station) for station in stations]


def _segment_holes(before: Sequence[int], w: int) -> list[int]:
    """The holes of each segment of size w that ends on the line, upstream first."""
    return list(map(sub, before[w:], before))


class Segment(NamedTuple):
    """Stations `first` to `last`, of which `holes` are empty."""

    first: int
    last: int
    holes: int


def poorest_segment(stations: Sequence[int], taken: Sequence[int], w: int) -> Segment | None:
    """Definition 1: the segment of size w with the fewest holes.

    None if the only such segment runs off the line, where holes never end.
    """
    holes = _segment_holes(holes_before(stations, taken), w)
    if not holes:
        return None
    start = holes.index(min(holes))
    return Segment(stations[start], stations[start + w] - 1, holes[start])


def grain_size(stations: Sequence[int], taken: Sequence[int], i: int) -> int:
    """Definition 2: the least w for which each segment of size w has sqrt(w 2^i) holes or more."""
    before = holes_before(stations, taken)
    poorest = 0  # where the poorest segment so far starts. Trying it first saves most scans.
    for w in range(1, len(stations)):
        poorest = min(poorest, len(stations) - 1 - w)
        if (before[poorest + w] - before[poorest]) ** 2 < w * 2**i:
            continue
        holes = _segment_holes(before, w)
        if min(holes) ** 2 >= w * 2**i:
            return w
        poorest = holes.index(min(holes))
    return len(stations)


def theorem1(i: int, w: int) -> int:
    """Theorem 1's lower bound for grain size w: max(d, sqrt(w d) / 4)."""
    d = shortest_path(i)
    return max(d, ceil_sqrt(Fraction(w * d, 4**2)))


class RegionBound(NamedTuple):
    """A value of Lemma 1, and the first and last station of a region that gives it."""

    bound: int
    region: tuple[int, int]


def lemma1(stations: Sequence[int], taken: Sequence[int], i: int, *, printed: bool) -> RegionBound:
    """Lemma 1 on its best region: max(d, min(w d / 2h, sqrt(w d))).

    The repair takes 1/2 off the root when d = 1. With h = 0 the first term is infinite.
    """
    d = shortest_path(i)
    before = holes_before(stations, taken)
    through = holes_before([station + 1 for station in stations], taken)
    repair = Fraction(1, 2) if d == 1 and not printed else 0

    def region_beyond(f: int) -> tuple[int, int] | None:
        """A region in which sqrt(w d) - repair > f, and w d - 2 h f > 0.

        From train a to train b, w = b + 1 - a and h = through[b] - before[a]. So w d - 2 h f is a
        part that depends on a, plus one that depends on b.
        """
        fewest = (f + repair) ** 2 // d + 1
        part = [2 * f * holes - d * a for a, holes in enumerate(before)]
        best = 0
        for a, b in enumerate(range(fewest - 1, len(stations))):
            if part[a] >= part[best]:
                best = a
            if part[best] + d * (b + 1) - 2 * f * through[b] > 0:
                return stations[best], stations[b]
        return None

    found = RegionBound(d, (stations[0], stations[0]))
    at_most = ceil_sqrt(len(stations) * d)
    while found.bound < at_most:
        middle = (found.bound + at_most) // 2
        if region := region_beyond(middle):
            found = RegionBound(middle + 1, region)
        else:
            at_most = middle
    return found


class Grain(NamedTuple):
    """Algorithm 1's output for a class, and Lemma 3's bound: M(J), rounded up."""

    J: int
    w: int
    h: int
    bound: int


def _sixteen_m_squared(i: int, j: int, w: int) -> int:
    """(4 M(j))^2, a whole number, for Algorithm 1's M(j) = max(2^(j-1), d, sqrt(w(j) d) / 4)."""
    d = shortest_path(i)
    return max(4 << 2 * j, 16 * d * d, w * d)


def algorithm1(instance: Instance) -> dict[int, Grain]:
    """Algorithm 1 and Lemma 3, for each class that has external trains. A tie takes the least J."""
    taken: dict[int, list[int]] = {}
    grains = {}
    for i, stations in external_classes(instance).items():
        least = None
        for j in range(instance.last_station.bit_length()):  # 0 to log N
            if least is not None and _sixteen_m_squared(i, j, w=1) >= least:
                break  # no grain size could make this M(j) less, or a later one
            if j not in taken:
                taken[j] = occupied(instance, j)
            w = grain_size(stations, taken[j], i)
            square = _sixteen_m_squared(i, j, w)
            if least is None or square < least:
                least = square
                bound = (ceil_sqrt(square) + 3) // 4
                grains[i] = Grain(J=j, w=w, h=ceil_sqrt(w * 2**i), bound=bound)
    return grains


def class_bounds(instance: Instance) -> tuple[ClassBounds, ...]:
    """All of the above for each class. Lemma 1 and Theorem 1 are None outside their hypothesis."""
    grains, taken = algorithm1(instance), occupied(instance, 0)
    all_go_through = through_trains(instance) is None
    rows = []
    for i, stations in external_classes(instance).items():
        grain = grains[i]
        segment = poorest_segment(stations, occupied(instance, grain.J), grain.w)
        row = ClassBounds(i, len(stations), grain.bound, grain.J, grain.w, grain.h, segment)
        if all_go_through:
            repaired = lemma1(stations, taken, i, printed=False)
            printed = lemma1(stations, taken, i, printed=True)
            w = grain_size(stations, taken, i)
            row = replace(
                row,
                lemma1=repaired.bound,
                region=repaired.region,
                lemma1_printed=printed.bound,
                region_printed=printed.region,
                grain=w,
                theorem1=theorem1(i, w),
            )
        rows.append(row)
    return tuple(rows)


def stretch_bound(instance: Instance, makespans: dict[int, int]) -> Fraction:
    """The bound on max-stretch from bounds on classes: one of the class's trains is that late."""
    bound = Fraction(1)
    for i, makespan in makespans.items():
        longest = max(t.length for t in instance.trains if t.external and class_of(t) == i)
        bound = max(bound, Fraction(makespan, longest))
    return bound
