"""Claims about the optimum, put to the search once for all files.

A hard question waits until all files have been read. Then each distinct one gets its time, on a
core of its own, and all files are answered from all that was found. So their order plays no part.
"""

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from certcheck.judge.claims import Examined, settle_by_search
from certcheck.judge.failures import FAILURES, failed, loss_from, lost
from certcheck.judge.questions import Found, Optima
from certcheck.judge.results import CheckResult
from certcheck.kernel.metrics import Metric
from certcheck.models.registry import AnyInstance, model_of
from certcheck.options import Progress, silent
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import salvaged
from certcheck.workers.pool import OUT_OF_TIME, Runner, reusable, to_report_by

if TYPE_CHECKING:
    from certcheck.search.answers import Aim, Budget

_SURVEY_SHARE = 4  # a survey may take a quarter of one file's time


@dataclass(eq=False)
class Inquiry:
    """The questions of a file, and of all files that have the same. They share one file's time."""

    optima: Optima
    aims: tuple["Aim", ...]
    allowed: float = 0
    spent: float = 0
    loss: Lost | None = None

    def unanswered(self) -> tuple["Aim", ...]:
        """The questions that are still open."""
        return self.optima.unanswered(self.aims)

    def result(self, examined: Examined) -> CheckResult:
        """The result of a file that has these questions."""
        loss = self.loss or OUT_OF_TIME
        if loss.fault:
            return lost(loss, examined.result.file)
        try:
            return settle_by_search(examined, self.optima, loss.why)
        except FAILURES as error:
            return failed(error, examined.result.file)


class _SentInquiry(NamedTuple):
    """An inquiry, as it travels to a worker."""

    instance: AnyInstance
    aims: tuple["Aim", ...]
    seconds: float


class _Answer(NamedTuple):
    findings: dict[Metric, Found]
    seconds: float


class Inquiries:
    """Collects the questions of files, and has them answered.

    `surveyed` is an instance that many files share. One quick search for its optimum answers most
    of their questions as they come.
    """

    def __init__(
        self,
        solver: str,
        seconds: float,
        surveyed: AnyInstance | None,
        runner: Runner,
        progress: Progress,
    ) -> None:
        self.solver, self.seconds, self.runner, self.progress = solver, seconds, runner, progress
        self._shared = Optima(surveyed) if surveyed else None
        self._known: dict[AnyInstance, Optima] = {}
        self._waiting: dict[tuple[Optima, tuple[Aim, ...]], Inquiry] = {}
        self.trains_held = 0

    def inquiry(self, examined: Examined, instance: AnyInstance, seconds: float) -> Inquiry:
        """The inquiry for a file that has open claims, and that many seconds left."""
        aims = tuple(dict.fromkeys(aim for claim in examined.open_claims for aim in claim.aims()))
        if self._shared:
            inquiry = Inquiry(self._shared, aims)
            self._survey(inquiry)
            inquiry.aims = inquiry.unanswered()
            if inquiry.loss or not inquiry.aims:
                return inquiry
        else:
            if instance not in self._known:
                self._known[instance] = Optima(instance)
                self.trains_held += len(model_of(instance).train_names(instance))
            inquiry = Inquiry(self._known[instance], aims)
        inquiry = self._waiting.setdefault((inquiry.optima, inquiry.aims), inquiry)
        inquiry.allowed = max(inquiry.allowed, seconds)
        return inquiry

    def _survey(self, inquiry: Inquiry) -> None:
        until = time.monotonic() + self.seconds / _SURVEY_SHARE
        budget = _budget(until, self.runner, self.solver, self.progress, quick=True)
        try:
            for aim in inquiry.unanswered():
                inquiry.optima.survey(aim.metric, budget)
        except FAILURES as error:
            inquiry.loss = loss_from(error)

    def answer(self, where: Where) -> Generator[None, None, None]:
        """Answer the waiting inquiries, and pause after each."""
        inquiries = sorted(self._waiting.values(), key=_order)
        self._waiting, self._known, self.trains_held = {}, {}, 0
        if len(inquiries) == 1 and not where.cluster:
            self._answer_here(inquiries[0])
        elif inquiries:
            yield from self._answer_in_workers(inquiries, where)

    def _answer_here(self, inquiry: Inquiry) -> None:
        """A lone inquiry has all the cores, and goes on from where any survey stopped."""
        start = time.monotonic()
        budget = _budget(start + inquiry.allowed, self.runner, self.solver, self.progress)
        try:
            inquiry.optima.ask(inquiry.aims, budget)
        except FAILURES as error:
            inquiry.loss = loss_from(error)
        inquiry.spent = time.monotonic() - start

    def _answer_in_workers(self, inquiries: list[Inquiry], where: Where) -> Iterator[None]:
        cores_each = 1 if where.cluster else max(1, self.runner.jobs // len(inquiries))
        tasks = (  # made one by one, so that none asks what an earlier one has answered
            _SentInquiry(inquiry.optima.instance, inquiry.unanswered(), inquiry.allowed)
            for inquiry in inquiries
        )
        answers = salvaged(each(_ask, (self.solver, cores_each), tasks, where, self.seconds))
        with closing(answers):
            self.progress(f"0 of {len(inquiries):,} questions about the optimum")
            for done, (inquiry, answer) in enumerate(zip(inquiries, answers, strict=True), 1):
                self.progress(f"{done:,} of {len(inquiries):,} questions about the optimum")
                if isinstance(answer, Lost):
                    inquiry.loss, inquiry.spent = answer, inquiry.allowed
                else:
                    inquiry.optima.learn(answer.findings)
                    inquiry.spent = answer.seconds
                yield


def _order(inquiry: Inquiry) -> list[tuple[object, ...]]:
    return [(aim.metric, aim.value or 0, aim.strict) for aim in inquiry.aims]


def _budget(
    until: float, runner: Runner, solver: str, progress: Progress = silent, quick: bool = False
) -> "Budget":
    from certcheck.search.answers import Budget

    return Budget(until, runner, quick=quick, solver=solver, progress=progress)


def _ask(shared: tuple[str, int], task: _SentInquiry) -> _Answer:
    """A worker's task."""
    solver, cores = shared
    start, optima = time.monotonic(), Optima(task.instance)
    with reusable(cores) as runner:
        optima.ask(task.aims, _budget(to_report_by(task.seconds), runner, solver))
    return _Answer(optima.findings(), time.monotonic() - start)
