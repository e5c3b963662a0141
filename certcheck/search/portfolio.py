"""Close in on an optimum from both sides, on all the workers."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.kernel.model import Instance
from certcheck.outcomes import FaultError
from certcheck.search import effort, rounds, tasks
from certcheck.search.agenda import COMPILED, Agenda, Task, Way
from certcheck.search.attempt import Outcome, attempt
from certcheck.search.dispatch import Plan
from certcheck.search.draft import Draft
from certcheck.search.gap import Gap
from certcheck.search.knowledge import Knowledge
from certcheck.search.opening import chained_plan, first_plan, shape, usual_last_step
from certcheck.search.plans import reordered
from certcheck.search.windows import Refutation, Stuck
from certcheck.workers.child import Lost
from certcheck.workers.pool import OUT_OF_TIME, Runner

_COLD = "no round of the main search ended (its first run after an install needs 10 s to compile)"


class Search(Knowledge):
    """Knowledge of one optimum, and the means to add to it.

    `rival` is another way to a schedule, which is tried if the bounds stay far apart.
    """

    def __init__(
        self,
        instance: Instance,
        metric: Metric,
        runner: Runner,
        solver: str = "auto",
        progress: Callable[[str], None] = lambda _: None,
        seed: int = 0,
        rival: tasks.Scheduler | None = None,
    ) -> None:
        super().__init__(instance, metric)
        self.runner, self.solver, self.progress = runner, solver, progress
        self._agenda = Agenda(shape(self.line.trains), has_rival=rival is not None)
        self._rival = rival
        self._random, self._opened = Random(seed), False
        self._fit, self._draft = rounds.Fit(), Draft(self.plan, runner.jobs)
        self._why = ""
        self._compiled_begun = self._compiled_ended = False  # whether any compiled task has
        self._limits: dict[Fraction, str] = {}  # values that were too large to encode

    @property
    def why(self) -> str:
        """Why the last search stopped short, and the size limit if that stands in its way."""
        limits = [why for value, why in self._limits.items() if self.gap().is_open(value)]
        is_cold = self.ran_out_of_time and self._compiled_begun and not self._compiled_ended
        cold = [_COLD] if is_cold else []
        return "; ".join(dict.fromkeys([self._why, *limits[-1:], *cold]))

    @property
    def ran_out_of_time(self) -> bool:
        """Whether that is why the last search stopped."""
        return self._why == OUT_OF_TIME.why

    def optimise(self, until: float, top: int = effort.TOP_LEVEL) -> None:
        """Search, at levels up to `top`, until the bounds meet."""
        self._run(None, until, top)

    def decide(self, target: Target, until: float, top: int = effort.TOP_LEVEL) -> None:
        """Search until the bounds show whether some schedule meets the target."""
        self._run(self.gap().attainable(target.value, target.strict), until, top)

    def _run(self, aim: Fraction | None, until: float, top: int) -> None:
        running: list[Task] = []
        losses = 0
        self._agenda.begin()
        try:
            while (gap := self.gap(aim)).is_open(gap.enough) and losses < effort.LOSSES:
                stop = until - self.seconds_to_confirm
                if time.monotonic() >= stop:
                    self._why = OUT_OF_TIME.why
                    return
                if self._agenda.light and not self._opened:
                    self._open_here()
                    continue
                horizon = usual_last_step(self.plan.entries.values())
                while len(running) < self.runner.jobs and (
                    task := self._agenda.next(gap, running, top, horizon)
                ):
                    running.append(task)
                    self._submit(task, gap, until)
                if not running:
                    if not losses:
                        self._why = "the search has tried all that it can with this effort"
                    return
                self.progress(f"best {self.metric} is from {self.lower} to {self.upper}")
                if ended := self.runner.collect(stop):
                    running.remove(ended.tag)
                    if isinstance(ended.result, Lost):
                        losses += 1
                    self._learn(ended.tag, ended.result)
                # A short task that no longer matters may end: a new worker would cost as much.
                for task in [t for t in running if t.rung.level > effort.QUICK_LEVEL]:
                    if not self.gap().is_open(task.value):
                        running.remove(task)
                        self.runner.cancel(task)
        finally:
            for task in running:
                self.runner.cancel(task)

    def _open_here(self) -> None:
        """On a light line, the first schedule and the first count are not worth a worker."""
        self._opened = True
        self.offer(first_plan(self.line, self.metric, self.lower))
        if self.lower < self.upper:
            counted = tasks.count_arrivals(self.line, self.metric, self.lower)
            if isinstance(counted, tasks.Refuted):
                self.rule_out(*counted)

    def _submit(self, task: Task, gap: Gap, until: float) -> None:
        def submit(function: Callable[..., Any], *arguments: Any) -> None:
            self.runner.submit(task, function, self.line, *arguments)

        self._compiled_begun |= task.rung.way in COMPILED
        level, target = task.rung.level, Target(self.metric, task.value)
        seed = self._random.getrandbits(32)
        checking = (until - time.monotonic()) * effort.CHECKING_SHARE
        stops = int(min(effort.MOST_STOPS, checking / effort.SECONDS_PER_RUN))
        brief = rounds.Brief(self.metric, self.upper, task.value, stops, seed)
        match task.rung.way:
            case Way.START:
                submit(first_plan, self.metric, task.value)
            case Way.CHAINS:
                submit(chained_plan, self.metric, task.value, self.upper)
            case Way.RIVAL:
                submit(tasks.ask_rival, self._rival, self.metric, self.upper)
            case Way.TUNE:
                submit(rounds.tune, brief, self._fit)
            case Way.ANNEAL:
                if self._draft.plan is not self.plan:
                    self._draft = Draft(self.plan, self.runner.jobs)
                submit(rounds.descend, brief, self._draft.entries, self._draft.lend(task))
            case Way.ARRIVALS:
                submit(tasks.count_arrivals, self.metric, self.lower)
            case Way.REGIONS:
                submit(tasks.count_regions, self.metric, self.lower)
            case Way.SCOUT:
                spots = task.rung.spots
                values = [task.value] if spots else gap.falling(task.value)
                errand = rounds.Errand(self.metric, values, spots, level, self.solver)
                submit(rounds.scout, errand, self.plan.entries, seed)
            case Way.WEIGHTS:
                submit(tasks.weigh, target)
            case Way.SIEGE:
                submit(tasks.besiege, target, self.solver)
            case Way.ATTEMPT:
                due = deadlines(target, self.line.trains)
                known = self.plan if self.plan_is_exact else None
                submit(attempt, due, self.metric, known, level, self.solver)

    def _learn(self, task: Task, result: object) -> None:
        self._compiled_ended |= task.rung.way in COMPILED
        helped = False
        match result:
            case Lost():
                if result.fault:
                    raise FaultError(result.why)
                self._why = result.why
                self._agenda.lost(task)
                return
            case Plan():
                helped = self.offer(result)
            case tasks.Outdone(schedule):
                if not self.start_from(reordered(schedule, self.line, self.instance)):
                    raise FaultError("the kernel rejects a schedule that we built")
            case rounds.Tuned(plan, fit):
                helped = self.offer(plan)
                if fit.is_no_worse_than(self._fit):
                    self._fit = fit
            case rounds.Descended(plan, entries):
                helped = self.offer(plan)
                if entries is None:
                    self._agenda.too_large(task)
                elif helped:
                    self._draft = Draft(self.plan, self.runner.jobs)
                    self._draft.entries = entries
                else:
                    self._draft.take_back(task, entries)
            case rounds.Scouted():
                self._agenda.scouted(task, result)
                helped = self._heed(replace(task, value=result.value), result.verdict)
            case tasks.Refuted(value, refutation):
                helped = self.rule_out(value, refutation)
            case Outcome(plan, value, verdict):
                self.offer(plan)
                if verdict is None and value > task.value:
                    raise FaultError(f"a schedule for {task.value} has the value {value}")
                helped = verdict is None or self._heed(task, verdict)
            case Refutation() | Stuck():
                helped = self._heed(task, result)
        self._agenda.record(task, helped)

    def _heed(self, task: Task, verdict: Refutation | Stuck) -> bool:
        if isinstance(verdict, Refutation):
            self.rule_out(task.value, verdict)
            return True
        if verdict.final:
            self._limits[task.value] = verdict.why
            self._agenda.too_large(task)
        return False
