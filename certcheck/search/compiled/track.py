"""A line as arrays, and the way back from arrays to a plan."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certcheck.kernel.metrics import Metric, Target, cost, deadline
from certcheck.kernel.model import MAX_STEP, Train
from certcheck.search.compiled.jit import Numbers, Reals
from certcheck.search.dispatch import Plan

NOBODY = -1


class Track(NamedTuple):
    """Trains, upstream first, on a line with no more stations than `horizon` steps can tell."""

    origin: Numbers
    destination: Numbers
    length: Numbers
    external: NDArray[np.bool_]
    horizon: int

    @property
    def width(self) -> int:
        """The stations that a train can reach by the horizon, and an empty one at each end."""
        return int(min(self.origin[-1] + self.horizon, self.destination.max())) + 3

    @property
    def cells(self) -> int:
        """The size of a table by station and time."""
        return self.width * self.horizon

    def only(self, chosen: Numbers) -> "Track":
        """The line with only these trains."""
        return _laid(self.origin[chosen], self.length[chosen], self.external[chosen], self.horizon)


def _laid(origin: Numbers, length: Numbers, external: NDArray[np.bool_], horizon: int) -> Track:
    """Shorten each stretch without origins that no train can cross by the horizon."""
    gaps = np.diff(origin, prepend=origin[0] - 1)
    origin = np.cumsum(np.minimum(gaps, horizon + 2))
    return Track(origin, origin + length - external, length, external, horizon)


class Fleet:
    """The trains of a line, upstream first, and what a metric makes of their delays."""

    def __init__(self, trains: Sequence[Train], metric: Metric) -> None:
        self.metric = metric
        self.origin = np.array([train.origin for train in trains], np.int64)
        self.length = np.array([train.length for train in trains], np.int64)
        self.external = np.array([train.external for train in trains], np.bool_)
        self._lengths, self._length_rank = np.unique(self.length, return_inverse=True)

    def track(self, horizon: int) -> Track:
        """The line, for schedules in which no train waits after the horizon."""
        return _laid(self.origin, self.length, self.external, horizon)

    def slacks(self, target: Target) -> Numbers:
        """The delay that the target allows each train."""
        each = [min(deadline(target, n) - n, MAX_STEP) for n in self._lengths.tolist()]
        return np.array(each, np.int64)[self._length_rank]

    def costs(self, delay: Numbers) -> Reals:
        """About each train's cost, with these delays."""
        if self.metric is Metric.MAX_STRETCH:
            return 1 + delay / self.length
        return (delay + self.length if self.metric is Metric.MAKESPAN else delay).astype(np.float64)

    def value(self, delay: Numbers) -> Fraction:
        """The cost of the worst train. The search works it out again, with no rounding."""
        worst = self.costs(delay).argmax()
        return cost(self.metric, int(self.length[worst]), int(self.length[worst] + delay[worst]))

    def steps(self, entries: Mapping[int, int]) -> Numbers:
        """Entry steps as an array, with 0 for internal trains."""
        steps = np.zeros_like(self.length)
        steps[list(entries)] = list(entries.values())
        return steps

    def entries(self, steps: Numbers) -> dict[int, int]:
        """Entry steps by the positions of the external trains."""
        externals = np.flatnonzero(self.external)
        return dict(zip(externals.tolist(), steps[externals].tolist(), strict=True))

    def plan(self, steps: Numbers, delay: Numbers, stops: int) -> Plan:
        """The plan with these entry steps and delays."""
        return Plan(self.entries(steps), (self.length + delay).tolist(), stops)
