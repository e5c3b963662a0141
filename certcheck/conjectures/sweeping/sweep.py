"""The parent's side of a run: hand out each statement's chunks, and finish its counterexample."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice, takewhile
from typing import NamedTuple

from certcheck.conjectures.counterexample import EVIDENCE_SECONDS, Counterexample, certified
from certcheck.conjectures.minimise import SLICES, Shrinking
from certcheck.conjectures.sweeping.checkpoint import Checkpoint
from certcheck.conjectures.sweeping.choice import Chooser, Given, Job, Unloaded
from certcheck.conjectures.sweeping.standing import Chunk, Kind, Outline, Report, Standing
from certcheck.conjectures.sweeping.tasks import minimise, run_chunk
from certcheck.files.inputs import PathLike
from certcheck.kernel.model import Instance
from certcheck.models.load import load_instance
from certcheck.options import DEFAULT_TIMEOUT, DEPTHS, one_of, seconds
from certcheck.outcomes import FaultError, MalformedError, Problem, Rule
from certcheck.results.proofs import ProofResult, Tally
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import salvaged
from certcheck.workers.pool import OUT_OF_TIME, Workers, call

_NO_LIMIT = 10**9
_LOADING_SECONDS = 10  # a file gets this long to load, however short the timeout
_MINIMISING = 2 / 3  # of the time that is left, so that some remains for the evidence

Meter = Callable[[str, int, int | None], None]  # a word of progress, parts done, and all parts


class Finished(NamedTuple):
    """A statement's result, and the name and SMT-LIB text of each step of its proof."""

    result: ProofResult
    scripts: tuple[tuple[str, str], ...] = ()


