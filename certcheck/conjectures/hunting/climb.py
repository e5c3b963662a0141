"""One climb of a hunt: draw lines, and vary those that come nearest to a counterexample.

A climb depends only on its number and the statement, so climbs run anywhere, in any order.
"""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from random import Random
from typing import Any, NamedTuple, Protocol, Self

from certcheck.conjectures.effort import GUESS, SECOND, SETTLE, WORK
from certcheck.conjectures.hunting.lines import DrawnLine
from certcheck.conjectures.hunting.networks import DrawnNetwork
from certcheck.conjectures.spaces import Hunt
from certcheck.conjectures.statement import bites
from certcheck.conjectures.trial import Outside, Trial, Trials
from certcheck.kernel.network import Network
from certcheck.models.instances import CaseInstance, size_of

# The longest line of each climb in turn, in twelfths of the hunt's. Short lines are far cheaper.
_TWELFTHS = (4, 12, 6, 3, 12, 8, 5, 12)
_OPENING = Fraction(1, 5)  # the share of a climb's work that goes to fresh instances alone
_EACH_SIZE_SHARE = Fraction(1, 2)  # at most, for its part of one line of every size
_FRESH = 0.2  # the chance of one later on
_SETTLED_SHARE = Fraction(1, 3)  # of the work, for exact answers on lines that show no promise
_APPROACH_SHARE = Fraction(1, 4)  # of the work, for finding a way into a narrow hypothesis
_SHORTENINGS = 40  # tries to shorten a line that seems to fail, before it is settled
_FAR = Fraction(-(10**18))  # the nearness of a trial without any bound
_PATIENCE = 8  # times its budget that a climb may take in processor time, if a conclusion is slow


class Drawn(Protocol):
    """An instance, in a form that is easy to change a little."""

    @property
    def instance(self) -> CaseInstance:
        """The instance itself."""

    @property
    def size(self) -> int:
        """Its N."""

    def varied(self, random: Random, most: int) -> Self:
        """One like it, of a size up to `most`."""

    def shortened(self, random: Random) -> Self:
        """A smaller one like it, or itself."""

    def approached(
        self, random: Random, known: Sequence[Self], allowed: Callable[[Any], bool]
    ) -> Self | None:
        """One like it that is allowed, as those `known` are."""


class _Score(NamedTuple):
    """How near a trial came to failing. `nearness` is at most 0 while the bound holds."""

    bites: bool
    nearness: Fraction
    tie: tuple[int | Fraction, ...]


class _Candidate(NamedTuple):
    score: _Score
    drawn: Drawn


