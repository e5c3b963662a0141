"""A line as arrays, and the way back from arrays to a plan."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certcheck.kernel.model import MAX_STEP
from certcheck.search.incomb.compiled.jit import Numbers, Reals
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.plans import Plan
from certcheck.search.objective import Objective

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


class LineArrays:
    """The trains of a line, upstream first, and what the objective makes of their delays."""

    def __init__(self, line: SortedLine) -> None:
        self.line, self.objective = line, line.objective
        self.origin = np.array([train.origin for train in line.trains], np.int64)
        self.length = np.array([train.length for train in line.trains], np.int64)
        self.external = np.array([train.external for train in line.trains], np.bool_)
        self._offset = np.array(self.objective.offsets, np.float64)
        self._scale = np.array(self.objective.scales, np.float64)
        scales, self._scale_number = np.unique(self.objective.scales, return_inverse=True)
        self._by_scale = Objective([0] * len(scales), scales.tolist(), self.objective.least)

    def track(self, horizon: int) -> Track:
        """The line, for schedules in which no train waits after the horizon."""
        return _laid(self.origin, self.length, self.external, horizon)

    def slacks(self, value: Fraction, strict: bool = False) -> Numbers:
        """The delay that a bound on the value allows each train."""
        allowed = np.array(self._by_scale.deadlines(value, strict), np.float64)
        due = self._offset + allowed[self._scale_number]
        return np.minimum(due - self.length, MAX_STEP).astype(np.int64)

    def costs(self, delay: Numbers) -> Reals:
        """About each train's cost, with these delays."""
        costs: Reals = (self.length + delay - self._offset) / self._scale
        return costs

    def value(self, delay: Numbers) -> Fraction:
        """The cost of the worst train. The search works it out again, with no rounding."""
        worst = int(self.costs(delay).argmax())
        cost = self.objective.cost(worst, int(self.length[worst] + delay[worst]))
        return max(cost, self.objective.least)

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
