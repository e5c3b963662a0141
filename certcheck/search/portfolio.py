"""Close in on an optimum from both sides, on all the workers."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from certcheck.kernel.evidence import Evidence, flaw
from certcheck.kernel.metrics import Metric, Target, beyond, deadlines, unhindered
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import examine
from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME, Runner
from certcheck.results.outcomes import FaultError
from certcheck.search import effort, rounds, tasks
from certcheck.search.agenda import Agenda, Task, Way
from certcheck.search.attempt import Outcome, attempt
from certcheck.search.dispatch import Plan, value_of
from certcheck.search.gap import Gap
from certcheck.search.opening import bulk, first_plan, is_regular, last_resort
from certcheck.search.plans import confirm, realise, reordered, upstream_first
from certcheck.search.windows import Refutation, Stuck


class Search:
    """What is known so far of one optimum: `lower` <= optimum <= `upper`."""

    def __init__(
        self,
        instance: Instance,
        metric: Metric,
        runner: Runner,
        solver: str = "auto",
        progress: Callable[[str], None] = lambda _: None,
        seed: int = 0,
    ) -> None:
        self.instance, self.metric, self.runner = instance, metric, runner
        self.solver, self.progress = solver, progress
        self.line = upstream_first(instance)
        trains = self.line.trains
        self.lower = unhindered(instance, metric)
        self.refutations: list[tuple[Fraction, Refutation]] = []  # each with the bound it gave
        self._plan = last_resort(trains)
        self.upper = value_of(trains, self._plan, metric) if trains else self.lower
        self._schedule: Schedule | None = None
        self._lengths = {train.length for train in trains}
        self._agenda, self._random = Agenda(bulk(trains), is_regular(trains)), Random(seed)
        self._opened = False
        self._fit = rounds.Fit()
        self._draft = self._plan.entries  # what annealing has made of the plan
        self._parts: dict[Task, range] = {}  # of the draft, that running tasks work on
        self._why = ""
        self._limits: dict[Fraction, str] = {}  # values that were too large to encode

    @property
    def by(self) -> str:
        """Who is trusted for `lower`."""
        if not self.refutations:
            return "kernel"
        _, latest = self.refutations[-1]
        return latest.by

    @property
    def why(self) -> str:
        """Why the last search stopped short, and the size limit if that stands in its way."""
        limits = [why for value, why in self._limits.items() if self._gap().is_open(value)]
        return "; ".join(dict.fromkeys([self._why, *limits[-1:]]))

    @property
    def ran_out_of_time(self) -> bool:
        """Whether that is why the last search stopped."""
        return self._why == OUT_OF_TIME.why

    @property
    def seconds_to_confirm(self) -> float:
        """The time that the best schedule's stops will take the kernel, which a search leaves."""
        return self._plan.stops * effort.SECONDS_PER_RUN

    def schedule(self) -> Schedule:
        """The best schedule, once the kernel has confirmed that it is legal and attains `upper`."""
        if self._schedule is None:
            schedule = realise(self.instance, self.line, self._plan.entries)
            if (value := confirm(self.instance, schedule)[self.metric]) != self.upper:
                raise FaultError(f"the search took a schedule of value {value} for {self.upper}")
            self._schedule = schedule
        return self._schedule

    def start_from(self, schedule: Schedule) -> bool:
        """Take a schedule as the one to beat, unless one is known that does. False if illegal."""
        if isinstance(values := examine(self.instance, schedule), list):
            return False
        if values[self.metric] <= self.upper:
            in_order = reordered(schedule, self.instance, self.line)
            entries = {i: in_order[i][0][0] for i in self._plan.entries}
            self._take(Plan(entries, [runs[-1][1] for runs in in_order]), values[self.metric])
            self._schedule = schedule  # which need not be eager, so its entries are only a guide
        return True

    def optimise(self, until: float, top: int = effort.TOP_LEVEL) -> None:
        """Search, at levels up to `top`, until the bounds meet."""
        self._run(None, until, top)

    def decide(self, target: Target, until: float, top: int = effort.TOP_LEVEL) -> None:
        """Search until the bounds show whether some schedule meets the target."""
        self._run(self._gap().attainable(target.value, target.strict), until, top)

    def _gap(self, aim: Fraction | None = None) -> Gap:
        return Gap(self.metric, self._lengths, self.lower, self.upper, aim)

    def _run(self, aim: Fraction | None, until: float, top: int) -> None:
        running: list[Task] = []
        losses = 0
        self._agenda.begin()
        try:
            while (gap := self._gap(aim)).is_open(gap.enough) and losses < effort.LOSSES:
                stop = until - self.seconds_to_confirm
                if time.monotonic() >= stop:
                    self._why = OUT_OF_TIME.why
                    return
                if self._agenda.light and not self._opened:
                    self._open_here()
                    continue
                horizon = max(self._plan.entries.values())
                while len(running) < self.runner.jobs and (
                    task := self._agenda.next(gap, running, top, horizon)
                ):
                    running.append(task)
                    self._submit(task, gap, until)
                if not running:
                    return
                self.progress(f"best {self.metric} is from {self.lower} to {self.upper}")
                if ended := self.runner.collect(stop):
                    running.remove(ended.tag)
                    if isinstance(ended.result, Lost):
                        losses += 1
                    self._learn(ended.tag, ended.result)
                # A short task that no longer matters may end: a new worker would cost as much.
                for task in [t for t in running if t.rung.level > effort.QUICK_LEVEL]:
                    if not self._gap().is_open(task.value):
                        running.remove(task)
                        self.runner.cancel(task)
        finally:
            self._parts.clear()
            for task in running:
                self.runner.cancel(task)

    def _open_here(self) -> None:
        """On a light line, the first schedule and the first count are not worth a worker."""
        self._opened = True
        self._offer(first_plan(self.line, self.metric, self.lower))
        if self.lower < self.upper:
            counted = tasks.count_arrivals(self.line, self.metric, self.lower)
            if isinstance(counted, tasks.Refuted):
                self._refute(*counted)

    def _submit(self, task: Task, gap: Gap, until: float) -> None:
        def submit(function: Callable[..., Any], *arguments: Any) -> None:
            self.runner.submit(task, function, self.line, *arguments)

        level, target = task.rung.level, Target(self.metric, task.value)
        seed = self._random.getrandbits(32)
        checking = (until - time.monotonic()) * effort.CHECKING_SHARE
        stops = int(min(effort.MOST_STOPS, checking / effort.SECONDS_PER_RUN))
        brief = rounds.Brief(self.metric, self.upper, task.value, stops, seed)
        match task.rung.way:
            case Way.START:
                submit(first_plan, self.metric, task.value)
            case Way.TUNE:
                submit(rounds.tune, brief, self._fit)
            case Way.ANNEAL:
                self._parts[task] = self._free_part(task)
                submit(rounds.descend, brief, self._draft, self._parts[task])
            case Way.ARRIVALS:
                submit(tasks.count_arrivals, self.metric, self.lower)
            case Way.REGIONS:
                submit(tasks.count_regions, self.metric, self.lower)
            case Way.SCOUT:
                spots = task.rung.spots
                values = [task.value] if spots else gap.falling(task.value)
                errand = rounds.Errand(self.metric, values, spots, level, self.solver)
                submit(rounds.scout, errand, self._plan.entries, seed)
            case Way.WEIGHTS:
                submit(tasks.weigh, target)
            case Way.ATTEMPT:
                due = deadlines(target, self.line.trains)
                known = None if self._schedule else self._plan
                submit(attempt, due, self.metric, known, level, self.solver)

    def _free_part(self, task: Task) -> range:
        """One of as many parts of the line as there are workers, which no other task has."""
        trains = len(self.line.trains)
        count = max(1, min(self.runner.jobs, trains // effort.TRAINS_PER_PART))
        parts = [range(n * trains // count, (n + 1) * trains // count) for n in range(count)]
        free = [part for part in parts if part not in self._parts.values()] or parts
        return free[task.rung.tasks % len(free)]

    def _learn(self, task: Task, result: object) -> None:
        part, helped = self._parts.pop(task, None), False
        match result:
            case Lost():
                if result.fault:
                    raise FaultError(result.why)
                self._why = result.why
                self._agenda.lost(task)
                return
            case Plan():
                helped = self._offer(result)
            case rounds.Tuned(plan, fit):
                helped = self._offer(plan)
                if fit.is_no_worse_than(self._fit):
                    self._fit = fit
            case rounds.Descended(plan, draft):
                helped = self._offer(plan)
                if draft is None:
                    self._agenda.too_large(task)
                elif helped:
                    self._draft = draft
                elif part is not None:
                    self._draft = self._draft | {i: step for i, step in draft.items() if i in part}
            case rounds.Scouted():
                self._agenda.scouted(task, result)
                helped = self._heed(replace(task, value=result.value), result.verdict)
            case tasks.Refuted(value, refutation):
                helped = self._refute(value, refutation)
            case Outcome(plan, value, verdict):
                self._offer(plan)
                if verdict is None and value > task.value:
                    raise FaultError(f"a schedule for {task.value} has the value {value}")
                helped = verdict is None or self._heed(task, verdict)
            case Refutation() | Stuck():
                helped = self._heed(task, result)
        self._agenda.record(task, helped)

    def _heed(self, task: Task, verdict: Refutation | Stuck) -> bool:
        if isinstance(verdict, Refutation):
            self._refute(task.value, verdict)
            return True
        self._why = verdict.why
        if verdict.final:
            self._limits[task.value] = verdict.why
            self._agenda.too_large(task)
        return False

    def _offer(self, plan: Plan | None) -> bool:
        if plan is None or (value := value_of(self.line.trains, plan, self.metric)) >= self.upper:
            return False
        self._take(plan, value)
        return True

    def _take(self, plan: Plan, value: Fraction) -> None:
        self.upper, self._plan, self._draft, self._schedule = value, plan, plan.entries, None
        self._parts.clear()  # what the running tasks make of the old draft is of no use
        self._hold_bounds_together()

    def _refute(self, value: Fraction, refutation: Refutation) -> bool:
        trains = self.line.trains[refutation.trains.start : refutation.trains.stop]
        if (bound := beyond(trains, Target(self.metric, value))) <= self.lower:
            return False
        if refutation.argument is not None:
            evidence = Evidence(Target(self.metric, value), refutation.argument)
            if found := flaw(self.line, evidence):
                raise FaultError(f"the kernel rejects our evidence: {found.why}")
        self.lower = bound
        self.refutations.append((bound, refutation))
        self._hold_bounds_together()
        return True

    def _hold_bounds_together(self) -> None:
        if self.lower > self.upper:
            raise FaultError(f"{self.by} refuted {self.upper}, which a schedule attains")
