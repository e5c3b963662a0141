"""Find the windows that are worth a solver's time: those in which annealing fails."""

from collections.abc import Iterator
from random import Random

import numpy as np

from certcheck.kernel.metrics import Target
from certcheck.search import effort
from certcheck.search.compiled.annealing import Annealed, anneal
from certcheck.search.compiled.jit import Numbers
from certcheck.search.compiled.track import Fleet


class Scout:
    """Asks of a part of the line what a window's clauses ask: can it be on time up to a horizon?

    A train that may wait until after the horizon is left out, as it need never be in the way.
    """

    def __init__(
        self, fleet: Fleet, target: Target, horizon: int, start: dict[int, int], seed: int
    ) -> None:
        self.slack, self.random = fleet.slacks(target), Random(seed)
        self.horizon = min(horizon, int(self.slack[fleet.external].max()) + 1)
        self.track = fleet.track(self.horizon)
        self.matters = ~fleet.external | (self.slack < self.horizon)
        self.steps = np.minimum(fleet.steps(start), self.slack + 1)

    def suspects(self, work: int) -> Iterator[range]:
        """Small windows that annealing cannot put on time, the likeliest first."""
        everything = range(len(self.slack))
        trains = self._trains(everything)
        if (ended := self._failure(trains, work)) is None:
            return
        self.steps[trains] = ended.entry
        tried: list[range] = []
        for n in np.argsort(-ended.blame, kind="stable")[: effort.SUSPECTS].tolist():
            late = int(trains[n])
            if ended.blame[n] > 1 and not any(late in window for window in tried):
                window, fails = self._grown(late, work // effort.WINDOW_WORK_SHARE)
                tried.append(window)
                if fails:
                    yield window
                if len(tried) >= effort.SPOTS:
                    return

    def _grown(self, late: int, work: int) -> tuple[range, bool]:
        """The first window around the train that fails, with its ends trimmed, if one does."""
        origin, radius = self.track.origin, effort.FIRST_RADIUS
        while True:
            ends = np.searchsorted(origin, [origin[late] - radius, origin[late] + radius + 1])
            window = range(*ends.tolist())
            if self._fails(window, work):
                return self._trimmed(window, work), True
            if len(window) == len(origin) or radius > effort.WIDEST_RADIUS * self.horizon:
                return window, False
            radius *= 2

    def _trimmed(self, window: range, work: int) -> range:
        for share in effort.TRIMS:
            cut = len(window) // share
            if cut and self._fails(window[cut:], work):
                window = window[cut:]
            if cut and self._fails(window[:-cut], work):
                window = window[:-cut]
        return window

    def _fails(self, window: range, work: int) -> bool:
        work = min(work, effort.WINDOW_WORK * (len(window) * self.horizon) ** 2)
        return self._failure(self._trains(window), work) is not None

    def _trains(self, window: range) -> Numbers:
        return window.start + np.flatnonzero(self.matters[window.start : window.stop])

    def _failure(self, trains: Numbers, work: int) -> Annealed | None:
        if not self.track.external[trains].any():
            return None
        track, slack = self.track.only(trains), self.slack[trains]
        if track.width * self.horizon > effort.MOST_CELLS:
            return None
        seed, everywhere = self.random.getrandbits(32), range(len(trains))
        ended = anneal(track, slack, self.steps[trains], everywhere, work, seed, effort.COOLING)
        return ended if (ended.delay > slack).any() else None
