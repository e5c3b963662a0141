"""What passes between a sweep and its workers, and how the counts add up to an outcome."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from certcheck.disk.inputs import File
from certcheck.kernel.model import Instance
from certcheck.results.proofs import ProofResult, Tally

OBLIGATIONS = "steps of the proof, for all values"


class Subject(NamedTuple):
    """A file of statements, and what to try them on: their own cases, or one `instance`."""

    file: File
    depth: str
    instance: Instance | None


class Outline(NamedTuple):
    """A statement as the parent knows it. Each way has a title and its chunks' first numbers."""

    name: str
    expected: Literal["holds", "fails"]
    takes_instances: bool
    ways: list[tuple[str, range]]


class Chunk(NamedTuple):
    """One task."""

    statement: str
    way: int
    first: int


class Report(NamedTuple):
    """What a task found."""

    tally: Tally
    notes: tuple[str, ...] = ()
    failed_step: str | None = None
    certificate: str | None = None


def add(a: Tally, b: Tally) -> Tally:
    """The sum, under the first one's title."""
    ratios = [ratio for ratio in (a.worst_ratio, b.worst_ratio) if ratio is not None]
    return Tally(
        a.way,
        a.cases + b.cases,
        a.nonvacuous + b.nonvacuous,
        a.tight + b.tight,
        a.failed + b.failed,
        a.undecided + b.undecided,
        a.outside + b.outside,
        max(ratios, default=None),
    )


@dataclass
class Standing:
    """A statement's sweep after its first `done` chunks."""

    tallies: list[Tally]
    done: int = 0
    notes: list[str] = field(default_factory=list)
    failed_steps: list[str] = field(default_factory=list)
    certificate: str | None = None

    def take(self, way: int, report: Report) -> None:
        """Add the next chunk's report. Of each kind of note, the first is kept."""
        self.done += 1
        self.tallies[way] = add(self.tallies[way], report.tally)
        kinds = {note.partition(":")[0] for note in self.notes}
        self.notes += [note for note in report.notes if note.partition(":")[0] not in kinds]
        self.failed_steps += [report.failed_step] if report.failed_step else []
        self.certificate = report.certificate

    def result(self, outline: Outline) -> ProofResult:
        """It holds only if every case and step was decided and held, and some instance bit."""
        total, notes = Tally(""), list(self.notes)
        for tally in self.tallies:
            total = add(
                total, Tally("", undecided=tally.undecided) if tally.way == OBLIGATIONS else tally
            )
        status: Literal["holds", "fails", "undecided"] = "undecided"
        if self.certificate:
            status = "fails"
        elif self.failed_steps:
            notes.append("undecided: a step of the proof fails, though no instance did")
        elif not total.undecided and not total.nonvacuous:
            notes.append("undecided: in no case was the statement stronger than the trivial one")
        elif not total.undecided:
            status = "holds"
        ways = tuple(tally for tally in self.tallies if tally != Tally(tally.way))
        counts = total.cases, total.nonvacuous, total.tight
        steps = tuple(self.failed_steps)
        return ProofResult(
            outline.name,
            status,
            outline.expected,
            *counts,
            ways,
            steps,
            self.certificate,
            tuple(notes),
        )
