"""What passes between a sweep and its workers, and how the counts add up to an outcome."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
from math import ceil
from typing import Literal, NamedTuple

from certcheck.conjectures.results import ProofResult, Tally
from certcheck.conjectures.trial import CaseOutcome
from certcheck.conjectures.witness import Witness
from certcheck.models.instances import CaseInstance
from certcheck.workers.scripts import Code


class StatementCode(NamedTuple):
    """Some statements, and what to try them on: their own cases, or one `instance`."""

    code: Code
    shipped: bool
    depth: str
    instance: CaseInstance | None


class PhaseKind(Enum):
    """What a phase checks, in the order of the work. The first counterexample ends a sweep."""

    THEOREM = "steps of the proof for all instances"
    OBLIGATIONS = "steps of the proof, for all values"
    CASES = "cases"


class Phase(NamedTuple):
    """One way of checking a statement, with the first number of each of its chunks.

    If it is `sized`, its title gets the sizes reached. An `exhaustive` one repeats no instance.
    """

    title: str
    kind: PhaseKind
    firsts: range
    sized: bool = False
    exhaustive: bool = False

    @property
    def parts(self) -> int:
        """The number of chunks, which may be too large for `len`."""
        return ceil(Fraction(self.firsts.stop, self.firsts.step))


class StatementOutline(NamedTuple):
    """A statement as the parent knows it. `files` are those that its cases are read from."""

    name: str
    expected: Literal["holds", "fails"]
    takes_instances: bool
    repair: str | None
    phases: list[Phase]
    steps_alone: bool  # it has no conclusion, so a false step makes it false
    files: tuple[str, ...] = ()


class Chunk(NamedTuple):
    """One task."""

    statement: str
    kind: PhaseKind
    phase: int
    first: int


class ProvedParts(NamedTuple):
    """What is proved for all instances. `scripts` are the names and SMT-LIB texts of the steps."""

    whole: bool = False
    proved: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    scripts: tuple[tuple[str, str], ...] = ()


class Counted(NamedTuple):
    """One case. Equal instances have one `fingerprint`. None marks one known to be a repeat."""

    fingerprint: int | None
    stations: int
    outcome: CaseOutcome
    bites: bool = False
    tight: bool = False


class NoteKind(Enum):
    """What a note is about, in the words that start it. A sweep keeps the first of each kind."""

    UNDECIDED = "undecided"
    OUTSIDE = "outside the hypothesis"
    CUT_SHORT = "the hunt was cut short"
    NO_CHECKPOINT = "no checkpoint was kept"


class Note(NamedTuple):
    """A remark on a sweep, for its result."""

    kind: NoteKind
    why: str

    def __str__(self) -> str:
        return f"{self.kind.value}: {self.why}"


class ChunkResult(NamedTuple):
    """What a task found: the `tally` of a proof's steps, or `cases`.

    `worst` is the largest ratio of the cases, and `modules` are the user's files that have run.
    """

    tally: Tally = Tally("")
    notes: tuple[Note, ...] = ()
    failed_step: str | None = None
    counterexample: Witness | None = None
    theorem: ProvedParts | None = None
    cases: Sequence[Counted] = ()
    worst: tuple[Fraction, Witness] | None = None
    modules: tuple[str, ...] = ()


_COUNTS = "cases", "nonvacuous", "tight", "failed", "undecided", "outside", "estimated", "repeated"


def _add(a: Tally, b: Tally) -> Tally:
    """The first, with the counts and the sizes of both."""
    sums = {name: getattr(a, name) + getattr(b, name) for name in _COUNTS}
    sizes = [*(a.stations or ()), *(b.stations or ())]
    return replace(a, stations=(min(sizes), max(sizes)) if sizes else None, **sums)


@dataclass
class SweepState:
    """A statement's sweep after its first `done` chunks.

    `counted` and `estimated` hold the fingerprints of all cases but those of exhaustive phases,
    which may be too many to keep.
    """

    tallies: list[Tally]
    done: int = 0
    notes: list[Note] = field(default_factory=list)
    failed_steps: list[str] = field(default_factory=list)
    certificate: str | None = None
    other_certificates: tuple[str, ...] = ()
    parameter: str | None = None
    about_failure: list[str] = field(default_factory=list)
    theorem: ProvedParts = field(default_factory=ProvedParts)
    counted: set[int] = field(default_factory=set)
    estimated: set[int] = field(default_factory=set)

    @property
    def decided(self) -> bool:
        """Whether every chunk so far was decided."""
        return not any(tally.undecided for tally in self.tallies)

    def take(self, outline: StatementOutline, chunk: Chunk, report: ChunkResult) -> bool:
        """Add the next chunk's result, and say whether it has its phase's worst ratio so far."""
        self.done += 1
        cases = self._count(report.cases, outline.phases[chunk.phase])
        tally = _add(_add(self.tallies[chunk.phase], report.tally), cases)
        self.tallies[chunk.phase] = tally
        kinds = {note.kind for note in self.notes}
        self.notes += [note for note in report.notes if note.kind not in kinds]
        if report.failed_step:
            self.failed_steps.append(report.failed_step)
        if report.theorem:
            self.theorem = report.theorem
        if report.counterexample:
            self.notes = [note for note in self.notes if note.kind is not NoteKind.UNDECIDED]
            self.refute(outline.name, report.counterexample)
        if not report.worst:
            return False
        ratio, witness = report.worst
        if worse := tally.worst_ratio is None or ratio > tally.worst_ratio:
            self.tallies[chunk.phase] = replace(tally, worst_ratio=ratio)
            self.set_witness(outline.name, chunk.phase, witness)
        return worse

    def refute(self, name: str, counterexample: Witness, notes: Sequence[str] = ()) -> None:
        """Keep this counterexample, in place of any other."""
        self.certificate = counterexample.text(f"A counterexample to {name}")
        heading = f"A counterexample to {name} also rests on this"
        self.other_certificates = tuple(other.text(heading) for other in counterexample.others)
        self.parameter = counterexample.member
        self.about_failure = [counterexample.summary, *notes]

    def set_witness(self, name: str, phase: int, witness: Witness) -> None:
        """Keep this witness of a phase's worst ratio."""
        tally = self.tallies[phase]
        text = witness.text(f"The worst ratio found for {name} is {tally.worst_ratio}")
        self.tallies[phase] = replace(tally, worst_bound=witness.summary, witness=text)

    def _count(self, cases: Sequence[Counted], phase: Phase) -> Tally:
        new = [case for case in cases if self._is_new(case, remember=not phase.exhaustive)]
        outcomes = Counter(case.outcome for case in new)
        checked = CaseOutcome.HELD, CaseOutcome.FAILED
        sizes = [case.stations for case in cases if case.outcome in checked or phase.exhaustive]
        return Tally(
            "",
            cases=outcomes[CaseOutcome.HELD] + outcomes[CaseOutcome.FAILED],
            nonvacuous=sum(case.bites for case in new),
            tight=sum(case.tight for case in new),
            failed=outcomes[CaseOutcome.FAILED],
            undecided=outcomes[CaseOutcome.UNDECIDED],
            outside=outcomes[CaseOutcome.OUTSIDE],
            estimated=outcomes[CaseOutcome.ESTIMATED],
            repeated=len(cases) - len(new),
            stations=(min(sizes), max(sizes)) if sizes else None,
        )

    def _is_new(self, case: Counted, *, remember: bool) -> bool:
        if case.outcome in (CaseOutcome.FAILED, CaseOutcome.UNDECIDED):
            return True
        known = self.estimated if case.outcome is CaseOutcome.ESTIMATED else self.counted
        if (
            case.fingerprint is None
            or case.fingerprint in self.counted
            or case.fingerprint in known
        ):
            return False
        if remember:
            known.add(case.fingerprint)
        return True

    def result(self, outline: StatementOutline) -> ProofResult:
        """It holds only if every case and step was decided and held, and some instance bit."""
        total = Tally("")
        for phase, tally in zip(outline.phases, self.tallies, strict=True):
            if phase.kind is PhaseKind.CASES:
                total = _add(total, tally)
        status: Literal["holds", "fails", "undecided"] = "fails"
        notes = [*map(str, self.notes), *self.about_failure]
        refuted_step = bool(self.failed_steps) and outline.steps_alone
        if self.certificate is None and not refuted_step:
            doubts = self._doubts(outline, total)
            notes += (str(Note(NoteKind.UNDECIDED, doubt)) for doubt in doubts)
            status = "holds" if self.decided and not doubts else "undecided"
        theorem = self.theorem
        if status == "fails" and theorem.whole:
            notes.append("its theorem is proved, so the code that was tested differs from it")
            theorem = ProvedParts()
        return ProofResult(
            outline.name,
            status,
            outline.expected,
            total.cases,
            total.nonvacuous,
            total.tight,
            ways=tuple(self._titled(outline)),
            failed_steps=tuple(self.failed_steps),
            certificate=self.certificate,
            notes=tuple(notes),
            scope="all" if theorem.whole and status == "holds" else "tested",
            proved=theorem.proved,
            assumes=theorem.assumes,
            repair=outline.repair,
            parameter=self.parameter,
            other_certificates=self.other_certificates,
        )

    def _titled(self, outline: StatementOutline) -> Iterator[Tally]:
        """The tallies that have counted anything, under titles that say how far each has come."""
        for phase, tally in zip(outline.phases, self.tallies, strict=True):
            if tally == Tally(tally.way):
                continue
            title = phase.title
            if phase.sized and tally.stations:
                least, most = tally.stations
                sizes = f"N = {most}" if least == most else f"{least} <= N <= {most}"
                title += f", N <= {most}" if least <= 1 else f", {sizes}"
            if phase.kind is PhaseKind.CASES and tally.undecided:
                title += " (in part)"
            yield replace(tally, way=title)

    def _doubts(self, outline: StatementOutline, total: Tally) -> list[str]:
        """Why a statement without a counterexample is still not shown."""
        doubts = [f"there are no cases in {p.title!r}" for p in outline.phases if not p.firsts]
        if self.failed_steps:
            doubts.append(
                f"a step of the proof fails{', though no instance did' * bool(total.cases)}"
            )
        elif self.decided and not (total.nonvacuous or outline.steps_alone or self.theorem.whole):
            if total.cases:
                doubts.append("in no case was the statement stronger than the trivial one")
            elif total.outside and not total.estimated:
                doubts.append("no case met the hypothesis")
            else:
                doubts.append("the conclusion was checked on no case")
        return doubts
