"""Many files on their way at once, with the results in order."""

import hashlib
import os
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from certcheck.checking.assistant import Assistant
from certcheck.checking.claims import Examined, settle_by_search, settle_without_solver
from certcheck.checking.examine import examine
from certcheck.checking.optimum import Inquiry, Oracle
from certcheck.checking.result import lost, renamed
from certcheck.checking.settings import Settings
from certcheck.disk.inputs import File
from certcheck.disk.nodes import Node
from certcheck.disk.tree import Tree
from certcheck.options import Progress, silent
from certcheck.processes.batch import INTERRUPTED, Where, each
from certcheck.processes.child import Lost
from certcheck.processes.workers import Runner, Workers
from certcheck.results.check import CheckResult, Timed
from certcheck.results.outcomes import Problem

PARCEL = 32  # files in a task on a cluster
_MOST_TRAINS_HELD = 1_000_000  # in the instances of waiting files, before their claims are settled
_SLOW_SHARE = 10  # a file that takes a tenth of its time might have run out on another try


class _Outcome(NamedTuple):
    examined: Examined
    seconds: float


class _Waiting(NamedTuple):
    """A file that waits for the answer to its inquiry, or only for an earlier file."""

    examined: Examined
    seconds: float
    inquiry: Inquiry | None = None

    def is_ready(self) -> bool:
        return self.inquiry is None or not self.inquiry.unanswered()

    def timed(self) -> Timed:
        if self.inquiry is None:
            return Timed(settle_without_solver(self.examined), self.seconds)
        return Timed(self.inquiry.result(self.examined), self.seconds + self.inquiry.spent)


class Batch:
    """Judges the `files` of a `tree`. A lone file is read in this process, unless `isolate`d."""

    def __init__(
        self, tree: Tree, files: Sequence[Node], settings: Settings, where: Where, isolate: bool
    ) -> None:
        self.tree, self.files, self.settings, self.where = tree, files, settings, where
        self.in_workers = isolate or len(files) != 1 or bool(where.cluster)
        self._waiting: deque[_Waiting] = deque()

    def results(self, progress: Progress = silent) -> Generator[Timed, None, None]:
        """Each file's result, as soon as it and those before it are final."""
        settings = self.settings
        with self.tree, Workers(self.where.jobs) as workers:
            oracle = None
            if settings.solver:
                surveyed = settings.instance if len(self.files) > 1 else None
                oracle = Oracle(settings.solver, settings.seconds, surveyed, workers, progress)
            with closing(self._outcomes(workers)) as outcomes:
                for number, outcome in enumerate(outcomes, 1):
                    progress(f"{number:,} of {len(self.files):,} files")
                    self._queue(outcome, oracle)
                    yield from self._ready()
                    if oracle and oracle.trains_held > _MOST_TRAINS_HELD:
                        yield from self._answered(oracle)
            if oracle:
                yield from self._answered(oracle)

    def unfinished(self) -> Iterator[Timed]:
        """After an interruption, what is known of the files that were read but not yet given."""
        while self._waiting:
            waiting = self._waiting.popleft()
            if not waiting.is_ready():
                waiting = _Waiting(_cut_short(waiting.examined), waiting.seconds)
            yield waiting.timed()

    def _queue(self, outcome: _Outcome, oracle: Oracle | None) -> None:
        examined, seconds = outcome
        instance, inquiry = examined.instance or self.settings.instance, None
        if oracle and instance and examined.open_claims:
            inquiry = oracle.inquiry(examined, instance, self.settings.seconds - seconds)
        self._waiting.append(_Waiting(examined._replace(instance=None), seconds, inquiry))

    def _ready(self) -> Iterator[Timed]:
        while self._waiting and self._waiting[0].is_ready():
            yield self._waiting.popleft().timed()

    def _answered(self, oracle: Oracle) -> Iterator[Timed]:
        with closing(oracle.answer(self.where)) as answers:
            for _ in answers:
                yield from self._ready()
        while self._waiting:
            yield self._waiting.popleft().timed()

    def _outcomes(self, runner: Runner) -> Generator[_Outcome, None, None]:
        settings = self.settings
        if not self.in_workers:
            start, file = time.monotonic(), self.tree.read(self.files[0])
            examined = examine(settings, file, runner, start + settings.seconds)
            yield _Outcome(examined, time.monotonic() - start)
            return
        twins = _Twins(settings.seconds / _SLOW_SHARE)
        files = (twins.noted(self.tree.read(node)) for node in self.files)
        shared = settings, Assistant(jobs=1)
        ended = each(_examine, shared, files, self.where, settings.seconds, PARCEL, salvage=True)
        with closing(ended):
            for node, outcome in zip(self.files, ended, strict=True):
                if outcome is INTERRUPTED:
                    self._salvage(ended)
                if isinstance(outcome, Lost):
                    outcome = _Outcome(Examined(lost(outcome, node.name)), settings.seconds)
                yield twins.agreed(outcome)

    def _salvage(self, ended: Iterator[_Outcome | Lost]) -> None:
        """Keep what had ended behind a slower file. Then `ended` raises the interrupt."""
        for outcome in ended:
            if not isinstance(outcome, Lost):
                self._waiting.append(_Waiting(_cut_short(outcome.examined), outcome.seconds))


def _cut_short(examined: Examined) -> Examined:
    return Examined(settle_by_search(examined, {}, INTERRUPTED.why))


class _Twins:
    """Near the timeout, chance decides. So a copy of a slow file gets the first one's outcome."""

    def __init__(self, slow: float) -> None:
        self.slow = slow
        self._under_way: deque[tuple[bytes, str] | None] = deque()
        self._first: dict[tuple[bytes, str], _Outcome] = {}

    def noted(self, file: File | Problem) -> File | Problem:
        """The file that is sent next."""
        if isinstance(file, Problem):
            self._under_way.append(None)
        else:
            _, suffix = os.path.splitext(
                file.name.lower().removesuffix(".gz")
            )  # can set the format
            self._under_way.append((hashlib.sha256(file.data).digest(), suffix))
        return file

    def agreed(self, outcome: _Outcome) -> _Outcome:
        """The outcome that counts, for the file that comes back next."""
        key = self._under_way.popleft()
        if key is None:
            return outcome
        if first := self._first.get(key):
            result = renamed(first.examined.result, outcome.examined.result.file)
            return _Outcome(first.examined._replace(result=result), first.seconds)
        if outcome.seconds > self.slow:
            self._first[key] = outcome
        return outcome


def _examine(shared: tuple[Settings, Assistant], file: File | Problem) -> _Outcome:
    """A worker's task."""
    settings, assistant = shared
    start = time.monotonic()
    examined = examine(settings, file, assistant.runner, assistant.deadline(settings.seconds))
    return _Outcome(examined, time.monotonic() - start)


class Results(Iterator[CheckResult]):
    """The results of a batch, in order. `notes` say what was skipped, and so has no result."""

    def __init__(self, batch: Batch) -> None:
        self.notes = tuple(batch.tree.notes())
        self._results = _results(batch)

    def __next__(self) -> CheckResult:
        return next(self._results)

    def close(self) -> None:
        """Stop early, and end the workers."""
        self._results.close()


def _results(batch: Batch) -> Generator[CheckResult, None, None]:
    try:
        with closing(batch.results()) as results:
            yield from (timed.result for timed in results)
    except KeyboardInterrupt:
        yield from (timed.result for timed in batch.unfinished())
        raise
