"""Many files on their way at once, with the results in order."""

import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, replace

from certcheck.files.inputs import File
from certcheck.files.tree import Tree
from certcheck.judge.claims import Examined, settle_by_search, settle_without_solver
from certcheck.judge.copies import Copies, Outcome
from certcheck.judge.examine import Received, examine, named_instance
from certcheck.judge.failures import lost
from certcheck.judge.optimum import Inquiries, Inquiry
from certcheck.judge.results import CheckResult, Judged
from certcheck.judge.settings import Settings
from certcheck.judge.submissions import Submission
from certcheck.options import Progress, silent
from certcheck.workers import memory
from certcheck.workers.batch import Where, each
from certcheck.workers.child import OUT_OF_MEMORY, Lost, can_limit_itself
from certcheck.workers.interrupts import left_over
from certcheck.workers.limits import LEAST_BYTES, OutOfTimeError, limited
from certcheck.workers.pool import CANCELLED, OUT_OF_TIME, Runner, Workers, reusable, to_report_by

_PARCEL = 32  # files in a task on a cluster
_MOST_TRAINS_HELD = 1_000_000  # in the instances of waiting files, before their claims are settled
_SMALL = 10_000  # bytes, which are too few to stand for much


@dataclass
class _Pending:
    """A file that waits for the answer to its inquiry, or only for an earlier file."""

    examined: Examined
    seconds: float
    number: int
    inquiry: Inquiry | None = None

    def is_ready(self) -> bool:
        return self.inquiry is None or not self.inquiry.unanswered()

    def judged(self, result: CheckResult | None = None) -> Judged:
        if result is None and self.inquiry:
            result = self.inquiry.result(self.examined)
        seconds = self.seconds + (self.inquiry.spent if self.inquiry else 0)
        result = result or settle_without_solver(self.examined)
        return Judged(result, seconds, self.number, self.examined.feedback)


class Batch:
    """Judges submissions in workers. A lone, plain file is read here, unless `isolate`d."""

    def __init__(
        self,
        tree: Tree,
        files: Sequence[Submission],
        settings: Settings,
        where: Where,
        isolate: bool,
    ) -> None:
        if where.cluster and settings.instances:
            settings = settings._replace(instances=settings.instances.portable())
        self.tree, self.files, self.settings, self.where = tree, files, settings, where
        self._isolate = isolate or len(files) != 1 or bool(where.cluster)
        self._waiting: deque[_Pending] = deque()
        self._copies = Copies(settings.seconds, by_path=settings.instances is not None)
        self._received = 0

    def notes(self) -> list[str]:
        """What was skipped or guessed, and so has no result."""
        instances = self.settings.instances
        return [*(instances.notes if instances else ()), *self.tree.notes()]

    def results(self, progress: Progress = silent) -> Generator[Judged, None, None]:
        """Each result, as soon as it and those before it are final."""
        settings = self.settings
        with self.tree, Workers(self.where.jobs) as workers:
            inquiries = None
            if settings.solver:
                surveyed = settings.instance if len(self.files) > 1 else None
                inquiries = Inquiries(
                    settings.solver, settings.seconds, surveyed, workers, progress
                )
            with closing(self._outcomes(workers)) as outcomes:
                try:
                    yield from self._read(outcomes, inquiries, progress)
                except KeyboardInterrupt:
                    for outcome in left_over(outcomes):
                        if isinstance(outcome, Lost):
                            self._received += 1
                        else:
                            self._queue(outcome, None)
                    raise
            if inquiries:
                yield from self._answered(inquiries)

    def unfinished(self) -> Iterator[Judged]:
        """After an interruption, what is known of the files that were read but not yet given."""
        while self._waiting:
            waiting = self._waiting.popleft()
            if not self.settings.solver or (waiting.inquiry and waiting.is_ready()):
                yield waiting.judged()
            else:
                yield waiting.judged(settle_by_search(waiting.examined, None, CANCELLED.why))

    def lost(self, number: int, loss: Lost) -> CheckResult:
        """The result of a submission for which no worker gave one."""
        node, path, sender = self.files[number]
        return replace(lost(loss, node.name), instance=named_instance(self.settings, path, sender))

    def _read(
        self, outcomes: Iterator[Outcome | Lost], inquiries: Inquiries | None, progress: Progress
    ) -> Iterator[Judged]:
        """Queue each file as it comes back, and give the results that are final meanwhile."""
        for outcome in outcomes:
            self._queue(outcome, inquiries)
            progress(f"{self._received:,} of {len(self.files):,} files")
            yield from self._ready()
            if inquiries and inquiries.trains_held > _MOST_TRAINS_HELD:
                yield from self._answered(inquiries)

    def _queue(self, outcome: Outcome | Lost, inquiries: Inquiries | None) -> None:
        number, self._received = self._received, self._received + 1
        if isinstance(outcome, Lost):
            outcome = Outcome([Examined(self.lost(number, outcome))], self.settings.seconds)
        tables, seconds = self._copies.agreed(outcome, self.files[number].node.name)
        for examined in tables:
            waiting = _Pending(examined._replace(instance=None), seconds, number)
            self._waiting.append(waiting)  # first, since an interrupt may end the survey
            instance = examined.instance or self.settings.instance
            if inquiries and instance and examined.open_claims:
                waiting.inquiry = inquiries.inquiry(
                    examined, instance, self.settings.seconds - seconds
                )

    def _ready(self) -> Iterator[Judged]:
        while self._waiting and self._waiting[0].is_ready():
            yield self._waiting.popleft().judged()

    def _answered(self, inquiries: Inquiries) -> Iterator[Judged]:
        with closing(inquiries.answer(self.where)) as answers:
            for _ in answers:
                yield from self._ready()
        while self._waiting:
            yield self._waiting.popleft().judged()

    def _outcomes(self, runner: Runner) -> Generator[Outcome | Lost, None, None]:
        jobs: Iterator[Received] = (
            Received(self.tree.read(n), path, by) for n, path, by in self.files
        )
        if not self._isolate:
            job = next(jobs)
            if outcome := _examine_here(self.settings, job, runner):
                yield outcome
                return
            jobs = iter([job])
        noted = map(self._copies.noted, jobs)
        yield from each(_examine, self.settings, noted, self.where, self.settings.seconds, _PARCEL)


