"""Which task a free worker gets. Tasks from above and from below take turns, by their prices."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from enum import StrEnum, auto
from fractions import Fraction

from certcheck.search.bisection import HALF, Gap
from certcheck.search.incomb import effort
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.state import SearchState


class Strategy(StrEnum):
    """What a task does. docs/solving.md describes each."""

    FIRST_PLAN = auto()
    CHAINS = auto()
    TUNING = auto()
    ANNEALING = auto()
    ARRIVALS = auto()
    COUNT = auto()
    LENGTHS = auto()
    FLOW = auto()
    WINDOWS = auto()
    WEIGHTS = auto()
    ATTEMPTS = auto()


COMPILED = (Strategy.TUNING, Strategy.ANNEALING, Strategy.WINDOWS)
_FROM_ABOVE = (Strategy.FIRST_PLAN, Strategy.CHAINS, Strategy.TUNING, Strategy.ANNEALING)
_ONCE = (Strategy.FIRST_PLAN, Strategy.CHAINS, Strategy.ARRIVALS, Strategy.LENGTHS, Strategy.COUNT)


@dataclass(eq=False)
class Stage:
    """A strategy at one level of effort, and how it has fared."""

    strategy: Strategy
    level: int = 0
    price: float = 1
    work: int | None = None  # the most for one task, in the units of a `Budget`
    closed: bool = False
    failed_at: list[Fraction] = field(default_factory=list)
    hard_trains: list[int] = field(default_factory=list)  # around which windows are sought
    tasks: int = 0
    successes: int = 0
    in_vain: int = 0  # tasks since its last success


@dataclass(frozen=True, eq=False)
class Job:
    """One task of a stage. From below, it tries to refute `value`."""

    stage: Stage
    value: Fraction


def _from_below(line: SortedLine, one_value: bool) -> Iterator[Stage]:
    """The stages that can say "no", the cheapest first. Only attempts make the search complete."""
    if not line.is_small:
        yield Stage(Strategy.ARRIVALS, price=effort.COUNTING_PRICE)
    counts = [_flow(line, 0), Stage(Strategy.COUNT, price=effort.COUNTING_PRICE)]
    if line.suits_chains or line.places <= effort.SHORT_TRAIN * len(line.trains):
        counts.insert(0, Stage(Strategy.LENGTHS, price=effort.COUNTING_PRICE))
    windows = Stage(Strategy.WINDOWS, 0, effort.price(0))
    is_window_quicker = len(line.trains) > effort.COUNTED_IN_ROUND
    yield from [windows, *counts] if is_window_quicker else [*counts, windows]
    for level in range(1, effort.TOP_LEVEL + effort.ATTEMPTS_LAG):
        if level == effort.THOROUGH_FLOW:
            yield _flow(line, level)
        if level <= effort.TOP_WINDOWS:
            yield Stage(Strategy.WINDOWS, level, effort.price(level))
        if level == effort.WEIGHTS_LEVEL and line.is_regular:
            yield Stage(Strategy.WEIGHTS, level, effort.WEIGHTS_PRICE)
        if level == effort.SHAPE_LEVEL and line.is_regular and one_value:
            yield Stage(Strategy.CHAINS, level, effort.price(level))
        attempts = level - effort.ATTEMPTS_LAG
        if attempts > effort.QUICK_LEVEL and line.pass_work <= effort.PYTHON_PASS:
            yield Stage(Strategy.ATTEMPTS, attempts, effort.price(level))


def _flow(line: SortedLine, level: int) -> Stage:
    swept = len(line.trains) * effort.sweeps(len(line.trains), level)
    return Stage(Strategy.FLOW, level, swept / effort.SWEPT_IN_ROUND)


def _for_a_reduction(likely: bool) -> Iterator[Stage]:
    """What answers a reduction's question, mostly before compiled code has loaded."""
    if likely:
        yield Stage(Strategy.CHAINS)
    yield Stage(Strategy.WEIGHTS)
    yield Stage(Strategy.CHAINS, level=1)


