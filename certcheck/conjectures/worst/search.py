"""The parent's side of `worst`: rounds of climbs, each from the worst instances so far."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from itertools import takewhile
from math import ceil
from typing import Any

from certcheck.conjectures.effort import SECOND
from certcheck.conjectures.spaces import Cases, Hunt, chunk_at, chunks, hunt_of
from certcheck.conjectures.witness import Witness
from certcheck.conjectures.worst import tasks
from certcheck.conjectures.worst.results import WorstInstance, WorstResult
from certcheck.conjectures.worst.tasks import Climbing, Findings, Listed, Measured, UnderTest
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.verdict import Certificate
from certcheck.messages import trusting
from certcheck.models.instances import size_of
from certcheck.options import ShowProgress
from certcheck.outcomes import UndecidedError
from certcheck.schedule import from_kernel
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import Interrupted, salvaged
from certcheck.workers.pool import CANCELLED

# Each round's share of the work. The first are short, so that there is soon something to keep.
_ROUNDS = (1, 2, 4, 4, 4, 5)
# The longest line of each climb of a round, in twelfths of the hunt's, or else as a number.
_TWELFTHS, _SHORT_LINES = (12, 6, 12, 9, 12, 4), (5, 7)
_PATIENCE = 8  # times its share of the work that a task may take, if the algorithm is slow
_TASK_SECONDS = 2  # at least; after so long for each share, the rest of a list waits a round
_OVERDUE_SECONDS = 60  # after which an algorithm is taken never to return
_FINISHING, _FINISHING_SECONDS = 1 / 5, 30  # of the time, for shrinking and evidence; and at most


class WorstSearch:
    """One search. `worst` has the worst instance so far of each size."""

    def __init__(
        self, tested: UnderTest, cases: Sequence[Cases], jobs: int | None, show: ShowProgress
    ) -> None:
        self.tested, self.cases, self.where, self.show = tested, cases, Where(jobs), show
        self.worst: dict[int, Measured] = {}
        self.tried: dict[int, int] = {}
        self.illegal: Witness | None = None
        self.unfinished: str | None = None
        self.notes: dict[str, None] = {}  # in order, each once

    def run(self, seconds: float) -> WorstResult:
        """Search, shrink and certify. Ctrl-C leaves as `Interrupted`, if anything was found."""
        until = time.monotonic() + seconds
        try:
            self._explore(until - min(seconds * _FINISHING, _FINISHING_SECONDS))
            self._finish(until)
        except KeyboardInterrupt:
            if not (self.worst or self.illegal):
                raise KeyboardInterrupt from None
            self.unfinished = CANCELLED.why
            raise Interrupted(self._result()) from None
        if not (self.worst or self.illegal):
            why = self.unfinished or next(reversed(self.notes), "no optimum could be settled")
            raise UndecidedError(f"no ratio was measured: {why}")
        return self._result()

    def _explore(self, until: float) -> None:
        listed = [
            Listed(position, chunk_at(cases, first))
            for position, cases in enumerate(self.cases)
            if hunt_of(cases) is None
            for first in chunks(cases)
        ]
        turn, done = 0, 0
        while turn < len(_ROUNDS) or listed:
            shares = _ROUNDS[turn:] or _ROUNDS[-1:]
            now = ceil(Fraction(len(listed) * shares[0], sum(shares)))
            lists = [(task, _TASK_SECONDS * shares[0], until) for task in listed[:now]]
            climbs = [(climb, _seconds_for(climb), until) for climb in self._climbs(turn)]
            orders = [*lists[:1], *climbs, *lists[1:]]  # so that a short search has all sizes
            left = []
            for n, found in enumerate(self._each(tasks.explore, orders, until + 1), 1):
                left += self._take(found)
                if self.illegal or self.unfinished:
                    return
                parts = done + shares[0] * n // len(orders)
                self.show(self._status(), min(parts, sum(_ROUNDS)), sum(_ROUNDS))
            if time.monotonic() >= until:
                self.notes["time ran out before the effort was spent"] = None
                return
            turn, done, listed = turn + 1, done + shares[0], [*left, *listed[now:]]

    def _climbs(self, turn: int) -> Iterator[Climbing]:
        """In turn, a climb begins afresh, or from the worst instances so far."""
        starts = tuple(self.worst[size].instance for size in sorted(self.worst))
        for hunt in filter(None, map(hunt_of, self.cases if turn < len(_ROUNDS) else ())):
            longest = [max(1, hunt.stations * part // 12) for part in _TWELFTHS]
            longest += [min(stations, hunt.stations) for stations in _SHORT_LINES]
            work = hunt.work * hunt.climbs * _ROUNDS[turn] // (sum(_ROUNDS) * len(longest))
            part: Hunt = hunt._replace(work=work, climbs=2, bands=hunt.stations)
            for n, most in enumerate(longest):
                resumes = (n + n // 2 + turn) % 2 or turn == len(_ROUNDS) - 1
                yield Climbing(part, turn * len(longest) + n, most, starts if resumes else ())

    def _take(self, found: Findings | Lost) -> list[Listed]:
        """Keep what a task has found, and return what it has left for another."""
        if isinstance(found, Lost):
            self.unfinished = found.why
            return []
        self.tried |= found.tried
        self.illegal = found.illegal
        for measured in found.worst:
            self._keep(measured)
        if isinstance(found.left, Climbing):
            self.notes["parts of the search were cut short for lack of time"] = None
        return [found.left] if isinstance(found.left, Listed) and found.left.numbers else []

    def _keep(self, measured: Measured) -> None:
        known = self.worst.setdefault(size := size_of(measured.instance), measured)
        if measured.rank >= known.rank:
            self.worst[size] = measured

    def _finish(self, until: float) -> None:
        if self.illegal:
            self.show("shrinking", 0, None)
            for smaller in self._each(tasks.shrunk_illegal, [self.illegal], until):
                self.illegal = self.illegal if isinstance(smaller, Lost) else smaller
            return
        halfway = (time.monotonic() + until) / 2
        for word, task, limit in (
            ("shrinking", tasks.shrunk, halfway),
            ("writing evidence", tasks.with_evidence, until),
        ):
            self.show(word, 0, None)
            left = len(rising := self._rising()[::-1])
            for found in self._each(task, rising, limit):
                if not isinstance(found, Lost):
                    self._keep(found)
                    left -= 1
            if left:
                self.notes[f"{word} was cut short"] = None

    def _each(
        self,
        task: Callable[[UnderTest, Any], Any],
        items: Iterable[object],
        until: float,
    ) -> Iterator[Any]:
        """The results in order, up to the monotonic time `until`. Errors are raised."""
        in_time = takewhile(lambda _: time.monotonic() < until, items)
        results = each(task, self.tested, in_time, self.where, _OVERDUE_SECONDS, until=until)
        with closing(salvaged(results)) as kept:
            for result in kept:
                if isinstance(result, Lost):
                    result.raise_any_error()
                    if result == CANCELLED or time.monotonic() >= until:
                        continue
                yield result

    def _rising(self) -> list[Measured]:
        """Those that are worse than every smaller one, the smallest first."""
        rising: list[Measured] = []
        for size in sorted(self.worst):
            if not rising or self.worst[size].ratio > rising[-1].ratio:
                rising.append(self.worst[size])
        return rising

    def _status(self) -> str:
        if not self.worst:
            return "searching"
        worst = self._rising()[-1]
        return f"ratio {worst.ratio} on {size_of(worst.instance)} stations"

    def _result(self) -> WorstResult:
        metric, cases = self.tested.metric.value, len(self.tried)
        if self.illegal:
            instance, runs, *_ = self.illegal.certificate
            schedule = None if runs is None else from_kernel(instance, runs)
            text = self.illegal.text(f"{self.tested.algorithm.name} fails here")
            why = self.illegal.finding
            return WorstResult(metric, None, size_of(instance), (), cases, schedule, text, (), why)
        witnesses = tuple(map(self._presented, self._rising()))
        worst = witnesses[-1]
        sizes = tuple(
            (size, max(each.ratio for each in witnesses if each.stations <= size))
            for size in range(max(1, witnesses[0].stations), max(self.tried.values()) + 1)
        )
        return WorstResult(
            metric,
            worst.ratio,
            worst.stations,
            sizes,
            cases,
            worst.schedule,
            worst.certificate,
            witnesses,
            unfinished=self.unfinished,
            notes=tuple(self.notes),
        )

    def _presented(self, found: Measured) -> WorstInstance:
        metric, name = self.tested.metric, self.tested.algorithm.name
        instance, schedule, _, evidence = found.witness.certificate
        assert schedule is not None
        by = found.by if found.witness.unproved else "kernel"
        heading = f"{name} has the ratio {found.ratio} here"
        its = Certificate(instance, schedule, (Claim("schedule", metric, "=", found.value),))
        claims = Claim("schedule", metric, "=", found.optimum), Optimal(metric)
        best = Certificate(instance, found.best, claims, evidence)
        return WorstInstance(
            found.ratio,
            size_of(instance),
            found.value,
            found.optimum,
            by,
            from_kernel(instance, schedule),
            from_kernel(instance, found.best),
            write_certificate(its, [f"{heading}. This is its schedule."]),
            write_certificate(best, [f"{heading}. This schedule is optimal, {trusting(by)}."]),
        )


def _seconds_for(climb: Climbing) -> float:
    return max(_PATIENCE * climb.hunt.work / SECOND, _TASK_SECONDS)
