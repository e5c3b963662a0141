"""What to try next. Ways to a better schedule and ways to a "no" take turns, by their prices."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from fractions import Fraction

from certcheck.search import effort
from certcheck.search.gap import Gap
from certcheck.search.opening import Shape
from certcheck.search.rounds import Scouted
from certcheck.search.windows import Stuck


class Way(Enum):
    """What a task does."""

    START = auto()
    CHAINS = auto()
    RIVAL = auto()
    TUNE = auto()
    ANNEAL = auto()
    ARRIVALS = auto()
    REGIONS = auto()
    SCOUT = auto()
    WEIGHTS = auto()
    ATTEMPT = auto()
    SIEGE = auto()


_FROM_ABOVE = (Way.START, Way.CHAINS, Way.RIVAL, Way.TUNE, Way.ANNEAL)
_ONCE = (Way.START, Way.CHAINS, Way.RIVAL, Way.ARRIVALS, Way.REGIONS)
COMPILED = (Way.TUNE, Way.ANNEAL, Way.SCOUT)


@dataclass(eq=False)
class Rung:
    """A way at one level of effort, and how it has fared."""

    way: Way
    level: int = 0
    price: float = 1
    failed_at: list[Fraction] = field(default_factory=list)
    spots: list[int] = field(default_factory=list)  # where scouting has found trouble
    tasks: int = 0
    successes: int = 0
    in_vain: int = 0  # tasks since its last success
    closed: bool = False


@dataclass(frozen=True, eq=False)
class Task:
    """One use of a rung. From below, it tries to refute `value`."""

    rung: Rung
    value: Fraction


def _ladder(shape: Shape) -> Iterator[Rung]:
    """The ways to a "no", the cheapest first. Only attempts make the search complete."""
    yield Rung(Way.REGIONS)
    for level in range(effort.TOP_LEVEL + effort.ATTEMPTS_LAG + 1):
        if level <= effort.TOP_SCOUTING:
            yield Rung(Way.SCOUT, level, effort.price(level))
        if level == (effort.REGULAR_WEIGHTS if shape.regular else effort.OTHER_WEIGHTS):
            yield Rung(Way.WEIGHTS, level, effort.WEIGHTS_PRICE)
        if level - effort.ATTEMPTS_LAG > effort.QUICK_LEVEL and shape.bulk <= effort.PYTHON_BULK:
            yield Rung(Way.ATTEMPT, level - effort.ATTEMPTS_LAG, effort.price(level))


class Agenda:
    """The rungs of one search. It reads no clock, so one worker always gets the same tasks."""

    def __init__(self, shape: Shape, has_rival: bool) -> None:
        self.light = shape.bulk <= effort.LIGHT_BULK
        self._start, self._tune, self._anneal = Rung(Way.START), Rung(Way.TUNE), Rung(Way.ANNEAL)
        self._start.closed = self.light or shape.bulk > effort.PYTHON_BULK
        self._chains = Rung(Way.CHAINS, closed=not shape.regular or shape.bulk > effort.CHAIN_BULK)
        self._rival = Rung(Way.RIVAL, closed=not has_rival)
        self._quick_attempt = Rung(Way.ATTEMPT, effort.QUICK_LEVEL)
        self._siege = Rung(Way.SIEGE, effort.TOP_LEVEL)
        self._ladder = [*([] if self.light else [Rung(Way.ARRIVALS)]), *_ladder(shape)]
        self._spent_above = self._spent_below = 0.0
        self._has_plan = self.light
        self._places, self._opening_left = shape.places, 0

    def begin(self) -> None:
        """A new question gets the opening, and the patience, that the first one had."""
        self._opening_left = effort.OPENING_ATTEMPTS if self.light else 0
        self._tune.in_vain = self._anneal.in_vain = 0

    def next(self, gap: Gap, running: Collection[Task], top: int, horizon: int) -> Task | None:
        """A task of a level up to `top`. By step `horizon`, most trains have entered."""
        if self._places * horizon > effort.QUICK_PLACES:
            self._opening_left = 0
        if self._opening_left:
            tried = [*self._quick_attempt.failed_at, *(task.value for task in running)]
            if (value := gap.near_top(tried)) is not None:
                self._opening_left -= 1
                return self._task(self._quick_attempt, value)
            if running:
                return None
            self._opening_left = 0
        if self._is_time_for_siege(gap, running, top):
            return self._task(self._siege, gap.top if gap.aim is None else gap.aim)
        below = next(self._from_below(gap, running, top), None)
        hopeless = below is None and all(task.rung.way in _FROM_ABOVE for task in running)
        above = self._from_above(gap, running, top, horizon, hopeless)
        if above and (below is None or self._spent_above <= self._spent_below):
            self._spent_above += above.price + above.in_vain * effort.SURCHARGE
            return self._task(above, gap.enough)
        if below is None:
            return None
        rung, value = below
        self._spent_below += rung.price
        return self._task(rung, value)

    def _task(self, rung: Rung, value: Fraction) -> Task:
        rung.tasks += 1
        return Task(rung, value)

    def _is_time_for_siege(self, gap: Gap, running: Collection[Task], top: int) -> bool:
        """When schedules have stopped improving, a spare worker tries to show the best optimal.

        Each budget that runs out throws away what its solver has learnt, and a siege has none.
        """
        siege = self._siege
        if siege.level > top or not running or any(task.rung is siege for task in running):
            return False
        stalled = self._anneal.in_vain + self._tune.in_vain >= effort.PATIENCE
        is_new = gap.top not in siege.failed_at and gap.aim not in siege.failed_at
        return stalled and is_new and self._spent_below >= effort.SIEGE_AFTER

    def _from_above(
        self, gap: Gap, running: Collection[Task], top: int, horizon: int, hopeless: bool
    ) -> Rung | None:
        busy = {task.rung for task in running}
        if not self._start.closed and self._start not in busy:
            return self._start
        if not self._tune.closed and not self._tune.tasks:
            return self._tune
        if not self._has_plan and self._tune in busy:
            return None
        if not self._chains.closed and self._chains not in busy:
            return self._chains
        far_apart = self._tune.tasks > 1 and gap.upper > gap.enough * effort.RIVAL_GAP
        if far_apart and not self._rival.closed and self._rival not in busy:
            return self._rival
        main, other = self._anneal, self._tune
        if horizon > effort.SHORT_HORIZON or not self._has_plan:
            main, other = other, main
        if top <= effort.QUICK_LEVEL:
            if main.in_vain >= effort.QUICK_PATIENCE or main.tasks >= effort.QUICK_ROUNDS:
                return None
        elif hopeless and min(main.in_vain + other.in_vain, main.tasks) >= effort.PATIENCE:
            return None
        if other not in busy and (other.in_vain + 1) ** 2 <= main.in_vain:
            main, other = other, main
        return next((rung for rung in (main, other) if not rung.closed), None)

    def _from_below(
        self, gap: Gap, running: Collection[Task], top: int
    ) -> Iterator[tuple[Rung, Fraction]]:
        for rung in self._ladder:
            needs_plan = rung.way not in _ONCE and not self._has_plan
            allowed = rung.level <= top and not rung.closed and not needs_plan
            if allowed and (value := self._value(rung, gap, running)) is not None:
                yield rung, value

    def _value(self, rung: Rung, gap: Gap, running: Collection[Task]) -> Fraction | None:
        """The value that the rung should try next, if there is one."""
        trying = [task.value for task in running if task.rung is rung]
        if rung.way is Way.ATTEMPT:
            return gap.untried([*rung.failed_at, *trying])
        if trying:
            return None
        if rung.way in _ONCE:
            return gap.lower
        wary = rung.way is Way.SCOUT and rung.level > effort.BOLD_SCOUTING
        if wary and not rung.failed_at and gap.is_wide:
            return gap.middle
        is_of_use = rung.successes > 0 or rung.way is Way.SCOUT
        return gap.refutable(min(rung.failed_at, default=None), is_of_use)

    def record(self, task: Task, helped: bool) -> None:
        """Note whether a task that has ended did what it was for."""
        rung = task.rung
        rung.closed |= rung.way in _ONCE
        self._has_plan |= rung.way is Way.TUNE
        if not helped:
            self._opening_left = 0
            rung.in_vain += 1
            rung.failed_at.append(task.value)
            return
        rung.successes, rung.in_vain = rung.successes + 1, 0
        if rung.way in _FROM_ABOVE:
            self._spent_above -= effort.REFUND * rung.price
        elif rung.way is not Way.SCOUT:
            self._spent_below -= effort.REFUND * rung.price

    def scouted(self, task: Task, report: Scouted) -> None:
        """Note what scouting has shown, and charge it for the work that it turned out to be."""
        rung = task.rung
        self._spent_below += report.rounds - rung.price
        rung.spots = report.spots
        if report.within_reach is not None:
            rung.failed_at.append(report.within_reach)
        if isinstance(report.verdict, Stuck):
            rung.failed_at.append(report.value)

    def too_large(self, task: Task) -> None:
        """The task met a limit on size, which more effort would meet too."""
        if task.rung.way is Way.ANNEAL:
            task.rung.closed = True
        for rung in self._ladder:
            if rung.way is task.rung.way and rung.level > task.rung.level > effort.QUICK_LEVEL:
                rung.failed_at.append(task.value)

    def lost(self, task: Task) -> None:
        """The task's worker died. If that was the first compiled task, do without such code."""
        self.record(task, helped=False)
        if task.rung.way is Way.TUNE and task.rung.tasks == 1:
            for rung in (self._tune, self._anneal, *self._ladder):
                rung.closed |= rung.way in COMPILED
            self._ladder.insert(0, self._quick_attempt)
