"""Close in on an optimum from both sides, one bound at a time, on all the workers."""

import time
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target, beyond, cost, deadline, deadlines, unhindered
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import examine
from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME, Runner
from certcheck.results.outcomes import FaultError
from certcheck.search.attempt import UNLIMITED, Outcome, attempt
from certcheck.search.dispatch import Plan
from certcheck.search.windows import Refutation, Stuck

TOP_LEVEL = 12
_OPENING = 4  # attempts at level 0
_WIDE = Fraction(6, 5)  # a narrower gap is first tried just below its top
_TRIES = 3  # open values at one level, before the next level is tried
_LOSSES = 3  # dead workers, before the search gives up


class Task(NamedTuple):
    """An attempt to reach `value`."""

    value: Fraction
    level: int


def upstream_first(instance: Instance) -> Instance:
    """The same instance, in the order of trains that the search needs."""
    trains = tuple(sorted(instance.trains, key=lambda train: (train.origin, train.external)))
    return instance if trains == instance.trains else Instance(instance.last_station, trains)


def realise(instance: Instance, line: Instance, entries: dict[int, int]) -> Schedule:
    """The eager schedule of `line` with these entries, in the order of `instance`."""
    runs = dict(zip(line.trains, expand(line, entries, UNLIMITED), strict=True))
    return tuple(runs[train] for train in instance.trains)


def confirm(instance: Instance, schedule: Schedule) -> dict[Metric, Fraction]:
    """The kernel's values for a schedule of ours. If it is illegal, that is our fault."""
    if isinstance(found := examine(instance, schedule), list):
        raise FaultError(f"the kernel rejects a schedule that we built: {found[0]}")
    return found