class Policy:
    """The stages of one search. It reads no clock, so one worker always gets the same tasks."""

    def __init__(self, state: SearchState, quick: bool, likely: bool | None, jobs: int) -> None:
        self._state, self._jobs, line = state, jobs, state.line
        self._top = effort.QUICK_LEVEL if quick else effort.TOP_LEVEL
        is_long = line.pass_work > effort.PYTHON_PASS
        self._first_plan = Stage(Strategy.FIRST_PLAN, price=0, closed=line.is_small or is_long)
        self._tuning, self._annealing = Stage(Strategy.TUNING), Stage(Strategy.ANNEALING)
        by_chains = line.suits_chains and state.aim is None
        self._chains = Stage(Strategy.CHAINS, closed=not by_chains)
        self._last_attempt = Stage(Strategy.ATTEMPTS, effort.TOP_LEVEL, closed=quick or is_long)
        self._first_attempts = Stage(
            Strategy.ATTEMPTS,
            effort.QUICK_LEVEL,
            work=effort.FIRST_ATTEMPT_WORK,
            closed=not line.is_small,
        )
        self._below = list(_from_below(line, one_value=state.aim is not None and likely is None))
        self._opening = [] if likely is None else list(_for_a_reduction(likely))
        self._spent_above = self._spent_below = 0.0
        self._has_plan = line.is_small

    def do_without(self, strategies: Collection[Strategy]) -> None:
        """Give no more tasks of these strategies."""
        above = self._first_plan, self._tuning, self._annealing, self._chains
        for stage in (*above, self._first_attempts, self._last_attempt, *self._below):
            stage.closed |= stage.strategy in strategies
        self._opening = [stage for stage in self._opening if stage.strategy not in strategies]
        if Strategy.TUNING in strategies:
            self._has_plan = True
            if Strategy.ATTEMPTS not in strategies:
                self._below.insert(0, Stage(Strategy.ATTEMPTS, effort.QUICK_LEVEL))

    def next(self, running: Collection[Job]) -> Job | None:
        """The task for a free worker, if there is one."""
        state, first = self._state, self._first_attempts
        if not first.closed and not first.in_vain and first.tasks < effort.FIRST_ATTEMPTS:
            is_quick = state.line.places * state.plan.usual_last_step <= effort.QUICK_PLACES
            trying = [job.value for job in running if job.stage is first]
            if is_quick or (self._jobs > 1 and not trying):  # slow ones leave workers to the rest
                return self._first_attempt(trying)
        if self._opening:
            return self._job(self._opening.pop(0), state.enough)
        if (value := self._for_the_last_attempt(running)) is not None:
            return self._job(self._last_attempt, value)
        below = next(self._jobs_from_below(running), None)
        hopeless = below is None and all(job.stage.strategy in _FROM_ABOVE for job in running)
        above = self._stage_from_above(running, hopeless)
        if above and (below is None or self._spent_above <= self._spent_below):
            self._spent_above += above.price + above.in_vain * effort.SURCHARGE
            return self._job(above, state.enough)
        if below is None:
            return None
        self._spent_below += below.stage.price
        return self._job(below.stage, below.value)

    def _job(self, stage: Stage, value: Fraction) -> Job:
        stage.tasks += 1
        return Job(stage, value)

    def _first_attempt(self, trying: list[Fraction]) -> Job | None:
        """On a small line the first schedule is nearly the best, so values near it are tried."""
        gap, aim = self._state.gap(), self._state.aim
        values = (gap.top, gap._replace(upper=gap.top).down(effort.LEAP)) if aim is None else (aim,)
        untried = (value for value in values if value not in trying)
        return next((self._job(self._first_attempts, value) for value in untried), None)

    def _for_the_last_attempt(self, running: Collection[Job]) -> Fraction | None:
        """When schedules have stopped improving, a spare worker tries to show the best optimal.

        Each budget that runs out throws away what its solver has learnt, so this has none.
        """
        stage, value = self._last_attempt, self._state.worth_refuting().top
        if stage.closed or not running or any(job.stage is stage for job in running):
            return None
        stalled = self._annealing.in_vain + self._tuning.in_vain >= effort.PATIENCE
        is_due = stalled and self._spent_below >= effort.LAST_ATTEMPT_AFTER
        return value if is_due and value not in stage.failed_at else None

    def _stage_from_above(self, running: Collection[Job], hopeless: bool) -> Stage | None:
        busy = {job.stage for job in running}
        if not self._first_plan.closed and self._first_plan not in busy:
            return self._first_plan
        if not self._chains.closed and self._chains not in busy:
            return self._chains
        if not self._tuning.closed and not self._tuning.tasks:
            return self._tuning
        if not self._has_plan and self._tuning in busy:
            return None
        main, other = self._annealing, self._tuning
        if self._state.plan.usual_last_step > effort.SHORT_HORIZON or not self._has_plan:
            main, other = other, main
        if self._top <= effort.QUICK_LEVEL:
            if main.in_vain >= effort.QUICK_PATIENCE or main.tasks >= effort.QUICK_ROUNDS:
                return None
        elif hopeless and min(main.in_vain + other.in_vain, main.tasks) >= effort.PATIENCE:
            return None
        if other not in busy and (other.in_vain + 1) ** 2 <= main.in_vain:
            main, other = other, main
        return next((stage for stage in (main, other) if not stage.closed), None)

    def _jobs_from_below(self, running: Collection[Job]) -> Iterator[Job]:
        for stage in self._below:
            needs_plan = stage.strategy not in (*_ONCE, Strategy.FLOW) and not self._has_plan
            if stage.level <= self._top and not stage.closed and not needs_plan:
                trying = [job.value for job in running if job.stage is stage]
                if (value := self._value(stage, trying)) is not None:
                    yield Job(stage, value)

    def _value(self, stage: Stage, trying: list[Fraction]) -> Fraction | None:
        """The value that the stage should try next, if there is one."""
        gap, aim = self._state.gap(), self._state.aim
        if aim is not None:
            return None if trying or aim in stage.failed_at else aim
        if stage.strategy is Strategy.ATTEMPTS:
            return _to_attempt(gap, [*stage.failed_at, *trying])
        if trying:
            return None
        return gap.lower if stage.strategy in _ONCE else _to_refute(gap, stage)

    def record(self, job: Job, helped: bool) -> None:
        """Note whether a task that has ended did what it was for."""
        stage = job.stage
        stage.closed |= stage.strategy in _ONCE
        if stage.strategy is Strategy.TUNING and not self._has_plan:
            self._has_plan = True
            # What ran while the compiled code loaded took no time from it.
            self._spent_below = min(self._spent_below, self._spent_above)
        if not helped:
            stage.in_vain += 1
            stage.failed_at.append(job.value)
            return
        stage.successes, stage.in_vain = stage.successes + 1, 0
        if stage.strategy in _FROM_ABOVE:
            self._spent_above -= effort.REFUND * stage.price
        elif stage.strategy is not Strategy.WINDOWS:
            self._spent_below -= effort.REFUND * stage.price

    def charge(self, job: Job, price: float) -> None:
        """A task from below has turned out to cost this much."""
        self._spent_below += price - job.stage.price

    def too_large(self, job: Job) -> None:
        """The task met a limit on size, which more effort would meet too."""
        stage = job.stage
        stage.closed |= stage.strategy is Strategy.ANNEALING
        for other in (*self._below, self._last_attempt):
            if other.strategy is stage.strategy and other.level > stage.level > effort.QUICK_LEVEL:
                other.failed_at.append(job.value)


