"""The count at one station: it takes one train a step, and more trains must arrive than that."""

from collections.abc import Sequence

from certcheck.kernel.model import Train


def arriving(
    trains: Sequence[Train], deadlines: Sequence[int], station: int, first: int, last: int
) -> int:
    """The trains that arrive at the station from step `first` to `last`, if all are on time."""
    total = 0
    for train, deadline in zip(trains, deadlines, strict=True):
        earliest = station - train.origin + train.external  # its moves to there, with the entry
        latest = deadline - (train.destination - station)
        if 1 <= earliest <= train.length and first <= earliest and latest <= last:
            total += 1
    return total
