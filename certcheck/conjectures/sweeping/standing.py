"""What passes between a sweep and its workers, and how the counts add up to an outcome."""

from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from math import ceil
from typing import Literal, NamedTuple

from certcheck.conjectures.counterexample import Counterexample
from certcheck.kernel.model import Instance
from certcheck.results.proofs import ProofResult, Tally
from certcheck.workers.scripts import Code


class Subject(NamedTuple):
    """Some statements, and what to try them on: their own cases, or one `instance`."""

    code: Code
    shipped: bool
    depth: str
    instance: Instance | None


class Kind(Enum):
    """What a way checks, in the order of the work. The first counterexample ends a sweep."""

    THEOREM = "steps of the proof for all instances"
    OBLIGATIONS = "steps of the proof, for all values"
    CASES = "cases"


class Way(NamedTuple):
    """One way of checking a statement, with the first number of each of its chunks."""

    title: str
    kind: Kind
    firsts: range

    @property
    def parts(self) -> int:
        """The number of chunks, which may be too large for `len`."""
        return ceil(Fraction(self.firsts.stop, self.firsts.step))


class Outline(NamedTuple):
    """A statement as the parent knows it. `files` are those that its cases are read from."""

    name: str
    expected: Literal["holds", "fails"]
    takes_instances: bool
    repair: str | None
    ways: list[Way]
    steps_alone: bool  # it has no conclusion, so a false step makes it false
    files: tuple[str, ...] = ()


class Chunk(NamedTuple):
    """One task."""

    statement: str
    kind: Kind
    way: int
    first: int


class Theorem(NamedTuple):
    """What is proved for all instances. `scripts` are the names and SMT-LIB texts of the steps."""

    whole: bool = False
    proved: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    scripts: tuple[tuple[str, str], ...] = ()


class Report(NamedTuple):
    """What a task found."""

    tally: Tally
    notes: tuple[str, ...] = ()
    failed_step: str | None = None
    counterexample: Counterexample | None = None
    theorem: Theorem | None = None


def add(a: Tally, b: Tally) -> Tally:
    """The sum, under the first one's title."""
    ratios = [ratio for ratio in (a.worst_ratio, b.worst_ratio) if ratio is not None]
    return Tally(
        a.way,
        cases=a.cases + b.cases,
        nonvacuous=a.nonvacuous + b.nonvacuous,
        tight=a.tight + b.tight,
        failed=a.failed + b.failed,
        undecided=a.undecided + b.undecided,
        outside=a.outside + b.outside,
        worst_ratio=max(ratios, default=None),
        estimated=a.estimated + b.estimated,
    )


@dataclass
class Standing:
    """A statement's sweep after its first `done` chunks."""

    tallies: list[Tally]
    done: int = 0
    notes: list[str] = field(default_factory=list)
    failed_steps: list[str] = field(default_factory=list)
    certificate: str | None = None
    parameter: str | None = None
    theorem: Theorem = field(default_factory=Theorem)

    @property
    def decided(self) -> bool:
        """Whether every chunk so far was decided."""
        return not any(tally.undecided for tally in self.tallies)

    def take(self, way: int, report: Report) -> None:
        """Add the next chunk's report. Of each kind of note, the first is kept."""
        self.done += 1
        self.tallies[way] = add(self.tallies[way], report.tally)
        kinds = {_kind(note) for note in self.notes}
        self.notes += [note for note in report.notes if _kind(note) not in kinds]
        if report.failed_step:
            self.failed_steps.append(report.failed_step)
        if report.theorem:
            self.theorem = report.theorem

    def result(self, outline: Outline) -> ProofResult:
        """It holds only if every case and step was decided and held, and some instance bit."""
        total = Tally("")
        for way, tally in zip(outline.ways, self.tallies, strict=True):
            if way.kind is Kind.CASES:
                total = add(total, tally)
        status: Literal["holds", "fails", "undecided"] = "fails"
        notes = list(self.notes)
        refuted_step = bool(self.failed_steps) and outline.steps_alone
        if self.certificate is None and not refuted_step:
            doubts = self._doubts(outline, total)
            notes += (f"undecided: {doubt}" for doubt in doubts)
            status = "holds" if self.decided and not doubts else "undecided"
        theorem = self.theorem
        if status == "fails" and theorem.whole:
            notes.append("its theorem is proved, so the code that was tested differs from it")
            theorem = Theorem()
        return ProofResult(
            outline.name,
            status,
            outline.expected,
            total.cases,
            total.nonvacuous,
            total.tight,
            ways=tuple(tally for tally in self.tallies if tally != Tally(tally.way)),
            failed_steps=tuple(self.failed_steps),
            certificate=self.certificate,
            notes=tuple(notes),
            scope="all" if theorem.whole and status == "holds" else "tested",
            proved=theorem.proved,
            assumes=theorem.assumes,
            repair=outline.repair,
            parameter=self.parameter,
        )

    def _doubts(self, outline: Outline, total: Tally) -> list[str]:
        """Why a statement without a counterexample is still not shown."""
        doubts = [f"there are no cases in {way.title!r}" for way in outline.ways if not way.firsts]
        if self.failed_steps:
            doubts.append("a step of the proof fails, though no instance did")
        elif self.decided and not (total.nonvacuous or outline.steps_alone or self.theorem.whole):
            if total.cases:
                doubts.append("in no case was the statement stronger than the trivial one")
            elif total.outside and not total.estimated:
                doubts.append("no case met the hypothesis")
            else:
                doubts.append("the conclusion was checked on no case")
        return doubts


def _kind(note: str) -> str:
    kind, _, _ = note.partition(":")
    return kind