def _is_wide(gap: Gap) -> bool:
    """Whether the best schedule is unlikely to be shown optimal."""
    return gap.upper > gap.lower * effort.WIDE_GAP


def _to_refute(gap: Gap, stage: Stage) -> Fraction | None:
    """The next value for a stage that can only refute. What it fails at, it fails at above too.

    The top may close the gap, and the bottom shows whether the stage is of any use. Then bisect.
    """
    by_windows = stage.strategy is Strategy.WINDOWS
    if not stage.failed_at:
        wary = by_windows and stage.level > effort.BOLD_WINDOWS and _is_wide(gap)
        return gap.down(HALF) if wary else gap.top
    if (failed := min(stage.failed_at)) <= gap.lower:
        return None
    if not stage.successes and not by_windows:
        return gap.lower
    least = effort.LEAST_FLOW_GAIN if stage.strategy is Strategy.FLOW else effort.LEAST_GAIN
    if failed - gap.lower < (gap.upper - gap.lower) * least:
        return None
    return gap._replace(upper=min(failed, gap.upper)).down(HALF)


def _to_attempt(gap: Gap, tried: list[Fraction]) -> Fraction | None:
    """The next value for a stage that can end in "yes" or "no", and is hardest in between."""
    tried = [value for value in tried if gap.is_open(value)]
    if len(tried) >= effort.TRIES:
        return None
    if not tried:
        return gap.down(HALF) if _is_wide(gap) else gap.top
    parts = gap._replace(upper=min(tried)), gap._replace(lower=max(tried))
    values = gap.top, *(part.down(HALF) for part in parts)
    return next((value for value in values if value not in tried), None)
