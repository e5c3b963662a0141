"""SAT on a window of the line: refute the deadlines there, or reschedule its trains to meet them.

Dropping trains and cutting off time only relax the problem, so a window's "no" holds for all.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.clauses import MAX_SIZE, Clause, Encoding, size
from certcheck.kernel.evidence import Argument
from certcheck.kernel.model import Run, Train
from certcheck.search.answers import OUT_OF_WORK, Budget, Unknown
from certcheck.search.incomb import effort
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.plans import finish, last_start
from certcheck.search.incomb.sat import Model, solver


class Refutation(NamedTuple):
    """The trains at positions `trains` cannot all have at most `value`, says `by`.

    The kernel says so of an `argument`, and a SAT solver of the clauses up to a `horizon`.
    """

    value: Fraction
    by: str
    trains: range
    horizon: int = 0
    argument: Argument | None = None


class TooLarge(Unknown):
    """A limit on size stands in the way, so more effort would not help."""


_GAVE_UP = Unknown("the solver gave up")


class Windows:
    """The deadlines of one value, and the most conflicts for each question about them."""

    def __init__(self, line: SortedLine, value: Fraction, conflicts: int, budget: Budget) -> None:
        self.trains, self.value, self.deadlines = (
            line.trains,
            value,
            line.objective.deadlines(value),
        )
        self.engine = effort.engine(budget.solver, conflicts)
        self.conflicts, self.budget = conflicts, budget
        self.origins = [train.origin for train in self.trains]

    def around(self, i: int, radius: int) -> range:
        """The trains that start within `radius` stations of train i."""
        window = self._between(self.origins[i] - radius, self.origins[i] + radius)
        if 100 * len(window) < effort.WHOLE_PERCENT * len(self.trains):
            return window
        return range(len(self.trains))

    def _between(self, first: int, last: int) -> range:
        return range(bisect_left(self.origins, first), bisect_left(self.origins, last + 1))

    def last_entry(self, window: range) -> int:
        """The latest step in which a train of the window may enter. No train need wait after it."""
        externals = (i for i in window if self.trains[i].external)
        return max((self.deadlines[i] - self.trains[i].length + 1 for i in externals), default=1)

    def _encode(self, window: range, horizon: int) -> Encoding | Unknown:
        part = slice(window.start, window.stop)
        if (places := size(self.trains[part], horizon)) > MAX_SIZE:
            why = f"{len(window):,} trains over {horizon:,} steps are too large to encode"
            return TooLarge(f"{why} ({places:,} places; the limit is {MAX_SIZE:,})")
        if not self.budget.afford(effort.PRICES.place * self._open_places(window, horizon)):
            return self.budget.exhausted or OUT_OF_WORK
        return Encoding(self.trains[part], self.deadlines[part], horizon)

    def _open_places(self, window: range, horizon: int) -> int:
        """About the variables of the encoding: the stations and times that a deadline allows."""
        lengths = ((self.trains[i].length, self.deadlines[i]) for i in window)
        return sum(min(n, horizon) * min(due - n + 1, horizon) for n, due in lengths)

    def refute(self, window: range, horizon: int) -> Refutation | Unknown | None:
        """Ask whether the window's trains can stay on time up to the horizon. None is "yes"."""
        horizon = min(horizon, self.last_entry(window))
        if isinstance(encoding := self._encode(window, horizon), Unknown):
            return encoding
        with solver(self.engine, encoding.clauses(), [], self.budget) as ask:
            return self._verdict(ask(False, self.conflicts), window, horizon)

    def _verdict(self, answer: object, window: range, horizon: int) -> Refutation | Unknown | None:
        if answer is False:
            return Refutation(self.value, self.engine, window, horizon)
        return _GAVE_UP if answer is None else None

    def repair(
        self, schedule: list[tuple[Run, ...]], late: int, radius: int
    ) -> Refutation | Unknown | None:
        """Put a late train and those near it on time, among the others as they are.

        The window and the horizon grow until that works or the window is refuted. At their
        largest the encoding is exact. `schedule` stays legal throughout. None is success.
        """
        margin = effort.REPAIR_MARGIN
        while True:
            window = self.around(late, radius)
            horizon = self._horizon(schedule, window, margin)
            if isinstance(encoding := self._encode(window, horizon), Unknown):
                return encoding
            extra = list(self._fitting(schedule, window, encoding))
            with solver(self.engine, encoding.clauses(), extra, self.budget) as ask:
                if callable(fitted := ask(True, self.conflicts)):
                    schedule[window.start : window.stop] = _decode(encoding, fitted)
                    return None
                alone = ask(False, self.conflicts) if extra else fitted
            if verdict := self._verdict(alone, window, horizon):
                return verdict
            if fitted is None and len(window) == len(self.trains):
                return _GAVE_UP
            radius, margin = 2 * radius, 3 * margin

    def _horizon(self, schedule: list[tuple[Run, ...]], window: range, margin: int) -> int:
        """A time after which no train outside waits, if it could meet a train of the window."""
        inside = max(last_start(schedule[i]) for i in window)
        horizon = min(self.last_entry(window), inside + margin)
        if len(window) == len(self.trains):
            return horizon
        first = self.origins[window.start]
        last = max(self.trains[i].destination for i in window)
        reach = max(self.deadlines[i] for i in window)
        near = self._between(first - reach, last)
        others = (i for i in near if i not in window and self.trains[i].destination >= first)
        return max(horizon, max((last_start(schedule[i]) for i in others), default=0))

    def _fitting(
        self, schedule: list[tuple[Run, ...]], window: range, encoding: Encoding
    ) -> Iterator[Clause]:
        """Clauses by which the window's trains enter by the horizon and avoid the other trains."""
        horizon = encoding.horizon
        first, last = self.origins[window.start], self.origins[window[-1]]
        taken: dict[int, set[int]] = {}
        for i in self._between(first - horizon, last + horizon):
            if i not in window:
                for station, time in _places(self.trains[i], schedule[i], horizon):
                    taken.setdefault(station, set()).add(time)
        for n, (train, table) in enumerate(zip(encoding.trains, encoding.tables, strict=True)):
            if train.external and encoding.slacks[n] >= horizon:
                yield (table[1][horizon],)
            for k in range(train.external, len(table) - 1):
                times = taken.get(train.origin - train.external + k, set())
                for t in times.intersection(encoding.times(n, k)) if times else ():
                    yield -table[k][t], table[k + 1][t]


def _places(train: Train, runs: Sequence[Run], horizon: int) -> Iterator[tuple[int, int]]:
    """The train's station at each time from 1 to the horizon at which it is on the line."""
    station, time = train.origin - train.external, 0
    for first, last in runs:
        for t in range(time + 1, min(last, horizon) + 1):
            if t >= first:
                station += 1
            if station >= train.origin:
                yield station, t
        time = last


def _decode(encoding: Encoding, model: Model) -> Iterator[tuple[Run, ...]]:
    """Each train's runs up to the horizon, and then non-stop to its destination."""
    horizon = encoding.horizon
    for train, table in zip(encoding.trains, encoding.tables, strict=True):
        runs: list[Run] = []
        time = made = 0
        while made < train.length:
            time += 1
            if time > horizon or model(table[made + 1][time]):
                moves = train.length - made if time > horizon else 1
                first = time
                if runs and finish(runs) == time - 1:  # the last run goes on
                    first, _ = runs.pop()
                runs.append((first, time + moves - 1))
                made += moves
        yield tuple(runs)