def _processor_seconds() -> float:
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _twelfths(number: int) -> int:
    return _TWELFTHS[number % len(_TWELFTHS)]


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
    """Iterate over it for each trial, and each instance that is outside the hypothesis.

    It tries `starts` first, and varies them like those that it draws. `most` is its longest line.
    """

    def __init__(
        self,
        trials: Trials,
        hunt: Hunt,
        number: int,
        starts: Sequence[CaseInstance] = (),
        most: int | None = None,
    ) -> None:
        self.trials, self.meter, self.hunt = trials, trials.meter, hunt
        self.random = Random(f"{hunt.stations} {hunt.work} {number}")
        self.most = most or max(1, hunt.stations * _twelfths(number) // 12)
        self.relative = number % 3 != 2  # whether a margin is measured against the numbers' size
        self.harder = number % 4 != 3  # whether, of lines equally near, the harder is preferred
        self.aim = number // 2 if number % 2 else None  # one of several bounds, or the nearest
        alike = (each for each in starts if isinstance(each, Network) == bool(hunt.family))
        self.starts = [self._resumed(each) for each in alike if size_of(each) <= self.most]
        self.sizes: list[int] = []  # of the lines that it draws first, from the last
        if number in (longest := [n for n in range(hunt.climbs) if _twelfths(n) == 12]):
            self.sizes = [*islice(_spread(self.most), longest.index(number), None, len(longest))]
            self.sizes.reverse()
        self.opening = 0 if self.starts else _OPENING * hunt.work
        self.best: dict[int, _Candidate] = {}  # by the band of sizes
        self.settling = self.approaching = 0  # work spent on those two
        self.cut_short = False

    def __iter__(self) -> Iterator[Trial | Outside]:
        seen: set[CaseInstance] = set()
        until = _processor_seconds() + _PATIENCE * self.hunt.work / SECOND
        while self.meter.spent < self.hunt.work:
            if _processor_seconds() > until:
                self.cut_short = True
                return
            drawn = self._propose()
            self.meter.spent += WORK.line + WORK.station * drawn.size
            if drawn.instance in seen:
                continue
            seen.add(drawn.instance)
            if (why := self.trials.outside(drawn.instance)) is not None:
                yield Outside(drawn.instance, why)
                inside = self._way_in(drawn)
                if inside is None or inside.instance in seen:
                    continue
                seen.add((drawn := inside).instance)
            yield self._try(drawn)

    def _propose(self) -> Drawn:
        random = self.random
        if self.starts:
            return self.starts.pop()
        if self.sizes and self.meter.spent < _EACH_SIZE_SHARE * self.hunt.work:
            return self._draw(self.sizes.pop())
        if random.random() < _FRESH or not self.best or self.meter.spent < self.opening:
            shortest = random.choice(((self.most + 3) // 4, (self.most + 3) // 4, self.most))
            return self._draw(random.randint(shortest, self.most))
        rivals = random.choices(list(self.best.values()), k=2)
        return max(rivals, key=lambda candidate: candidate.score).drawn.varied(random, self.most)

    def _draw(self, size: int) -> Drawn:
        if self.hunt.family:
            return DrawnNetwork.draw(self.random, size, self.hunt.family)
        return DrawnLine.draw(self.random, size)

    def _resumed(self, instance: CaseInstance) -> Drawn:
        if isinstance(instance, Network):
            return DrawnNetwork(instance)
        return DrawnLine.of(self.random, instance)

    def _way_in(self, goal: Drawn) -> Drawn | None:
        if self.approaching > _APPROACH_SHARE * self.meter.spent:
            return None
        before, known = self.meter.spent, [candidate.drawn for candidate in self.best.values()]
        found = goal.approached(self.random, known, self._inside)
        self.approaching += self.meter.spent - before
        return found

    def _inside(self, instance: CaseInstance) -> bool:
        return self.trials.outside(instance) is None

    def _try(self, drawn: Drawn) -> Trial:
        """Guess first. Pay for exact answers if it comes nearer than any other of its size."""
        band = self.hunt.bands * (drawn.size - 1) // self.most
        known = self.best.get(band)
        trial = self.trials.metered(drawn.instance, GUESS, most=SETTLE)
        if trial.doubtful:
            return self._pursue(drawn)
        if trial.guessed and self._worth_settling(self._score(trial), known):
            before = self.meter.spent
            trial = self.trials.metered(drawn.instance, SETTLE)
            self.settling += self.meter.spent - before
            if trial.guessed:  # it may seem near only because the heuristic does badly on it
                return trial
        score = self._score(trial)
        if (
            trial.failure is None
            and trial.outside is None
            and (known is None or score >= known.score)
        ):
            self.best[band] = _Candidate(score, drawn)
        return trial

    def _worth_settling(self, score: _Score, known: _Candidate | None) -> bool:
        if known is None or score._replace(tie=()) > known.score._replace(tie=()):
            return True
        return self.settling < _SETTLED_SHARE * self.meter.spent

    def _pursue(self, suspect: Drawn) -> Trial:
        """It fails if its guesses are right. A shorter one that does is easier to settle."""
        drawn = suspect
        for _ in range(_SHORTENINGS):
            shorter = drawn.shortened(self.random)
            if shorter != drawn and self._inside(shorter.instance):
                trial = self.trials.metered(shorter.instance, GUESS, most=GUESS)
                if trial.refutes:
                    return trial
                if trial.doubtful:
                    drawn = shorter
        if drawn != suspect and (trial := self.trials.metered(drawn.instance, SETTLE)).refutes:
            return trial
        return self.trials.metered(suspect.instance, SETTLE)

    def _score(self, trial: Trial) -> _Score:
        """An equation or a `Fact` has no margin. Then a climb seeks hard lines, or wanders."""
        bounds = [bound for bound in trial.bounds if bound.relation != "="]
        if self.aim is not None and bounds:
            bounds = [bounds[self.aim % len(bounds)]]
        delay = trial.total_delay if self.harder else 0
        scores = []
        for bound in bounds:
            margin = Fraction(bound.bound - bound.value)
            if bound.relation in (">", ">="):
                margin = -margin
            size = abs(Fraction(bound.value)) + abs(Fraction(bound.bound))
            nearness = -margin / (1 + size) if self.relative else -margin
            scores.append(_Score(bites(bound), nearness, (size, delay)))
        return max(scores, default=_Score(False, _FAR, (0, delay)))
