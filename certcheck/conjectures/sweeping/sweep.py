"""The parent's side of a run: hand out each statement's chunks, and finish its counterexample."""

import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice, takewhile
from typing import NamedTuple

from certcheck.conjectures.results import ProofResult, Tally
from certcheck.conjectures.shrink import SLICES, Shrinking
from certcheck.conjectures.sweeping.checkpoint import Checkpoint
from certcheck.conjectures.sweeping.choice import Chooser, Chosen, Given, Unloaded
from certcheck.conjectures.sweeping.state import (
    Chunk,
    ChunkResult,
    Note,
    NoteKind,
    PhaseKind,
    StatementOutline,
    SweepState,
)
from certcheck.conjectures.sweeping.tasks import run_chunk, shrink_slice
from certcheck.conjectures.witness import EVIDENCE_SECONDS, Witness, certified
from certcheck.files.inputs import PathLike
from certcheck.models.instances import CaseInstance
from certcheck.models.load import load_instance
from certcheck.options import DEFAULT_TIMEOUT, DEPTHS, ShowProgress, one_of, seconds, silent
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import keeping, salvaged
from certcheck.workers.pool import OUT_OF_TIME, Workers, call

_NO_LIMIT = 10**9
_LOADING_SECONDS = 10  # a file gets this long to load, however short the timeout
_RATIO_SECONDS = 5  # for the evidence of one worst ratio
_MINIMISING = 2 / 3  # of the time that is left, so that some remains for the evidence


class Finished(NamedTuple):
    """A statement's result, and the name and SMT-LIB text of each step of its proof."""

    result: ProofResult
    scripts: tuple[tuple[str, str], ...] = ()


