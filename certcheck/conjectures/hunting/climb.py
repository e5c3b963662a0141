"""One climb of a hunt: draw lines, and vary those that come nearest to a counterexample.

A climb depends only on its number and the statement, so climbs run anywhere, in any order.
"""

import os
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from random import Random
from typing import NamedTuple

from certcheck.conjectures.hunting.distributions import (
    Distribution,
    draw_distribution,
    vary_distribution,
)
from certcheck.conjectures.hunting.layouts import (
    Layout,
    StationTrains,
    approach,
    instance_of,
    shortened,
    vary_layout,
)
from certcheck.conjectures.oracles.effort import GUESS, SECOND, SETTLE, WORK
from certcheck.conjectures.spaces import Hunt
from certcheck.conjectures.statement import bites
from certcheck.conjectures.trial import Outside, Trial, Trials
from certcheck.kernel.model import Instance

# The longest line of each climb in turn, in twelfths of the hunt's. Short lines are far cheaper.
_TWELFTHS = (4, 12, 6, 3, 12, 8, 5, 12)
_BANDS = 4  # of sizes, each with its own best line, since tiny lines are often tight by chance
_OPENING = Fraction(1, 5)  # the share of a climb's work that goes to fresh distributions alone
_EACH_SIZE_SHARE = Fraction(1, 2)  # at most, for its part of one line of every size
_MOVES = (
    "draw",
    "draw",
    "distribution",
    "distribution",
    "distribution",
    "line",
    "line",
    "line",
    "line",
    "line",
)
_SETTLED_SHARE = Fraction(1, 3)  # of the work, for exact answers on lines that show no promise
_APPROACH_SHARE = Fraction(1, 4)  # of the work, for finding a way into a narrow hypothesis
_SHORTENINGS = 40  # tries to shorten a line that seems to fail, before it is settled
_FAR = Fraction(-(10**18))  # the nearness of a trial without any bound
_PATIENCE = 8  # times its budget that a climb may take in processor time, if a conclusion is slow


class _Score(NamedTuple):
    """How near a trial came to failing. `nearness` is at most 0 while the bound holds."""

    bites: bool
    nearness: Fraction
    tie: tuple[int | Fraction, ...]


class _Candidate(NamedTuple):
    score: _Score
    layout: Layout
    distribution: Distribution