class Search:
    """What is known so far of one optimum: `lower` <= optimum <= `upper`."""

    def __init__(
        self,
        instance: Instance,
        metric: Metric,
        runner: Runner,
        solver: str = "auto",
        progress: Callable[[str], None] = lambda _: None,
    ) -> None:
        self.instance, self.metric, self.runner = instance, metric, runner
        self.solver, self.progress = solver, progress
        self.line = upstream_first(instance)
        self.lengths = {train.length for train in instance.trains}
        self.lower = unhindered(instance, metric)
        self.refutations: list[tuple[Fraction, Refutation]] = []  # each with the bound it gave
        self._why = ""
        # To begin with, every external train waits until the internal ones are gone.
        trains = self.line.trains
        clear = max((train.length for train in trains if not train.external), default=0)
        self._entries = {i: clear + 1 for i, train in enumerate(trains) if train.external}
        finishes = {(train.length, train.length + clear * train.external) for train in trains}
        self.upper = max((cost(metric, *pair) for pair in finishes), default=self.lower)
        self._plan: Plan | None = None
        self._schedule: Schedule | None = None
        self._stuck: dict[Task, Stuck] = {}
        self._attempts, self._floor = 0, 1  # a level that has run dry is not tried again

    @property
    def by(self) -> str:
        """Who is trusted for `lower`."""
        return self.refutations[-1][1].by if self.refutations else "kernel"

    @property
    def why(self) -> str:
        """Why the last search stopped short, and the size limit if that stands in its way."""
        limits = [s.why for task, s in self._stuck.items() if s.final and self._open(task.value)]
        return "; ".join(dict.fromkeys([self._why, *limits[-1:]]))

    def schedule(self) -> Schedule:
        """The best schedule, once the kernel has confirmed that it is legal and attains `upper`."""
        if self._schedule is None:
            schedule = realise(self.instance, self.line, self._entries)
            if (value := confirm(self.instance, schedule)[self.metric]) != self.upper:
                raise FaultError(f"the search took a schedule of value {value} for {self.upper}")
            self._schedule = schedule
        return self._schedule

    def optimise(self, until: float, top: int = TOP_LEVEL) -> None:
        """Search, at levels up to `top`, until the bounds meet."""
        self._run(lambda running: self._next(running, top), lambda: self.lower == self.upper, until)

    def decide(self, target: Target, until: float, top: int = TOP_LEVEL) -> None:
        """Search until the bounds show whether some schedule meets the target."""
        if (value := self._attainable(target)) < self.lower:
            return

        def pick(running: set[Task]) -> Task | None:
            tasks = (Task(value, level) for level in range(top + 1))
            if running and Task(value, 0) not in self._stuck:
                return None
            return next((t for t in tasks if t not in running and self._worthwhile(t)), None)

        self._run(pick, lambda: not self._open(value), until)

    def _run(
        self, pick: Callable[[set[Task]], Task | None], done: Callable[[], bool], until: float
    ) -> None:
        running: set[Task] = set()
        losses = 0
        try:
            while not done() and losses < _LOSSES:
                if time.monotonic() >= until:
                    self._why = OUT_OF_TIME.why
                    return
                while len(running) < self.runner.jobs and (task := pick(running)):
                    running.add(task)
                    self._submit(task)
                if not running:
                    return
                self.progress(f"best {self.metric} is from {self.lower} to {self.upper}")
                if ended := self.runner.collect(until):
                    running.remove(ended[0])
                    losses += isinstance(ended[1], Lost)
                    self._learn(*ended)
                # A short task that no longer matters may end: a new worker would cost as much.
                for task in [t for t in running if t.level > 1 and not self._open(t.value)]:
                    running.remove(task)
                    self.runner.cancel(task)
        finally:
            for task in running:
                self.runner.cancel(task)

    def _submit(self, task: Task) -> None:
        due = deadlines(Target(self.metric, task.value), self.line.trains)
        arguments = due, self.metric, self._plan, task.level, self.solver
        self.runner.submit(task, attempt, self.line, *arguments)

    def _learn(self, task: Task, outcome: Outcome | Lost) -> None:
        self._attempts += 1
        if isinstance(outcome, Lost):
            if outcome.fault:
                raise FaultError(outcome.why)
            self._stuck[task], self._why = Stuck(outcome.why), outcome.why
            return
        plan, value, verdict = outcome
        if value < self.upper:
            self.upper, self._plan, self._entries, self._schedule = value, plan, plan.entries, None
        if isinstance(verdict, Stuck):
            self._stuck[task], self._why = verdict, verdict.why
        elif verdict is not None:
            trains = self.line.trains[verdict.trains.start : verdict.trains.stop]
            if (bound := beyond(trains, Target(self.metric, task.value))) > self.lower:
                self.lower = bound
                self.refutations.append((bound, verdict))
        elif value > task.value:
            raise FaultError(f"a schedule for the target {task.value} has the value {value}")
        if self.lower > self.upper:
            raise FaultError(f"{self.by} refuted {self.upper}, which a schedule attains")

    def _open(self, value: Fraction) -> bool:
        return self.lower <= value < self.upper

    def _worthwhile(self, task: Task) -> bool:
        """A level is tried once. From level 2, one that met the size limit ends the series."""
        earlier = (self._stuck.get(Task(task.value, level)) for level in range(2, task.level))
        return task not in self._stuck and not any(stuck and stuck.final for stuck in earlier)

    def _attainable(self, target: Target) -> Fraction:
        """The largest value within the target that some train's cost can take."""
        costs = (cost(self.metric, length, deadline(target, length)) for length in self.lengths)
        return max(costs, default=self.lower)

    def _next(self, running: set[Task], top: int) -> Task | None:
        """A few quick attempts find the range. Then bisect, at the lowest level with work left."""
        if self._attempts < _OPENING and (task := self._opening(running)):
            return task
        if self._attempts < _OPENING and running:
            return None
        for level in range(self._floor, top + 1):
            tasks = [t for t in (*self._stuck, *running) if t.level == level]
            for value in self._candidates([t.value for t in tasks if self._open(t.value)]):
                if self._worthwhile(task := Task(value, level)):
                    return task
            if level == self._floor and not running.intersection(tasks):
                self._floor += 1
        return None

    def _opening(self, running: set[Task]) -> Task | None:
        if running:
            return None
        if not self._attempts:
            guess = self._attainable(Target(self.metric, min(2 * self.lower, self.upper), True))
            return Task(max(guess, self.lower), 0)
        below = self._attainable(Target(self.metric, self.upper, strict=True))
        tried = [task.value for task in self._stuck if self._open(task.value)]
        values = self._candidates(tried) if self.upper > self.lower * _WIDE else [below]
        return next((task for v in values if (task := Task(v, 0)) not in self._stuck), None)

    def _candidates(self, tried: list[Fraction]) -> list[Fraction]:
        """The middles of the ranges that lie between the bounds and the values tried."""
        if len(tried) >= _TRIES:
            return []
        gaps = [(self.lower, self.upper)]
        if tried:
            above = beyond(self.line.trains, Target(self.metric, max(tried)))
            gaps = [(self.lower, min(tried)), (above, self.upper)]
        gaps.sort(key=lambda gap: gap[0] - gap[1])
        middles = (Target(self.metric, (low + high) / 2) for low, high in gaps if low < high)
        return [self._attainable(middle) for middle in middles]