class Sweep:
    """One run over some statements. Use it in a `with` block.

    `folder` receives the checkpoints. With `certify_ratios`, the worst ratios get evidence.
    """

    def __init__(
        self,
        depth: str,
        instance: CaseInstance | PathLike | None,
        timeout: float | None,
        where: Where,
        folder: PathLike | None,
        progress: ShowProgress = silent,
        certify_ratios: bool = False,
    ) -> None:
        one_of("depth", depth, DEPTHS)
        self.depth, self.where, self.folder, self.progress = depth, where, folder, progress
        self.certify_ratios = certify_ratios
        self.seconds = seconds(_NO_LIMIT if timeout is None else timeout, where.jobs)
        self.task_seconds = DEFAULT_TIMEOUT if timeout is None else self.seconds
        self.worker = Workers(1)  # for what is done once: loading, minimising and evidence
        given = None if instance is None else load_instance(instance)
        self.chooser = Chooser(self.worker, max(self.task_seconds, _LOADING_SECONDS), depth, given)
        self._checkpoints: list[Checkpoint] = []
        self._cut_short = False

    def __enter__(self) -> "Sweep":
        return self

    def __exit__(self, *error: object) -> None:
        self.worker.__exit__(*error)

    def choose(self, given: Iterable[Given]) -> list[Chosen | Unloaded | Problem]:
        """The statements to run, and a problem for each broken file."""
        return list(self.chooser.jobs(given))

    def run(
        self, jobs: Iterable[Chosen | Unloaded | Problem]
    ) -> Generator[Finished | Problem, None, None]:
        """One outcome for each job. An interruption first gives the counterexample in hand."""
        for job in jobs:
            if isinstance(job, Problem):
                yield job
            elif isinstance(job, Unloaded):
                note = str(Note(NoteKind.UNDECIDED, f"the file did not load: {job.why}"))
                yield Finished(
                    ProofResult(job.name, "undecided", "holds", 0, 0, 0, (), notes=(note,))
                )
            else:
                try:
                    yield from salvaged(self._statement(job))
                except MalformedError as error:
                    if error.problem.rule in (Rule.CLUSTER, Rule.UNWRITABLE):
                        raise
                    yield error.problem
        if not self._cut_short:
            for checkpoint in self._checkpoints:
                checkpoint.discard()

    def _statement(self, job: Chosen) -> Generator[Finished, None, None]:
        until, checkpoint, saved = time.monotonic() + self.seconds, None, None
        if self.depth == "full":
            checkpoint = Checkpoint(self.folder, job.subject, job.outline)
            self._checkpoints.append(checkpoint)
            saved = checkpoint.load()
        state = saved or SweepState([Tally(phase.title) for phase in job.outline.phases])
        resumed = (f"resumed after {saved.done:,} of {_parts(job):,} parts",) if saved else ()

        def finished(*notes: str) -> Finished:
            result = state.result(job.outline)
            return Finished(replace(result, notes=result.notes + notes), state.theorem.scripts)

        def so_far() -> list[Finished]:
            note = "interrupted: this is the smallest counterexample so far"
            return [finished(note)] if state.certificate else []

        with keeping(so_far):
            if state.certificate is None:
                witnesses: dict[int, Witness] = {}
                if found := self._try(job, state, checkpoint, until, witnesses):
                    for best, notes in self._improved(job, found, until):
                        state.refute(job.name, best, notes)
                    self._save(checkpoint, state)
                elif self.certify_ratios:
                    for phase, worst in witnesses.items():
                        limit = min(until, time.monotonic() + _RATIO_SECONDS)
                        *_, worst = worst, *self._certified(job, worst, limit)
                        state.set_witness(job.name, phase, worst)
        self._cut_short |= not state.decided
        yield finished(*resumed)

    def _try(
        self,
        job: Chosen,
        state: SweepState,
        checkpoint: Checkpoint | None,
        until: float,
        witnesses: dict[int, Witness],
    ) -> Witness | None:
        """Go through the chunks that are left, in order, up to the first counterexample.

        Once one has run out of time no more are begun, but those under way may still have one.
        `witnesses` receives that of the worst ratio of each phase.
        """
        overdue = False
        left = islice(_chunks(job.outline), state.done, None)
        todo = takewhile(lambda _: not overdue and time.monotonic() < until, left)
        same = islice(_chunks(job.outline), state.done, None)
        reports = salvaged(
            each(run_chunk, job.subject, todo, self.where, self.task_seconds, until=until)
        )
        with closing(reports):
            self.progress(job.name, state.done, _parts(job))
            for outcome, chunk in zip(reports, same, strict=False):
                overdue |= outcome == OUT_OF_TIME
                report = _as_report(outcome)
                if state.take(job.outline, chunk, report) and report.worst:
                    _, witnesses[chunk.phase] = report.worst
                if checkpoint:
                    checkpoint.depend_on(report.modules)
                if report.counterexample:
                    return report.counterexample
                self.progress(job.name, state.done, _parts(job))
                self._save(checkpoint, state)
        if not overdue and (not_begun := next(same, None)):
            state.take(job.outline, not_begun, _as_report(OUT_OF_TIME))
        return None

    def _save(self, checkpoint: Checkpoint | None, state: SweepState) -> None:
        """A cache that cannot be written is no reason to end the work."""
        try:
            if checkpoint and state.decided:
                checkpoint.save(state)
        except MalformedError as error:
            if self.folder is not None:
                raise
            if (note := Note(NoteKind.NO_CHECKPOINT, str(error))) not in state.notes:
                state.notes.append(note)

    def _improved(
        self, job: Chosen, best: Witness, until: float
    ) -> Iterator[tuple[Witness, list[str]]]:
        """The counterexample, with notes on it, after each step of minimising and certifying."""
        name, notes = job.name, list[str]()
        if job.outline.takes_instances and not best.needs_the_member:
            self.progress(f"{name}: minimising", 0, None)
            if best.member is not None:
                notes.append(f"minimised from the member {best.member}; shrink=False keeps that")
            now, state = time.monotonic(), Shrinking(best)
            due = now + (until - now) * _MINIMISING
            for _ in range(SLICES[self.depth]):
                limit = min(due, time.monotonic() + self.task_seconds)
                later = call(self.worker, limit, shrink_slice, job.subject, name, state)
                if isinstance(later, Lost):
                    break
                state, best = later, later.best
                yield best, notes
                if state.minimal:
                    break
            if not state.minimal:
                notes.append("minimising ran out of its budget: there may be a smaller one")
        until = min(until, time.monotonic() + self.task_seconds)
        for certain in chain([best], self._certified(job, best, until)):
            yield certain, notes

    def _certified(self, job: Chosen, best: Witness, until: float) -> Iterator[Witness]:
        """The witness after each piece of evidence that is found for it."""
        for needed in takewhile(lambda _: time.monotonic() < until, best.unproved):
            self.progress(f"{job.name}: writing evidence", 0, None)
            limit = min(until, time.monotonic() + EVIDENCE_SECONDS)
            if not isinstance(found := call(self.worker, limit, certified, best, needed), Lost):
                yield (best := found)
        for n, other in enumerate(best.others):
            for found in self._certified(job, other, until):
                others = *best.others[:n], found, *best.others[n + 1 :]
                yield (best := best._replace(others=others))


def _parts(job: Chosen) -> int:
    return sum(phase.parts for phase in job.outline.phases)


def _chunks(outline: StatementOutline) -> Iterator[Chunk]:
    for kind in PhaseKind:
        for n, phase in enumerate(outline.phases):
            if phase.kind is kind:
                yield from (Chunk(outline.name, kind, n, first) for first in phase.firsts)


def _as_report(outcome: ChunkResult | Lost) -> ChunkResult:
    if not isinstance(outcome, Lost):
        return outcome
    outcome.raise_any_error()
    return ChunkResult(Tally("", undecided=1), (Note(NoteKind.UNDECIDED, outcome.why),))