def _processor_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _spread(most: int) -> Iterator[int]:
    """The numbers from 1 to `most`, in an order of which every start covers that range evenly."""
    yield from dict.fromkeys((most, 1))
    gaps = deque([(1, most)])
    while gaps:
        low, high = gaps.popleft()
        if high - low > 1:
            yield (middle := (low + high) // 2)
            gaps += (low, middle), (middle, high)


class Climb:
    """Iterate over it for each trial, and each line that is outside the hypothesis."""

    def __init__(self, trials: Trials, hunt: Hunt, number: int) -> None:
        self.trials, self.meter, self.budget = trials, trials.meter, hunt.work
        self.random = Random(f"{hunt.stations} {hunt.work} {number}")
        self.most = max(1, hunt.stations * _TWELFTHS[number % len(_TWELFTHS)] // 12)
        self.relative = number % 3 != 2  # whether a margin is measured against the numbers' size
        self.strained = number % 4 != 3  # whether, of lines equally near, the harder is preferred
        self.aim = number // 2 if number % 2 else None  # one of several bounds, or the nearest
        self.sizes = list(islice(_spread(hunt.stations), number, None, hunt.climbs))[::-1]
        self.best: dict[int, _Candidate] = {}
        self.settling = self.approaching = 0  # work spent on those two
        self.cut_short = False

    def __iter__(self) -> Iterator[Trial | Outside]:
        seen: set[Instance] = set()
        until = _processor_seconds() + _PATIENCE * self.budget / SECOND
        while self.meter.spent < self.budget:
            if _processor_seconds() > until:
                self.cut_short = True
                return
            distribution, layout = self._propose()
            self.meter.spent += WORK.line + WORK.station * len(layout)
            if (instance := instance_of(layout)) in seen:
                continue
            seen.add(instance)
            if (why := self.trials.outside(instance)) is not None:
                yield Outside(instance, why)
                inside = self._way_in(layout)
                if inside is None or instance_of(inside) in seen:
                    continue
                seen.add(instance_of(layout := inside))
            yield self._try(distribution, layout)

    def _propose(self) -> tuple[Distribution, Layout]:
        random = self.random
        if self.sizes and self.meter.spent < _EACH_SIZE_SHARE * self.budget:
            distribution = draw_distribution(random, self.sizes.pop())
            return distribution, distribution.layout(random)
        move = random.choice(_MOVES)
        if move == "draw" or not self.best or self.meter.spent < _OPENING * self.budget:
            shortest = random.choice(((self.most + 3) // 4, (self.most + 3) // 4, self.most))
            distribution = draw_distribution(random, random.randint(shortest, self.most))
            return distribution, distribution.layout(random)
        rivals = random.choices(list(self.best.values()), k=2)
        parent = max(rivals, key=lambda candidate: candidate.score)
        if move == "distribution":
            distribution = vary_distribution(random, parent.distribution, self.most)
            return distribution, distribution.layout(random)
        layout = parent.layout
        for _ in range(random.choice((1, 1, 2, 3))):
            layout = vary_layout(random, layout, self.most)
        return parent.distribution, layout

    def _way_in(self, goal: Layout) -> Layout | None:
        """A line inside the hypothesis that is like `goal`, from the empty line or a known one."""
        if self.approaching > _APPROACH_SHARE * self.meter.spent:
            return None
        before, found = self.meter.spent, None
        starts: list[Layout] = [(StationTrains(0, 0),) * len(goal)]
        for candidate in self.best.values():  # each made as long as the goal, by its first cell
            missing = max(0, len(goal) - len(candidate.layout))
            starts.append((candidate.layout[:1] * missing + candidate.layout)[-len(goal) :])
        if start := next(filter(self._inside, starts), None):
            found = approach(self.random, start, goal, self._inside)
        self.approaching += self.meter.spent - before
        return found

    def _inside(self, layout: Layout) -> bool:
        return self.trials.outside(instance_of(layout)) is None

    def _try(self, distribution: Distribution, layout: Layout) -> Trial:
        """Guess first. Pay for exact answers if the line comes nearer than any of its size."""
        instance, band = instance_of(layout), _BANDS * (len(layout) - 1) // self.most
        known = self.best.get(band)
        trial = self.trials.metered(instance, GUESS, most=SETTLE)
        if trial.doubtful:
            return self._pursue(layout)
        if trial.guessed and self._worth_settling(self._score(trial), known):
            before = self.meter.spent
            trial = self.trials.metered(instance, SETTLE)
            self.settling += self.meter.spent - before
            if trial.guessed:  # it may seem near only because the heuristic does badly on it
                return trial
        score = self._score(trial)
        better = known is None or score >= known.score
        if trial.failure is None and better and len(layout) <= self.most:
            self.best[band] = _Candidate(score, layout, distribution)
        return trial

    def _worth_settling(self, score: _Score, known: _Candidate | None) -> bool:
        if known is None or score._replace(tie=()) > known.score._replace(tie=()):
            return True
        return self.settling < _SETTLED_SHARE * self.meter.spent

    def _pursue(self, suspect: Layout) -> Trial:
        """A line fails if its guesses are right. A shorter one that does is easier to settle."""
        layout = suspect
        for _ in range(_SHORTENINGS):
            shorter = shortened(self.random, layout)
            if shorter != layout and self._inside(shorter):
                trial = self.trials.metered(instance_of(shorter), GUESS, most=GUESS)
                if trial.refutes:
                    return trial
                if trial.doubtful:
                    layout = shorter
        if (
            layout != suspect
            and (trial := self.trials.metered(instance_of(layout), SETTLE)).refutes
        ):
            return trial
        return self.trials.metered(instance_of(suspect), SETTLE)

    def _score(self, trial: Trial) -> _Score:
        """An equation or a `Fact` has no margin. Then a climb seeks hard lines, or wanders."""
        bounds = [bound for bound in trial.bounds if bound.relation != "="]
        if self.aim is not None and bounds:
            bounds = [bounds[self.aim % len(bounds)]]
        strain = trial.strain if self.strained else 0
        scores = []
        for bound in bounds:
            margin = Fraction(bound.bound - bound.value)
            if bound.relation in (">", ">="):
                margin = -margin
            size = abs(Fraction(bound.value)) + abs(Fraction(bound.bound))
            nearness = -margin / (1 + size) if self.relative else -margin
            scores.append(_Score(bites(bound), nearness, (size, strain)))
        return max(scores, default=_Score(False, _FAR, (0, strain)))
