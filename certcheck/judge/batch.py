"""Many files on their way at once, with the results in order."""

import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from certcheck.files.inputs import File
from certcheck.files.nodes import Node
from certcheck.files.tree import Tree
from certcheck.judge.assistant import Assistant
from certcheck.judge.claims import Examined, settle_by_search, settle_without_solver
from certcheck.judge.examine import Outcome, examine
from certcheck.judge.optimum import Inquiry, Oracle
from certcheck.judge.result import lost
from certcheck.judge.settings import Settings
from certcheck.judge.twins import Twins
from certcheck.options import Progress, silent
from certcheck.outcomes import Problem
from certcheck.results.check import CheckResult, Timed
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import left_over
from certcheck.workers.pool import INTERRUPTED, Runner, Workers

PARCEL = 32  # files in a task on a cluster
_MOST_TRAINS_HELD = 1_000_000  # in the instances of waiting files, before their claims are settled


@dataclass
class _Waiting:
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
        self._twins = Twins(settings.seconds)

    def results(self, progress: Progress = silent) -> Generator[Timed, None, None]:
        """Each file's result, as soon as it and those before it are final."""
        settings = self.settings
        with self.tree, Workers(self.where.jobs) as workers:
            oracle = None
            if settings.solver:
                surveyed = settings.instance if len(self.files) > 1 else None
                oracle = Oracle(settings.solver, settings.seconds, surveyed, workers, progress)
            with closing(self._outcomes(workers)) as outcomes:
                try:
                    yield from self._read(outcomes, oracle, progress)
                except KeyboardInterrupt:
                    for outcome in left_over(outcomes):
                        if not isinstance(outcome, Lost):
                            self._waiting.append(_Waiting(outcome.examined, outcome.seconds))
                    raise
            if oracle:
                yield from self._answered(oracle)

    def unfinished(self) -> Iterator[Timed]:
        """After an interruption, what is known of the files that were read but not yet given."""
        while self._waiting:
            waiting = self._waiting.popleft()
            was_asked = waiting.inquiry is not None
            if not self.settings.solver or (was_asked and waiting.is_ready()):
                yield waiting.timed()
            else:
                result = settle_by_search(waiting.examined, {}, INTERRUPTED.why)
                yield Timed(result, waiting.seconds)

    def _read(
        self, outcomes: Iterator[Outcome | Lost], oracle: Oracle | None, progress: Progress
    ) -> Iterator[Timed]:
        """Queue each file as it comes back, and give the results that are final meanwhile."""
        for done, (node, outcome) in enumerate(zip(self.files, outcomes, strict=True), 1):
            if isinstance(outcome, Lost):
                outcome = Outcome(Examined(lost(outcome, node.name)), self.settings.seconds)
            self._queue(self._twins.agreed(outcome), oracle)
            progress(f"{done:,} of {len(self.files):,} files")
            yield from self._ready()
            if oracle and oracle.trains_held > _MOST_TRAINS_HELD:
                yield from self._answered(oracle)

    def _queue(self, outcome: Outcome, oracle: Oracle | None) -> None:
        examined, seconds = outcome
        waiting = _Waiting(examined._replace(instance=None), seconds)
        self._waiting.append(waiting)  # first, since an interrupt may end the oracle's survey
        instance = examined.instance or self.settings.instance
        if oracle and instance and examined.open_claims:
            waiting.inquiry = oracle.inquiry(examined, instance, self.settings.seconds - seconds)

    def _ready(self) -> Iterator[Timed]:
        while self._waiting and self._waiting[0].is_ready():
            yield self._waiting.popleft().timed()

    def _answered(self, oracle: Oracle) -> Iterator[Timed]:
        with closing(oracle.answer(self.where)) as answers:
            for _ in answers:
                yield from self._ready()
        while self._waiting:
            yield self._waiting.popleft().timed()

    def _outcomes(self, runner: Runner) -> Generator[Outcome | Lost, None, None]:
        if not self.in_workers:
            return self._lone_outcome(runner)
        files = (self._twins.noted(self.tree.read(node)) for node in self.files)
        shared = self.settings, Assistant(jobs=1)
        return each(_examine, shared, files, self.where, self.settings.seconds, PARCEL)

    def _lone_outcome(self, runner: Runner) -> Generator[Outcome, None, None]:
        start, file = time.monotonic(), self.tree.read(self.files[0])
        examined = examine(self.settings, file, runner, start + self.settings.seconds)
        yield Outcome(examined, time.monotonic() - start)


def _examine(shared: tuple[Settings, Assistant], file: File | Problem) -> Outcome:
    """A worker's task."""
    settings, assistant = shared
    start = time.monotonic()
    examined = examine(settings, file, assistant.runner, assistant.deadline(settings.seconds))
    return Outcome(examined, time.monotonic() - start)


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
