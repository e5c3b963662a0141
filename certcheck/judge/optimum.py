"""Claims about the optimum, put to the solver once for all files.

A hard question waits until all files have been read. Then each distinct one gets its time, on a
core of its own, and all files are answered from all that was found. So their order plays no part.
"""

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from certcheck.judge.claims import Examined, settle_by_search
from certcheck.judge.failures import FAILURES, failed, loss_from, lost
from certcheck.judge.questions import Bounds, Searches
from certcheck.judge.results import CheckResult
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.options import Progress
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import salvaged
from certcheck.workers.pool import OUT_OF_TIME, Runner, reusable, to_report_by

_SURVEY_SHARE = 4  # a survey may take a quarter of one file's time


@dataclass(eq=False)
class _Knowledge:
    """What has been found of one instance."""

    searches: Searches  # those that run in this process
    found: dict[Metric, Bounds] = field(default_factory=dict)

    def learn(self, found: dict[Metric, Bounds]) -> None:
        for metric, bounds in found.items():
            self.found[metric] = self.found.get(metric, bounds).merged(bounds)

    def unanswered(self, targets: tuple[Target, ...]) -> tuple[Target, ...]:
        return tuple(target for target in targets if not self._answers(target))

    def _answers(self, target: Target) -> bool:
        return target.metric in self.found and self.found[target.metric].answers(target)


@dataclass(eq=False)
class Inquiry:
    """The questions of a file, and of all files that have the same. They share one file's time."""

    knowledge: _Knowledge
    targets: tuple[Target, ...]
    allowed: float = 0
    spent: float = 0
    loss: Lost | None = None

    def unanswered(self) -> tuple[Target, ...]:
        """The questions that are still open."""
        return self.knowledge.unanswered(self.targets)

    def result(self, examined: Examined) -> CheckResult:
        """The result of a file that has these questions."""
        loss = self.loss or OUT_OF_TIME
        if loss.fault:
            return lost(loss, examined.result.file)
        try:
            return settle_by_search(examined, self.knowledge.found, loss.why)
        except FAILURES as error:
            return failed(error, examined.result.file)


class _Errand(NamedTuple):
    """An inquiry, as it travels to a worker."""

    instance: Instance
    targets: tuple[Target, ...]
    seconds: float


class _Answer(NamedTuple):
    found: dict[Metric, Bounds]
    seconds: float


class Oracle:
    """Collects the questions of files, and has them answered.

    `surveyed` is an instance that many files share. One quick search for its optimum answers most
    of their questions as they come.
    """

    def __init__(
        self,
        solver: str,
        seconds: float,
        surveyed: Instance | None,
        runner: Runner,
        progress: Progress,
    ) -> None:
        self.solver, self.seconds, self.runner, self.progress = solver, seconds, runner, progress
        self._shared = self._knowledge(surveyed) if surveyed else None
        self._known: dict[Instance, _Knowledge] = {}
        self._waiting: dict[tuple[_Knowledge, tuple[Target, ...]], Inquiry] = {}
        self.trains_held = 0

    def _knowledge(self, instance: Instance) -> _Knowledge:
        return _Knowledge(Searches(instance, self.solver, self.runner, self.progress))

    def inquiry(self, examined: Examined, instance: Instance, seconds: float) -> Inquiry:
        """The inquiry for a file that has open claims, and that many seconds left."""
        asked = (target for claim in examined.open_claims for target in claim.targets())
        targets = tuple(dict.fromkeys(asked))
        if self._shared:
            inquiry = Inquiry(self._shared, targets)
            self._survey(inquiry)
            inquiry.targets = inquiry.unanswered()
            if inquiry.loss or not inquiry.targets:
                return inquiry
        else:
            if instance not in self._known:
                self._known[instance] = self._knowledge(instance)
                self.trains_held += len(instance.trains)
            inquiry = Inquiry(self._known[instance], targets)
        inquiry = self._waiting.setdefault((inquiry.knowledge, inquiry.targets), inquiry)
        inquiry.allowed = max(inquiry.allowed, seconds)
        return inquiry

    def _survey(self, inquiry: Inquiry) -> None:
        if not inquiry.unanswered():
            return
        searches = inquiry.knowledge.searches
        until = time.monotonic() + self.seconds / _SURVEY_SHARE
        try:
            for target in inquiry.targets:
                searches.survey(target.metric, until)
            inquiry.knowledge.learn(searches.bounds(inquiry.targets))
        except FAILURES as error:
            self._abandon(inquiry, error)

    def answer(self, where: Where) -> Generator[None, None, None]:
        """Answer the waiting inquiries, and pause after each."""
        inquiries = sorted(self._waiting.values(), key=lambda inquiry: inquiry.targets)
        self._waiting, self._known, self.trains_held = {}, {}, 0
        if len(inquiries) == 1 and not where.cluster:
            self._answer_here(inquiries[0])
        elif inquiries:
            yield from self._answer_in_workers(inquiries, where)

    def _answer_here(self, inquiry: Inquiry) -> None:
        """A lone inquiry has all the cores, and goes on from where any survey stopped."""
        start, searches = time.monotonic(), inquiry.knowledge.searches
        try:
            searches.ask(inquiry.targets, start + inquiry.allowed)
            inquiry.knowledge.learn(searches.bounds(inquiry.targets))
        except FAILURES as error:
            self._abandon(inquiry, error)
        inquiry.spent = time.monotonic() - start

    def _abandon(self, inquiry: Inquiry, error: Exception) -> None:
        """A search that has failed is not asked again."""
        inquiry.loss = loss_from(error)
        instance = inquiry.knowledge.searches.instance
        inquiry.knowledge.searches = self._knowledge(instance).searches

    def _answer_in_workers(self, inquiries: list[Inquiry], where: Where) -> Iterator[None]:
        cores_each = 1 if where.cluster else max(1, self.runner.jobs // len(inquiries))
        shared = self.solver, cores_each
        errands = (  # made one by one, so that none asks what an earlier one has answered
            _Errand(inquiry.knowledge.searches.instance, inquiry.unanswered(), inquiry.allowed)
            for inquiry in inquiries
        )
        answers = salvaged(each(_run_errand, shared, errands, where, self.seconds))
        with closing(answers):
            self.progress(f"0 of {len(inquiries):,} questions about the optimum")
            for done, (inquiry, answer) in enumerate(zip(inquiries, answers, strict=True), 1):
                self.progress(f"{done:,} of {len(inquiries):,} questions about the optimum")
                if isinstance(answer, Lost):
                    inquiry.loss, inquiry.spent = answer, inquiry.allowed
                else:
                    inquiry.knowledge.learn(answer.found)
                    inquiry.spent = answer.seconds
                yield


def _run_errand(shared: tuple[str, int], errand: _Errand) -> _Answer:
    """A worker's task."""
    solver, cores = shared
    start = time.monotonic()
    with reusable(cores) as runner:
        searches = Searches(errand.instance, solver, runner)
        searches.ask(errand.targets, to_report_by(errand.seconds))
    return _Answer(searches.bounds(errand.targets), time.monotonic() - start)
