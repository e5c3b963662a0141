"""Minimise a counterexample."""

from collections.abc import Callable, Iterator

from certcheck.kernel.model import IllFormedError, Instance, Train


def minimise(instance: Instance, fails: Callable[[Instance], bool]) -> Instance:
    """An instance that still fails, but not with a train or a station less, or a shorter path."""
    while smaller := next((each for each in _smaller(instance) if fails(each)), None):
        instance = smaller
    return instance


def _smaller(instance: Instance) -> Iterator[Instance]:
    for last, trains in _cuts(instance.last_station, instance.trains):
        try:
            yield Instance(last, tuple(trains))
        except IllFormedError:
            continue


def _cuts(last: int, trains: tuple[Train, ...]) -> Iterator[tuple[int, list[Train]]]:
    size = len(trains)
    while size := size // 2:
        for first in range(0, len(trains), size):
            yield last, [*trains[:first], *trains[first + size :]]
    yield from [(last, [])] * (len(trains) == 1)
    marks = {0, last, *(t.origin for t in trains), *(t.destination for t in trains)}
    for gone in sorted({s for mark in marks for s in (mark, mark - 1) if s >= 0}, reverse=True):
        kept = (
            t._replace(
                origin=t.origin - (t.origin > gone),
                destination=t.destination - (t.destination >= gone),
            )
            for t in trains
            if t.origin != gone
        )
        yield last - 1, [train for train in kept if train.length > 0]
    for n, train in enumerate(trains):
        yield (
            last,
            [*trains[:n], train._replace(destination=train.destination - 1), *trains[n + 1 :]],
        )
