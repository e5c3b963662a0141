"""Weights set out as a proof that a person can follow."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import Target, deadlines
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.weights import Potential, Stair, collectable, potential

_MOST_NAMES = 6
_MOST_LENGTHS = 3  # of one weight, that get a line each
_MOST_LINES = 12


def account(instance: Instance, target: Target, weights: Weights) -> Iterator[str]:
    """What the trains weigh and what the holes can collect. The kernel has accepted the weights."""
    trains = instance.trains
    by_name = {train.name: train for train in trains}
    weight = {name: w for w, names in weights.groups for name in names}
    phi = potential(trains, deadlines(target, trains), [weight.get(t.name, 0) for t in trains])
    assert phi is not None
    yield f"the trains weigh {sum(weight.values()):,}:"
    yield from _listed(
        [
            f"{w} on {_described(alike)}"
            for w, names in weights.groups
            for alike in _by_length([by_name[name] for name in names])
        ]
    )
    yield f"the holes can collect {collectable(trains, phi):,}, each by the best chain open to it:"
    yield from _listed([*_from_upstream(phi)])
    yield from _listed([*_on_the_line(trains, phi)])


def _by_length(trains: list[Train]) -> list[list[Train]]:
    lengths = sorted({train.length for train in trains}, reverse=True)
    if len(lengths) > _MOST_LENGTHS:
        return [trains]
    return [[train for train in trains if train.length == length] for length in lengths]


def _described(trains: list[Train]) -> str:
    shortest, longest = min(t.length for t in trains), max(t.length for t in trains)
    length = f"length {shortest}" if shortest == longest else f"lengths {shortest} to {longest}"
    if len(trains) <= _MOST_NAMES:
        return f"{', '.join(train.name for train in trains)} ({length})"
    return f"each of {len(trains):,} trains from {trains[0].name} to {trains[-1].name} ({length})"


def _from_upstream(phi: Potential) -> Iterator[str]:
    for earlier, stair in pairwise([Stair(0, 0), *reversed(phi.staircase(0))]):
        steps = f"{earlier.latest + 1}..{stair.latest}"
        yield f"{stair.weight} for each that comes to station {phi.origins[0]} in a step {steps}"


def _on_the_line(trains: Sequence[Train], phi: Potential) -> Iterator[str]:
    empty, left = Counter[int](), Counter[int]()  # holes, by what they can collect
    for before, origin in pairwise(phi.origins):
        empty[phi.at(origin, 1)] += origin - before
    for train in trains:
        if not train.external and phi.origins and train.origin >= phi.origins[0]:
            empty[phi.at(train.origin + 1, 1)] -= 1
            left[phi.at(train.destination + 1, train.length + 1)] += 1
    for holes, kind in ((empty, "at an empty station"), (left, "that an internal train leaves")):
        for worth in sorted(holes, reverse=True):
            if worth > 0 and holes[worth] > 0:
                yield f"{worth} for each {kind}, {holes[worth]:,} in all"


def _listed(lines: list[str]) -> Iterator[str]:
    yield from (f"  {line}" for line in lines[:_MOST_LINES])
    if len(lines) > _MOST_LINES:
        yield f"  and {len(lines) - _MOST_LINES:,} more such lines"
