"""Who answers a case's questions: Z3 against the clock, or a search that counts its work."""

import time
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, Protocol

from certcheck.kernel.clauses import Encoding
from certcheck.kernel.counting import Region, count
from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target, deadlines, unhindered
from certcheck.kernel.model import Instance, Schedule, Train
from certcheck.processes.workers import Inline
from certcheck.prover.chained import along_chains
from certcheck.prover.effort import GUESS, WORK, Effort, Meter
from certcheck.results.outcomes import FaultError, UndecidedError
from certcheck.search.attempt import UNLIMITED, value_of
from certcheck.search.dispatch import Plan, passes, tidy
from certcheck.search.portfolio import Search, realise, upstream_first
from certcheck.search.windows import Refutation, Stuck, Windows
from certcheck.theory import optima

SECONDS = 120  # for one question to Z3
_COUNTED_TIMES = 3  # the earliest deadlines for entries, at which the kernel's count is tried
_FIRST_CONFLICTS = 100  # most questions need fewer, and are charged no more
_NARROW = 2  # a range of values so narrow that going down it step by step is as quick
_CHAINED_TRAINS = 400  # at most, since the work of planning chains is quadratic
_RADIUS = 8  # stations around a late train, in the first window that is solved


class Answer(NamedTuple):
    """An optimum, and a schedule that attains it. A guess has no schedule."""

    value: Fraction
    schedule: Schedule | None


class Oracle(Protocol):
    """The three questions about an instance."""

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        """The least value of the metric."""

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        """The least time by which the external trains of class i can finish."""

    def meet(self, instance: Instance, due: Sequence[int]) -> Schedule | None:
        """A schedule within the deadlines, if there is one."""


class Thorough:
    """Z3, unless a schedule and the kernel's count settle the question at once.

    It never guesses: a question that it cannot settle in time is undecided.
    """

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        if (quick := Metered(GUESS, Meter()).optimum(instance, metric)).schedule is not None:
            return quick
        search = Search(instance, metric, Inline(), "z3")
        search.optimise(time.monotonic() + SECONDS)
        if search.lower < search.upper:
            raise UndecidedError(search.why)
        return Answer(search.upper, search.schedule())

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        if (quick := Metered(GUESS, Meter()).class_optimum(instance, i)).schedule is not None:
            return quick
        optimum, schedule = optima.class_optimum(instance, i, SECONDS)
        return Answer(Fraction(optimum), schedule)

    def meet(self, instance: Instance, due: Sequence[int]) -> Schedule | None:
        return optima.meet(instance, due, time.monotonic() + SECONDS)


