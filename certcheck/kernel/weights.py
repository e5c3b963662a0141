"""The weights argument: the external trains weigh more than all the holes can collect.

φ(s, t) is the most weight that one hole can collect if it is first usable at station s in step t.
A train that enters in step t gives the hole back past its destination, its path length later.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from certcheck.kernel.model import Train

MAX_STAIRS, MAX_STAIRS_IN_ALL = 1_000, 4_000_000


class Stair(NamedTuple):
    """A hole that is there by step `latest` can collect `weight`."""

    latest: int
    weight: int


class Potential(NamedTuple):
    """φ: stairs for each weighted train's station, the latest first, and none past the last."""

    origins: list[int]
    staircases: list[list[Stair]]

    def staircase(self, station: int) -> list[Stair]:
        """φ(station, ·), which is that of the next station with a weighted train."""
        return self.staircases[bisect_left(self.origins, station)]

    def at(self, station: int, step: int) -> int:
        """φ(station, step)."""
        stairs = self.staircase(station)
        in_time = bisect_left(stairs, True, key=lambda stair: stair.latest < step)
        return stairs[in_time - 1].weight if in_time else 0


def potential(
    trains: Sequence[Train], deadlines: Sequence[int], weights: Sequence[int]
) -> Potential | None:
    """φ for the external trains of positive weight, or None past the limits on its stairs."""
    weighted = sorted(
        (train.origin, train, deadline, weight)
        for train, deadline, weight in zip(trains, deadlines, weights, strict=True)
        if train.external and weight > 0
    )
    phi = Potential([origin for origin, *_ in weighted], [[]] * (len(weighted) + 1))
    for n, (_, train, deadline, weight) in reversed(list(enumerate(weighted))):
        last_entry = deadline - train.length + 1
        offers = [*phi.staircases[n + 1], (last_entry, weight)]
        for latest, more in phi.staircase(train.destination + 1):
            offers.append((min(last_entry, latest - train.length), weight + more))
        phi.staircases[n] = _best(offers)
        if len(phi.staircases[n]) > min(MAX_STAIRS, MAX_STAIRS_IN_ALL // len(weighted)):
            return None
    return phi


def _best(offers: list[tuple[int, int]]) -> list[Stair]:
    """The offers that some step can take, but for those that a later and heavier one beats."""
    stairs, heaviest = [], 0
    for latest, weight in sorted(offers, reverse=True):
        if latest >= 1 and weight > heaviest:
            stairs.append(Stair(latest, weight))
            heaviest = weight
    return stairs


def collectable(trains: Sequence[Train], phi: Potential) -> int:
    """The sum of φ over all holes, on the line from the first station with a weighted train."""
    total, lighter = 0, 0
    for latest, weight in phi.staircases[0]:  # one hole comes from upstream in each step
        total += latest * (weight - lighter)
        lighter = weight
    for before, origin in pairwise(phi.origins):
        total += (origin - before) * phi.at(origin, 1)  # as if each station began empty
    for train in trains:
        if not train.external and phi.origins and train.origin >= phi.origins[0]:
            total += phi.at(train.destination + 1, train.length + 1)  # its hole comes at its exit
            total -= phi.at(train.origin + 1, 1)
    return total
