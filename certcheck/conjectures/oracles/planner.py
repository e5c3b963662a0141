"""Whether deadlines can be met, within an effort. No clock is read, so answers never vary."""

from collections.abc import Iterator, Sequence
from itertools import islice
from statistics import mode

from certcheck.conjectures.oracles.effort import WORK, Effort, Meter
from certcheck.kernel.clauses import Encoding
from certcheck.kernel.counting import Region, count
from certcheck.kernel.eager import expand
from certcheck.kernel.model import Instance, Train
from certcheck.search.chained import along_chains
from certcheck.search.counts import find_count
from certcheck.search.dispatch import Plan, passes, tidy
from certcheck.search.plans import UNLIMITED
from certcheck.search.windows import Refutation, Stuck, Windows

_COUNTED_TIMES = 3  # the earliest deadlines for entries, at which the kernel's count is tried
_FIRST_CONFLICTS = 100  # most questions need fewer, and are charged no more
_CHAINED_TRAINS = 400  # at most, since the work of planning chains is quadratic
_RADIUS = 8  # stations around a late train, in the first window that is solved
_SPENT = Stuck("the effort is spent")


class Planner:
    """Heuristics, the kernel's count and Glucose, on lines whose trains are upstream first."""

    def __init__(self, effort: Effort, meter: Meter) -> None:
        self.effort, self.meter = effort, meter
        self._limit = meter.spent + effort.work

    def afford(self, work: int) -> bool:
        """Pay for the work, unless that would go past the effort."""
        if self.meter.spent + work > self._limit:
            return False
        self.meter.spent += work
        return True

    def plan(self, line: Instance, due: list[int]) -> Plan | Stuck | None:
        """A plan within the deadlines, or None if there is none."""
        trains = line.trains
        if any(deadline < train.length for train, deadline in zip(trains, due, strict=True)):
            return None
        if self._counted_out(trains, due):
            return None
        start = self.heuristic(trains, due, self.effort.passes)
        if not late(start, due):
            return start
        if not isinstance(found := self._repair(line, due, start, _FIRST_CONFLICTS), Stuck):
            return found
        if self.afford(WORK.all_counts) and find_count(trains, due):
            return None
        return self._repair(line, due, start, self.effort.conflicts)

    def heuristic(self, trains: Sequence[Train], due: list[int], tries: int) -> Plan:
        """The first plan that is in time, or else the one with the fewest late trains."""
        self.meter.spent += WORK.question * len(trains)
        tried = []
        for plan in islice(self._plans(trains, due), tries):
            steps = max(plan.entries.values(), default=0)
            self.meter.spent += len(trains) * (WORK.train_in_pass + steps // WORK.steps_in_unit)
            if not late(plan, due):
                return plan
            tried.append(plan)
        return min(tried, key=lambda plan: len(late(plan, due)))

    def _plans(self, trains: Sequence[Train], due: list[int]) -> Iterator[Plan]:
        plain = passes(trains, due)
        yield next(plain)
        if len(trains) <= _CHAINED_TRAINS:
            self.meter.spent += WORK.chains * len(trains)
            yield along_chains(trains, due)
        yield from plain

    def _counted_out(self, trains: Sequence[Train], due: list[int]) -> bool:
        """Whether the kernel's count refutes the deadlines on one of a few likely regions."""
        waiting = [(d - t.length + 1, t) for t, d in zip(trains, due, strict=True) if t.external]
        for step in sorted({entry for entry, _ in waiting})[:_COUNTED_TIMES]:
            pressed = [train for entry, train in waiting if entry <= step]
            lengths = [min(train.length, step) for train in pressed]
            for length in {min(lengths), mode(lengths)}:
                stations = [train.origin for train in pressed if train.length >= length]
                self.meter.spent += WORK.counting * len(trains)
                region = Region(min(stations), max(stations), length, step)
                entries, holes = count(trains, due, region)
                if entries > holes:
                    return True
        return False

    def _repair(
        self, line: Instance, due: list[int], start: Plan, conflicts: int
    ) -> Plan | Stuck | None:
        if not self.afford(WORK.kernel * len(line.trains)):
            return _SPENT
        windows = _ChargedWindows(self, line.trains, due, conflicts)
        schedule = list(expand(line, start.entries, UNLIMITED))
        for i in late(start, due):
            _, finish = schedule[i][-1]
            if finish > due[i] and (verdict := windows.repair(schedule, i, _RADIUS)):
                if isinstance(verdict, Refutation):
                    return None
                if verdict is not _SPENT:
                    self.meter.spent += WORK.vain_conflict * conflicts
                return verdict
        return tidy(line.trains, schedule)


def late(plan: Plan, due: list[int]) -> list[int]:
    """The trains that miss their deadlines."""
    return [i for i, finish in enumerate(plan.finishes) if finish > due[i]]


class _ChargedWindows(Windows):
    """Windows that are paid for before they are solved."""

    def __init__(
        self, planner: Planner, trains: Sequence[Train], due: list[int], conflicts: int
    ) -> None:
        super().__init__(trains, due, "glucose", conflicts)
        self.planner = planner

    def _encode(self, window: range, horizon: int) -> Encoding | Stuck:
        places = 0
        for i in window:
            length = self.trains[i].length
            places += min(length, horizon) * min(self.deadlines[i] - length + 1, horizon)
        if not self.planner.afford(WORK.place * places + WORK.conflict * self.conflicts):
            return _SPENT
        return super()._encode(window, horizon)
