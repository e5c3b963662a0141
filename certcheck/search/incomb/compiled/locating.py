"""Find the windows that are worth a solver's time: those in which annealing fails."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random

import numpy as np

from certcheck.search.incomb import effort
from certcheck.search.incomb.compiled.annealing import Annealed, anneal
from certcheck.search.incomb.compiled.jit import Numbers
from certcheck.search.incomb.compiled.track import LineArrays


class WindowFinder:
    """Asks of a part of the line what a window's clauses ask: can it be on time up to a horizon?

    A train that may wait until after the horizon is left out, as it need never be in the way.
    """

    def __init__(self, arrays: LineArrays, horizon: int, start: dict[int, int], seed: int) -> None:
        self.arrays, self.furthest, self.random = arrays, horizon, Random(seed)
        self.steps = arrays.steps(start)
        self.work = 0

    def aim_at(self, value: Fraction) -> None:
        """Set the deadlines for the questions that follow."""
        arrays = self.arrays
        self.slack = arrays.slacks(value)
        self.horizon = min(self.furthest, int(self.slack[arrays.external].max()) + 1)
        self.track = arrays.track(self.horizon)
        self.matters = ~arrays.external | (self.slack < self.horizon)
        self.steps = np.minimum(self.steps, self.slack + 1)

    def hard_trains(self, work: int) -> list[int]:
        """Trains that annealing cannot put on time, far apart, and the most to blame first."""
        trains = self._trains(range(len(self.slack)))
        if (ended := self._failure(trains, work)) is None:
            return []
        self.steps[trains] = ended.entry
        blame, origin, hard = ended.blame, self.track.origin[trains], list[int]()
        while len(hard) < effort.HARD_TRAINS and blame.max() > 1:
            worst = blame.argmax()
            hard.append(int(trains[worst]))
            blame[abs(origin - origin[worst]) <= effort.WIDEST_RADIUS * self.horizon] = 1
        # The trains that can wait least may hold up a long queue, and never be late themselves.
        waiting = trains[self.track.external[trains]][::-1]
        return [*hard, int(waiting[self.slack[waiting].argmin()])]

    def windows(self, hard: list[int], work: int) -> Iterator[range]:
        """Windows around the hard trains in which annealing fails, the smallest first."""
        origin, radius = self.track.origin, effort.FIRST_RADIUS
        widest = max(effort.WIDEST_RADIUS * self.horizon, effort.LEAST_WIDEST_RADIUS)
        tried = set[range]()
        while radius <= widest:
            radius += radius // 2
            for i in hard:
                ends = np.searchsorted(origin, [origin[i] - radius, origin[i] + radius + 1])
                if (window := range(*ends.tolist())) not in tried and self._fails(window, work):
                    yield self._trimmed(window, work)
                tried.add(window)

    def _trimmed(self, window: range, work: int) -> range:
        for share in effort.TRIMS:
            cut = len(window) // share
            if cut and self._fails(window[cut:], work):
                window = window[cut:]
            if cut and self._fails(window[:-cut], work):
                window = window[:-cut]
        return window

    def _fails(self, window: range, work: int) -> bool:
        work = min(work, effort.window_work(len(window) * self.horizon))
        return self._failure(self._trains(window), work) is not None

    def _trains(self, window: range) -> Numbers:
        return window.start + np.flatnonzero(self.matters[window.start : window.stop])

    def _failure(self, trains: Numbers, work: int) -> Annealed | None:
        if not self.track.external[trains].any():
            return None
        track, slack = self.track.only(trains), self.slack[trains]
        if track.cells > effort.MOST_CELLS:
            return None
        seed, everywhere = self.random.getrandbits(32), range(len(trains))
        ended = anneal(track, slack, self.steps[trains], everywhere, work, seed, effort.COOLING)
        self.work += ended.work
        return ended if (ended.delay > slack).any() else None