def _examine_here(settings: Settings, job: Received, runner: Runner) -> Outcome | Lost | None:
    """That saves starting a worker. None means that the file needs one, for the sake of its cap."""
    start = time.monotonic()
    cap: AbstractContextManager[None] = nullcontext()
    if isinstance(job.file, File) and _may_expand(job.file.data):
        if settings.engine != "kernel" or not can_limit_itself() or memory.limit() < LEAST_BYTES:
            return None
        cap = limited(settings.seconds, memory.limit())
    try:
        with cap:
            examined = examine(settings, job, runner, start + settings.seconds)
    except OutOfTimeError:
        return OUT_OF_TIME
    except MemoryError:
        return OUT_OF_MEMORY
    return Outcome(examined, time.monotonic() - start)


def _may_expand(data: bytes) -> bool:
    """The short form and some evidence can stand for far more than their size, and need the cap."""
    words = data.replace(b"\0", b"").lower()
    return len(data) > _SMALL and any(
        word in words for word in (b"eager", b"weight", b"flow", b"split")
    )


def _examine(settings: Settings, job: Received) -> Outcome:
    """A worker's task."""
    start = time.monotonic()
    with reusable(1) as runner:
        examined = examine(settings, job, runner, to_report_by(settings.seconds))
    return Outcome(examined, time.monotonic() - start)


class Results(Iterator[CheckResult]):
    """The results of a batch, in order. `notes` say what was skipped, and so has no result."""

    def __init__(self, batch: Batch) -> None:
        self.notes = tuple(batch.notes())
        self._results = _results(batch)

    def __next__(self) -> CheckResult:
        return next(self._results)

    def close(self) -> None:
        """Stop early, and end the workers."""
        self._results.close()


def _results(batch: Batch) -> Generator[CheckResult, None, None]:
    try:
        with closing(batch.results()) as results:
            yield from (judged.result for judged in results)
    except KeyboardInterrupt:
        yield from (judged.result for judged in batch.unfinished())
        raise
