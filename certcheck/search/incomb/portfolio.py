"""Close in on an optimum from both sides, with many strategies, on all the workers."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from certcheck.outcomes import FaultError
from certcheck.search.answers import Budget, Unknown
from certcheck.search.bisection import at_most
from certcheck.search.incomb import effort, heuristics, lower_bounds, rounds
from certcheck.search.incomb.attempt import Attempted, attempt
from certcheck.search.incomb.compiled.goals import Descended, Goal, RuleFit, Tuned
from certcheck.search.incomb.draft import PlanDraft
from certcheck.search.incomb.plans import Plan
from certcheck.search.incomb.policy import COMPILED, Job, Policy, Strategy
from certcheck.search.incomb.state import SearchState
from certcheck.search.incomb.windows import Refutation, TooLarge
from certcheck.workers.child import Lost
from certcheck.workers.pool import OUT_OF_TIME

_COLD = "no round of the main search ended (its first run after an install needs 10 s to compile)"
_ALL_TRIED = "the search has tried all that it can with this effort"


class Portfolio:
    """Hands the policy's tasks to the budget's runner, and their results to the state."""

    def __init__(self, state: SearchState, budget: Budget, likely: bool | None = None) -> None:
        self.state, self.budget = state, budget
        self.policy = Policy(state, budget.quick, likely, budget.runner.jobs)
        self.ran_out_of_time = False
        self._random = Random(budget.seed)
        self._fit, self._draft = RuleFit(), PlanDraft(state.plan, budget.runner.jobs)
        self._compiled_begun = self._compiled_ended = False  # whether any compiled task has
        self._too_large: dict[Fraction, str] = {}  # by value, why it could not be encoded
        self._losses: list[str] = []

    def run(self, until: float) -> None:
        """Search until the state's question has its answer, or until that monotonic time."""
        state, runner = self.state, self.budget.runner
        running: list[Job] = []
        try:
            while state.is_open and len(self._losses) < effort.LOSSES:
                stop = until - state.seconds_to_confirm
                self.ran_out_of_time = time.monotonic() >= stop
                if self.ran_out_of_time:
                    break
                while len(running) < runner.jobs and (job := self.policy.next(running)):
                    running.append(job)
                    runner.submit(job, *self._task(job, until))
                if not running:
                    break
                self.budget.progress(state.progress)
                if ended := runner.collect(stop):
                    running.remove(ended.tag)
                    self.policy.record(ended.tag, self._learn(ended.tag, ended.result))
                # A short task that no longer matters may end: a new worker would cost as much.
                for job in [job for job in running if job.stage.level > effort.QUICK_LEVEL]:
                    if not state.gap().is_open(job.value):
                        running.remove(job)
                        runner.cancel(job)
        finally:
            for job in running:
                runner.cancel(job)
        state.stopped = Unknown("; ".join(self._reasons()))

    def _reasons(self) -> list[str]:
        """Why the search has stopped, and the limit on size if that stands in its way."""
        reasons = [OUT_OF_TIME.why] if self.ran_out_of_time else self._losses[-1:] or [_ALL_TRIED]
        is_open = self.state.gap().is_open
        reasons += [why for value, why in self._too_large.items() if is_open(value)][-1:]
        if self.ran_out_of_time and self._compiled_begun and not self._compiled_ended:
            reasons.append(_COLD)
        return reasons

    def _task(self, job: Job, until: float) -> tuple[Callable[..., Any], *tuple[Any, ...]]:
        """The function that does the job, and its arguments."""
        state, line, value, level = self.state, self.state.line, job.value, job.stage.level
        self._compiled_begun |= job.stage.strategy in COMPILED
        seed = self._random.getrandbits(32)
        budget = Budget(until, work=job.stage.work, solver=self.budget.solver, seed=seed)
        checking = budget.seconds_left * effort.CHECKING_SHARE
        stops = int(min(effort.MOST_STOPS, checking / effort.SECONDS_PER_RUN))
        goal = Goal(state.upper, value, stops, budget.seed)
        match job.stage.strategy:
            case Strategy.FIRST_PLAN:
                return heuristics.first_plan, line, state.gap()._replace(lower=value), stops
            case Strategy.CHAINS if state.aim is None:
                return heuristics.chained_plan, line, state.gap(), stops
            case Strategy.CHAINS:
                return heuristics.by_chains, line, value, level
            case Strategy.TUNING:
                return rounds.tune, line, goal, self._fit
            case Strategy.ANNEALING:
                if self._draft.plan is not state.plan:
                    self._draft = PlanDraft(state.plan, self.budget.runner.jobs)
                return rounds.descend, line, goal, self._draft.entries, self._draft.lend(job)
            case Strategy.ARRIVALS:
                return lower_bounds.by_arrivals, line, state.worth_refuting()
            case Strategy.LENGTHS:
                return lower_bounds.by_lengths, line, state.worth_refuting()
            case Strategy.COUNT:
                return lower_bounds.by_count, line, state.worth_refuting()
            case Strategy.FLOW:
                return lower_bounds.by_sweeps, line, value, effort.sweeps(len(line.trains), level)
            case Strategy.WINDOWS:
                hard = job.stage.hard_trains
                values = [value] if hard else self._falling(value)
                return rounds.refute_window, line, values, hard, state.plan.entries, level, budget
            case Strategy.WEIGHTS:
                return lower_bounds.by_weights, line, value, effort.weight_guesses(level)
            case Strategy.ATTEMPTS:
                return attempt, line, value, state.exact_plan, effort.conflicts(level), budget

    def _falling(self, value: Fraction) -> list[Fraction]:
        """Values from this one down to the least that is worth refuting, evenly spread."""
        step = (value - self.state.enough) * (1 - effort.LEAST_GAIN) / effort.WINDOW_VALUES
        spread = (value - n * step for n in range(effort.WINDOW_VALUES + 1))
        denominators = self.state.objective.denominators
        return sorted({at_most(each, denominators) for each in spread}, reverse=True)

    def _learn(self, job: Job, result: Any) -> bool:
        """Pass a task's result on, and tell if the task did what it was for."""
        state, stage = self.state, job.stage
        self._compiled_ended |= stage.strategy in COMPILED
        match result:
            case None:
                return False
            case Lost():
                result.raise_any_error()
                self._losses.append(result.why)
                if stage.strategy is Strategy.TUNING and stage.tasks == 1:  # Numba does not load
                    self.policy.do_without(COMPILED)
                return False
            case Plan():
                return state.offer(result)
            case Tuned(plan, fit):
                if fit.is_no_worse_than(self._fit):
                    self._fit = fit
                return state.offer(plan)
            case Descended(plan, entries):
                return self._take_draft(job, entries, state.offer(plan))
            case rounds.WindowTried():
                self.policy.charge(job, result.price)
                stage.hard_trains = result.hard_trains
                stage.failed_at += result.unrefuted
                return self._learn(replace(job, value=result.value), result.verdict)
            case Attempted(plan, verdict):
                state.offer(plan)
                if verdict is None and state.upper > job.value:
                    raise FaultError(f"a schedule for {job.value} has the value {state.upper}")
                return verdict is None or self._learn(job, verdict)
            case Refutation():
                state.rule_out(result)
                return True
            case Unknown(reason):
                if isinstance(result, TooLarge):
                    self._too_large[job.value] = reason
                    self.policy.too_large(job)
                return False
        raise FaultError(f"{stage.strategy} gave a {type(result).__name__}")

    def _take_draft(self, job: Job, entries: dict[int, int] | None, is_best: bool) -> bool:
        if entries is None:
            self.policy.too_large(job)
        elif is_best:
            self._draft = PlanDraft(self.state.plan, self.budget.runner.jobs)
            self._draft.entries = entries
        else:
            self._draft.take_back(job, entries)
        return is_best
