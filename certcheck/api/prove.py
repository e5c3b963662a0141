"""Put statements under test: the paper's, or those in a user's files."""

import os
import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice

from certcheck.disk.inputs import PathLike, read
from certcheck.formats.load import load_instance
from certcheck.formats.text import near_miss
from certcheck.kernel.model import Instance
from certcheck.options import (
    DEFAULT_TIMEOUT,
    DEPTHS,
    Progress,
    one_of,
    refuse,
    seconds,
    silent,
)
from certcheck.processes.batch import Where, each
from certcheck.processes.child import Lost
from certcheck.processes.workers import OUT_OF_TIME, Workers, call
from certcheck.prover.checkpoint import Checkpoint
from certcheck.prover.tallies import OBLIGATIONS, Chunk, Outline, Report, Standing, Subject
from certcheck.prover.trial import outline, run_chunk
from certcheck.results.outcomes import FaultError, MalformedError, Problem
from certcheck.results.proofs import ProofResult, Tally
from certcheck.shipped import folder


def prove(
    names: Iterable[PathLike] = (),
    *,
    depth: str = "quick",
    instance: Instance | PathLike | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    state: PathLike | None = None,
) -> Iterator[ProofResult]:
    """Test the statements named, or in the Python files named; by default, all of the paper's.

    `timeout` is for each statement. A full sweep keeps its checkpoints in the folder `state`.
    """
    seconds(timeout, jobs)
    names = [names] if isinstance(names, str | os.PathLike) else names
    sweep = Sweep(depth, instance, timeout, Where(jobs, cluster), state)
    with closing(sweep.run(names)) as results:
        for result in results:
            if isinstance(result, Problem):
                raise MalformedError(result)
            yield result


class Sweep:
    """One run over some statements."""

    def __init__(
        self,
        depth: str,
        instance: Instance | PathLike | None,
        timeout: float | None,
        where: Where,
        state: PathLike | None,
        progress: Progress = silent,
    ) -> None:
        one_of("depth", depth, DEPTHS)
        self.depth, self.where, self.state, self.progress = depth, where, state, progress
        self.instance = None if instance is None else load_instance(instance)
        self.seconds = seconds(10**9 if timeout is None else timeout)
        self.task_seconds = DEFAULT_TIMEOUT if timeout is None else self.seconds
        self.checkpoints: list[Checkpoint] = []
        self.cut_short = False

    def run(self, names: Iterable[PathLike]) -> Generator[ProofResult | Problem, None, None]:
        """A result for each statement, and a problem for each broken file."""
        shipped = {path.stem: path for path in sorted(folder("proofs").glob("*.py"))}
        chosen = [os.fspath(name) for name in names]
        for name in chosen or map(str, shipped.values()):
            stem = name.partition("-")[0]
            own = stem in shipped and not name.endswith(".py")
            try:
                if not own and not name.endswith(".py") and not os.path.exists(name):
                    raise _unknown(name, shipped)
                subject = Subject(read(shipped[stem] if own else name), self.depth, self.instance)
                outlines = self._outlines(subject)
                if own and name not in outlines:
                    raise _unknown(name, outlines)
                for found in [outlines[name]] if own else outlines.values():
                    if self.instance is None or found.takes_instances:
                        yield self._statement(subject, found)
                    elif chosen:
                        raise refuse(f"{found.name} is about its own instances, and takes no other")
            except MalformedError as error:
                if error.problem.rule in ("cluster", "unwritable"):
                    raise
                yield error.problem
        for checkpoint in [] if self.cut_short else self.checkpoints:
            checkpoint.discard()

    def _outlines(self, subject: Subject) -> dict[str, Outline]:
        with Workers(1) as workers:
            found = call(workers, time.monotonic() + max(self.task_seconds, 5), outline, subject)
        if isinstance(found, Lost):
            found = Problem("python", f"the file did not load: {found.why}", subject.file.name)
        if isinstance(found, Problem):
            raise MalformedError(found)
        return {each.name: each for each in found}

    def _statement(self, subject: Subject, statement: Outline) -> ProofResult:
        until = time.monotonic() + self.seconds
        checkpoint = (
            Checkpoint(self.state, subject, statement.name) if self.depth == "full" else None
        )
        saved = checkpoint.load() if checkpoint else None
        standing = saved or Standing([Tally(title) for title, _ in statement.ways])
        total, before = sum(len(firsts) for _, firsts in statement.ways), standing.done
        todo = () if standing.certificate else islice(_chunks(statement), before, None)
        with closing(
            each(run_chunk, subject, todo, self.where, self.task_seconds, until=until)
        ) as reports:
            self.progress(f"{statement.name}: {before:,} of {total:,} parts")
            for report, chunk in zip(
                reports, islice(_chunks(statement), before, None), strict=False
            ):
                standing.take(chunk.way, _as_report(report))
                self.progress(f"{statement.name}: {standing.done:,} of {total:,} parts")
                if checkpoint and not any(tally.undecided for tally in standing.tallies):
                    checkpoint.save(standing)
                if standing.certificate or (report == OUT_OF_TIME and time.monotonic() >= until):
                    break
        self.checkpoints += [checkpoint] if checkpoint else []
        self.cut_short |= any(tally.undecided for tally in standing.tallies)
        result = standing.result(statement)
        resumed = (f"resumed after {before:,} of {total:,} parts",) if saved else ()
        return replace(result, notes=result.notes + resumed)


def _chunks(statement: Outline) -> Iterator[Chunk]:
    """The obligations first, since the first counterexample ends the sweep."""
    ways = sorted(enumerate(statement.ways), key=lambda way: way[1][0] != OBLIGATIONS)
    return (Chunk(statement.name, way, first) for way, (_, firsts) in ways for first in firsts)


def _as_report(report: Report | Problem | Lost) -> Report:
    if isinstance(report, Problem):
        raise MalformedError(report)
    if not isinstance(report, Lost):
        return report
    if report.fault:
        raise FaultError(report.why)
    return Report(Tally("", undecided=1), (f"undecided: {report.why}",))


def _unknown(name: str, known: Iterable[str]) -> MalformedError:
    why = f"found {name!r}, expected a Python file or one of {', '.join(known)}"
    return MalformedError(Problem("statement", why, hint=near_miss(name, known)))