class Metered:
    """The heuristic and Glucose, within an effort. No clock is read, so answers never vary.

    Where the effort runs out, the best schedule found is taken for the best there is, and
    `guessed` is set. `strain` is the sum of all delays in the last schedule found.
    """

    def __init__(self, effort: Effort, meter: Meter) -> None:
        self.effort, self.meter = effort, meter
        self.limit = meter.spent + effort.work
        self.guessed = False
        self.strain = 0

    def optimum(self, instance: Instance, metric: Metric) -> Answer:
        line, least = upstream_first(instance), unhindered(instance, metric)
        if not line.trains:
            return Answer(least, ())
        value, plan = self._descend(
            line,
            least,
            lambda plan: value_of(line.trains, plan, metric),
            lambda value: deadlines(Target(metric, value, strict=True), line.trains),
        )
        if self.guessed:
            return Answer(value, None)
        due = deadlines(Target(metric, value), instance.trains)
        return Answer(value, self._checked(instance, line, plan, due))

    def class_optimum(self, instance: Instance, i: int) -> Answer:
        line = upstream_first(optima.one_class(instance, i))
        members = [n for n, train in enumerate(line.trains) if train.external]
        value, plan = self._descend(
            line,
            Fraction(max(line.trains[n].length for n in members)),
            lambda plan: Fraction(max(plan.finishes[n] for n in members)),
            lambda value: optima.class_deadlines(line, int(value) - 1),
        )
        if self.guessed:
            return Answer(value, None)
        schedule = self._checked(line, line, plan, optima.class_deadlines(line, int(value)))
        return Answer(value, optima.with_the_others(instance, line, schedule))

    def meet(self, instance: Instance, due: Sequence[int]) -> Schedule | None:
        line, by_train = upstream_first(instance), dict(zip(instance.trains, due, strict=True))
        plan = self._plan(line, [by_train[train] for train in line.trains])
        if plan is None:
            return None
        self.strain = _strain(line, plan)
        return self._checked(instance, line, plan, due)

    def _checked(
        self, instance: Instance, line: Instance, plan: Plan, due: Sequence[int]
    ) -> Schedule:
        self.meter.spent += WORK.kernel * len(line.trains)
        schedule = realise(instance, line, plan.entries)
        optima.confirm_in_time(instance, schedule, due)
        return schedule

    def _descend(
        self,
        line: Instance,
        least: Fraction,
        worth: Callable[[Plan], Fraction],
        below: Callable[[Fraction], list[int]],
    ) -> tuple[Fraction, Plan]:
        """Ask for a plan below the best so far, until there is none. No plan is below `least`."""
        best = next(passes(line.trains, below(2 * least + 1)))
        low = least
        while (value := worth(best)) > low + _NARROW:  # bisect with the heuristic alone
            middle = (low + value) / 2
            plan = self._heuristic(line.trains, due := below(middle), GUESS.passes)
            if _late(plan, due):
                low = middle
            best = min(best, plan, key=worth)
        while (value := worth(best)) > least and (better := self._plan(line, below(value))):
            if worth(better) >= value:
                raise FaultError(f"a schedule that was to beat {value} does not")
            best = better
        self.strain = _strain(line, best)
        return value, best

    def _heuristic(self, trains: Sequence[Train], due: list[int], tries: int) -> Plan:
        """The first plan that is in time, or else the one with the fewest late trains."""
        self.meter.spent += WORK.question * len(trains)
        tried = []
        for plan in islice(self._plans(trains, due), tries):
            steps = max(plan.entries.values(), default=0)
            self.meter.spent += len(trains) * (WORK.train_in_pass + steps // WORK.steps_in_unit)
            if not _late(plan, due):
                return plan
            tried.append(plan)
        return min(tried, key=lambda plan: len(_late(plan, due)))

    def _plans(self, trains: Sequence[Train], due: list[int]) -> Iterator[Plan]:
        plain = passes(trains, due)
        yield next(plain)
        if len(trains) <= _CHAINED_TRAINS:
            self.meter.spent += WORK.chains * len(trains)
            yield along_chains(trains, due)
        yield from plain

    def _plan(self, line: Instance, due: list[int]) -> Plan | None:
        """A plan within the deadlines, or None if there is none or the effort finds none."""
        trains = line.trains
        if any(deadline < train.length for train, deadline in zip(trains, due, strict=True)):
            return None
        if self._counted_out(trains, due):
            return None
        start = self._heuristic(trains, due, self.effort.passes)
        if not _late(start, due):
            return start
        for conflicts in (_FIRST_CONFLICTS, self.effort.conflicts):
            if self.meter.spent < self.limit:
                found = self._repair(line, due, start, conflicts)
                if not isinstance(found, Stuck):
                    return found
        self.guessed = True
        return None

    def _counted_out(self, trains: Sequence[Train], due: list[int]) -> bool:
        """Whether the kernel's count, over all external trains, refutes the deadlines."""
        waiting = [(d - t.length + 1, t) for t, d in zip(trains, due, strict=True) if t.external]
        for step in sorted({entry for entry, _ in waiting})[:_COUNTED_TIMES]:
            pressed = [train for entry, train in waiting if entry <= step]
            length = min(train.length for train in pressed)
            region = Region(pressed[0].origin, pressed[-1].origin, length, step)
            self.meter.spent += WORK.counting * len(trains)
            entries, holes = count(trains, due, region)
            if entries > holes:
                return True
        return False

    def _repair(
        self, line: Instance, due: list[int], start: Plan, conflicts: int
    ) -> Plan | Stuck | None:
        windows = _ChargedWindows(self, line.trains, due, conflicts)
        schedule = list(expand(line, start.entries, UNLIMITED))
        for i in _late(start, due):
            _, finish = schedule[i][-1]
            if finish > due[i] and (verdict := windows.repair(schedule, i, _RADIUS)):
                return None if isinstance(verdict, Refutation) else verdict
        return tidy(line.trains, schedule)


def _strain(line: Instance, plan: Plan) -> int:
    return sum(plan.finishes) - sum(train.length for train in line.trains)


def _late(plan: Plan, due: list[int]) -> list[int]:
    return [i for i, finish in enumerate(plan.finishes) if finish > due[i]]


class _ChargedWindows(Windows):
    """Windows that are paid for before they are solved, and refused once the effort is spent."""

    def __init__(
        self, oracle: Metered, trains: Sequence[Train], due: list[int], conflicts: int
    ) -> None:
        super().__init__(trains, due, "glucose", conflicts)
        self.oracle = oracle

    def _encode(self, window: range, horizon: int) -> Encoding | Stuck:
        places = 0
        for i in window:
            length = self.trains[i].length
            places += min(length, horizon) * min(self.deadlines[i] - length + 1, horizon)
        work = WORK.place * places + WORK.conflict * self.conflicts
        if self.oracle.meter.spent + work > self.oracle.limit:
            return Stuck("the effort is spent")
        self.oracle.meter.spent += work
        return super()._encode(window, horizon)
