"""Section 3's lower bounds on the makespan of one class of external trains.

Square roots are compared by squaring. Cost follows the number of trains, not of stations.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import isqrt
from operator import sub
from typing import NamedTuple

from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance, Train
from certcheck.results.bounds import ClassBounds


def class_of(train: Train) -> int:
    """Class i holds the path lengths 2^(i-1) to 2^i - 1."""
    return train.length.bit_length()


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


def occupied(instance: Instance, removed: int = 0) -> list[int]:
    """The stations of the internal trains in Π_j, which lacks those of the classes up to j."""
    return sorted(t.origin for t in instance.trains if not t.external and class_of(t) > removed)


def ceil_sqrt(square: int | Fraction) -> int:
    """The square root, rounded up."""
    whole = -(-square // 1)
    return isqrt(whole - 1) + 1 if whole > 0 else 0


def holes_before(stations: Sequence[int], taken: Sequence[int]) -> list[int]:
    """For each station, the number of holes from station 0 up to, but without, that station."""
    return [station - bisect_left(taken, station) for station in stations]


def poorest_segment(
    stations: Sequence[int], taken: Sequence[int], w: int
) -> tuple[int, int, int] | None:
    """Definition 1: the first station, last station and holes of the segment of size w with the
    fewest holes. None if the only such segment runs off the line, where holes never end."""
    before = holes_before(stations, taken)
    if not (holes := list(map(sub, before[w:], before))):
        return None
    start = holes.index(min(holes))
    return stations[start], stations[start + w] - 1, holes[start]


def grain_size(before: Sequence[int], i: int) -> int:
    """Definition 2: the least w for which each segment of size w has sqrt(w 2^i) holes or more."""
    start = 0  # of the poorest segment so far, which usually fails again when it is longer
    for w in range(1, len(before)):
        start = min(start, len(before) - 1 - w)
        if (before[start + w] - before[start]) ** 2 >= w << i:
            holes = list(map(sub, before[w:], before))
            start = holes.index(min(holes))
            if holes[start] ** 2 >= w << i:
                return w
    return len(before)


def theorem1(i: int, w: int) -> int:
    """Theorem 1's lower bound for grain size w: max(d, sqrt(w d) / 4) with d = 2^(i-1)."""
    d = 1 << (i - 1)
    return max(d, ceil_sqrt(Fraction(w * d, 16)))


class RegionBound(NamedTuple):
    """A value of Lemma 1, and the stations that give it."""

    bound: int
    first: int
    last: int


def lemma1(stations: Sequence[int], taken: Sequence[int], i: int, *, printed: bool) -> RegionBound:
    """Lemma 1 on its best region: max(d, min(w d / 2h, sqrt(w d))), with d = 2^(i-1).

    The repair takes 1/2 off the root when d = 1. With h = 0 the first term is infinite.
    """
    d = 1 << (i - 1)
    before = holes_before(stations, taken)
    through = holes_before([station + 1 for station in stations], taken)

    def beating(f: int) -> tuple[int, int] | None:
        """A region whose bound exceeds f: it has `fewest` trains or more, and w d > 2 h f."""
        fewest = f * f // d + 1 if printed or d > 1 else f * f + f + 1
        best, start = None, 0
        for last in range(fewest - 1, len(stations)):
            first = last - fewest + 1
            if best is None or 2 * f * before[first] - d * first >= best:
                best, start = 2 * f * before[first] - d * first, first
            if best + d * (last + 1) > 2 * f * through[last]:
                return stations[start], stations[last]
        return None

    found, high, stride = RegionBound(d, stations[0], stations[0]), None, 1
    while high is None or found.bound < high:
        f = found.bound + stride - 1 if high is None else (found.bound + high) // 2
        if region := beating(f):
            found, stride = RegionBound(f + 1, *region), 2 * stride
        else:
            high = f
    return found


class Grain(NamedTuple):
    """Algorithm 1's output for a class, and Lemma 3's bound."""

    J: int
    w: int
    h: int
    bound: int


def algorithm1(instance: Instance) -> dict[int, Grain]:
    """Algorithm 1 and Lemma 3, for each class that has external trains. A tie takes the least J."""
    classes = external_classes(instance)
    best: dict[int, tuple[int, int, int]] = {}  # 16 M(j)^2, j and w(j)
    for j in range(max(1, instance.last_station.bit_length())):
        rivals = [i for i in classes if j == 0 or 4 << 2 * j < best[i][0]]
        taken = occupied(instance, j) if rivals else []
        for i in rivals:
            w = grain_size(holes_before(classes[i], taken), i)
            found = (max(4 << 2 * j, 4 << 2 * i, w << (i - 1)), j, w)
            best[i] = min(best.get(i, found), found)
    return {
        i: Grain(j, w, ceil_sqrt(w << i), ceil_sqrt(Fraction(square, 16)))
        for i, (square, j, w) in best.items()
    }


def class_bounds(instance: Instance) -> tuple[ClassBounds, ...]:
    """All of the above for each class. Lemma 1 and Theorem 1 are None outside their hypothesis."""
    grains, rows = algorithm1(instance), []
    taken = None if through_trains(instance) else occupied(instance)
    for i, stations in external_classes(instance).items():
        j, w, h, bound = grains[i]
        row = ClassBounds(
            i, len(stations), bound, j, w, h, poorest_segment(stations, occupied(instance, j), w)
        )
        if taken is not None:
            repaired, printed = (lemma1(stations, taken, i, printed=p) for p in (False, True))
            grain = grain_size(holes_before(stations, taken), i)
            row = replace(row, lemma1=repaired.bound, region=repaired[1:], grain=grain)
            row = replace(row, lemma1_printed=printed.bound, region_printed=printed[1:])
            row = replace(row, theorem1=theorem1(i, grain))
        rows.append(row)
    return tuple(rows)


def stretch_bound(instance: Instance, makespans: dict[int, int]) -> Fraction:
    """The bound on max-stretch from bounds on classes: one of the class's trains is that late."""
    longest: dict[int, int] = {}
    for train in instance.trains:
        if train.external:
            longest[class_of(train)] = max(longest.get(class_of(train), 0), train.length)
    return max([Fraction(1), *(Fraction(bound, longest[i]) for i, bound in makespans.items())])