class Sweep:
    """One run over some statements. Use it in a `with` block."""

    def __init__(
        self,
        depth: str,
        instance: Instance | PathLike | None,
        timeout: float | None,
        where: Where,
        state: PathLike | None,
        progress: Meter = lambda *_: None,
    ) -> None:
        one_of("depth", depth, DEPTHS)
        self.depth, self.where, self.state, self.progress = depth, where, state, progress
        self.seconds = seconds(_NO_LIMIT if timeout is None else timeout, where.jobs)
        self.task_seconds = DEFAULT_TIMEOUT if timeout is None else self.seconds
        self.worker = Workers(1)  # for what is done once: loading, minimising and evidence
        given = None if instance is None else load_instance(instance)
        self.chooser = Chooser(self.worker, max(self.task_seconds, _LOADING_SECONDS), depth, given)
        self._checkpoints: list[Checkpoint] = []
        self._cut_short = self._interrupted = False

    def __enter__(self) -> "Sweep":
        return self

    def __exit__(self, *error: object) -> None:
        self.worker.__exit__(*error)

    def choose(self, given: Iterable[Given]) -> list[Job | Unloaded | Problem]:
        """The statements to run, and a problem for each broken file."""
        return list(self.chooser.jobs(given))

    def run(
        self, jobs: Iterable[Job | Unloaded | Problem]
    ) -> Generator[Finished | Problem, None, None]:
        """One outcome for each job. An interruption first gives the counterexample in hand."""
        for job in jobs:
            if isinstance(job, Problem):
                yield job
            elif isinstance(job, Unloaded):
                note = f"undecided: the file did not load: {job.why}"
                yield Finished(
                    ProofResult(job.name, "undecided", "holds", 0, 0, 0, (), notes=(note,))
                )
            else:
                try:
                    yield from self._statement(job)
                except MalformedError as error:
                    if error.problem.rule in (Rule.CLUSTER, Rule.UNWRITABLE):
                        raise
                    yield error.problem
        if not self._cut_short:
            for checkpoint in self._checkpoints:
                checkpoint.discard()

    def _statement(self, job: Job) -> Iterator[Finished]:
        until, checkpoint, saved = time.monotonic() + self.seconds, None, None
        if self.depth == "full":
            checkpoint = Checkpoint(self.state, job.subject, job.outline)
            self._checkpoints.append(checkpoint)
            saved = checkpoint.load()
        standing = saved or Standing([Tally(way.title) for way in job.outline.ways])
        resumed = (f"resumed after {saved.done:,} of {_parts(job):,} parts",) if saved else ()

        def finished(*notes: str) -> Finished:
            result = standing.result(job.outline)
            return Finished(replace(result, notes=result.notes + notes), standing.theorem.scripts)

        if standing.certificate is None and (found := self._try(job, standing, checkpoint, until)):
            notes = [note for note in standing.notes if not note.startswith("undecided:")]
            try:
                for best, remarks in self._improved(job, found, until):
                    standing.certificate = best.text(job.name)
                    standing.parameter = best.member
                    standing.notes = [*notes, best.summary, *remarks]
            except KeyboardInterrupt:
                yield finished("interrupted: this is the smallest counterexample so far")
                raise
            self._save(checkpoint, standing)
        self._cut_short |= not standing.decided
        yield finished(*resumed)

    def _try(
        self, job: Job, standing: Standing, checkpoint: Checkpoint | None, until: float
    ) -> Counterexample | None:
        """Go through the chunks that are left, in order, up to the first counterexample.

        Once one has run out of time no more are begun, but those under way may still have one.
        """
        overdue = False
        left = islice(_chunks(job.outline), standing.done, None)
        todo = takewhile(lambda _: not overdue and time.monotonic() < until, left)
        same = islice(_chunks(job.outline), standing.done, None)
        reports = salvaged(
            each(run_chunk, job.subject, todo, self.where, self.task_seconds, until=until)
        )
        with closing(reports):
            self.progress(job.name, standing.done, _parts(job))
            for outcome, chunk in zip(reports, same, strict=False):
                overdue |= outcome == OUT_OF_TIME
                report = _as_report(outcome)
                standing.take(chunk.way, report)
                if report.counterexample:
                    try:
                        reports.close()
                    except KeyboardInterrupt:
                        self._interrupted = True
                    return report.counterexample
                self.progress(job.name, standing.done, _parts(job))
                self._save(checkpoint, standing)
        if not overdue and (not_begun := next(same, None)):
            standing.take(not_begun.way, _as_report(OUT_OF_TIME))
        return None

    def _save(self, checkpoint: Checkpoint | None, standing: Standing) -> None:
        """A cache that cannot be written is no reason to end the work."""
        try:
            if checkpoint and standing.decided:
                checkpoint.save(standing)
        except MalformedError as error:
            if self.state is not None:
                raise
            if (note := f"no checkpoint was kept: {error}") not in standing.notes:
                standing.notes.append(note)

    def _improved(
        self, job: Job, best: Counterexample, until: float
    ) -> Iterator[tuple[Counterexample, list[str]]]:
        """The counterexample, with notes on it, after each step of minimising and certifying."""
        name, notes = job.name, list[str]()
        yield best, notes
        if self._interrupted:  # while this counterexample waited for an earlier chunk
            raise KeyboardInterrupt
        if job.outline.takes_instances and not best.needs_the_member:
            self.progress(f"{name}: minimising", 0, None)
            if best.member is not None:
                notes.append(f"minimised from the member {best.member}; shrink=False keeps that")
            now, state = time.monotonic(), Shrinking(best)
            due = now + (until - now) * _MINIMISING
            for _ in range(SLICES[self.depth]):
                limit = min(due, time.monotonic() + self.task_seconds)
                later = call(self.worker, limit, minimise, job.subject, name, state)
                if isinstance(later, Lost):
                    break
                state, best = later, later.best
                yield best, notes
                if state.minimal:
                    break
            if not state.minimal:
                notes.append("minimising ran out of its budget: there may be a smaller one")
        until = min(until, time.monotonic() + self.task_seconds)
        for denial in takewhile(lambda _: time.monotonic() < until, best.denials):
            self.progress(f"{name}: writing evidence", 0, None)
            limit = min(until, time.monotonic() + EVIDENCE_SECONDS)
            if not isinstance(found := call(self.worker, limit, certified, best, denial), Lost):
                best = found
            yield best, notes
        yield best, notes


def _parts(job: Job) -> int:
    return sum(way.parts for way in job.outline.ways)


def _chunks(outline: Outline) -> Iterator[Chunk]:
    for kind in Kind:
        for n, way in enumerate(outline.ways):
            if way.kind is kind:
                yield from (Chunk(outline.name, kind, n, first) for first in way.firsts)


def _as_report(outcome: Report | Lost) -> Report:
    if not isinstance(outcome, Lost):
        return outcome
    if outcome.problem:
        raise MalformedError(outcome.problem)
    if outcome.fault:
        raise FaultError(outcome.why)
    return Report(Tally("", undecided=1), (f"undecided: {outcome.why}",))
