"""The worker's side of a sweep: load a file of statements, and try one on a chunk of cases."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from certcheck.disk.inputs import File
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import Instance
from certcheck.processes.scripts import blaming, run
from certcheck.prover.case import Case, witness
from certcheck.prover.shrink import minimise
from certcheck.prover.spaces import Cases, chunks, subjects
from certcheck.prover.statement import Bound, Fact, Obligation, Statement, assess
from certcheck.prover.tallies import OBLIGATIONS, Chunk, Outline, Report, Subject, add
from certcheck.results.outcomes import FaultError, MalformedError, Problem, UndecidedError
from certcheck.results.proofs import Tally

_OBLIGATION_MS = 60_000


class _Trial(NamedTuple):
    tally: Tally
    failure: str | None = None
    note: str | None = None


@lru_cache(maxsize=4)
def _statements(file: File) -> dict[str, Statement]:
    found: dict[str, Statement] = {}
    for value in vars(run(file)).values():
        if isinstance(value, Statement) and found.setdefault(value.name, value) is not value:
            raise MalformedError(
                Problem("python", f"two statements are named {value.name}", file.name)
            )
    if not found:
        hint = 'add a line such as statement = Statement("my-bound", conclusion)'
        raise MalformedError(
            Problem("python", "the file defines no Statement", file.name, hint=hint)
        )
    return found


def _ways(statement: Statement, subject: Subject) -> list[Cases]:
    if subject.instance is not None:
        return [Cases.of("the instance given", [subject.instance], lambda instance: instance)]
    return list(statement.quick if subject.depth == "quick" else statement.full)


def outline(subject: Subject) -> list[Outline] | Problem:
    """The statements of a file, with the chunks of each of their ways."""
    try:
        statements = _statements(subject.file).values()
    except MalformedError as error:
        return error.problem
    outlines = []
    for statement in statements:
        ways = [(cases.title, chunks(cases)) for cases in _ways(statement, subject)]
        ways += [(OBLIGATIONS, range(len(statement.obligations)))] * bool(statement.obligations)
        outlines.append(Outline(statement.name, statement.expected, statement.shrink, ways))
    return outlines


def run_chunk(subject: Subject, chunk: Chunk) -> Report | Problem:
    """Try the statement on the chunk's cases, up to the first that fails."""
    try:
        statement = _statements(subject.file)[chunk.statement]
        ways = _ways(statement, subject)
        with blaming(subject.file):
            if chunk.way == len(ways):
                return _discharge(statement.obligations[chunk.first])
            return _try_all(statement, subjects(ways[chunk.way], chunk.first))
    except MalformedError as error:
        return error.problem


def _try_all(statement: Statement, subjects: Iterable[tuple[Instance, object]]) -> Report:
    total, notes = Tally(""), dict[Literal["outside", "undecided"], str]()
    for instance, parameter in subjects:
        if not isinstance(instance, Instance):
            raise TypeError(
                f"found {type(instance).__name__} among the cases, expected an Instance"
            )
        tally, failure, note = _try(statement, Case(instance, parameter))
        total = add(total, tally)
        if note:
            notes.setdefault("outside" if tally.outside else "undecided", note)
        if failure:
            return _counterexample(statement, Case(instance, parameter), total)
    return Report(total, tuple(notes.values()))


def _try(statement: Statement, case: Case) -> _Trial:
    if (why := statement.hypothesis(case.instance)) is not None:
        if not isinstance(why, str):
            raise TypeError(f"the hypothesis gave {why!r}, expected a reason as text, or None")
        return _Trial(Tally("", outside=1), note=f"outside the hypothesis: {why}")
    tally = Tally("", cases=1)
    try:
        findings = statement.conclusion(case)
        for finding in [findings] if isinstance(findings, Bound | Fact | bool | None) else findings:
            if not isinstance(finding, Bound | Fact):
                raise TypeError(f"the conclusion gave {finding!r}, expected a Bound or a Fact")
            failure, bites, tight, ratio = assess(finding)
            tally = add(tally, Tally("", worst_ratio=ratio))
            tally = replace(tally, nonvacuous=tally.nonvacuous | bites, tight=tally.tight | tight)
            if failure:
                return _Trial(replace(tally, failed=1), failure)
    except UndecidedError as error:
        return _Trial(Tally("", undecided=1), note=f"undecided: {error}")
    return _Trial(tally)


def _counterexample(statement: Statement, case: Case, total: Tally) -> Report:
    def fails(instance: Instance) -> bool:
        with suppress(ValueError, ArithmeticError, LookupError):  # it may assume a larger instance
            return _try(statement, Case(instance, case.parameter)).failure is not None
        return False

    if statement.shrink:
        case = Case(minimise(case.instance, fails), case.parameter)
    if (failure := _try(statement, case).failure) is None:
        raise FaultError(f"{statement.name} failed on an instance, and then held on it")
    about = "" if statement.shrink or case.parameter is None else f" (for {case.parameter})"
    comments = [f"A counterexample to {statement.name}{about}:", failure]
    return Report(total, (failure + about,), certificate=write_certificate(witness(case), comments))


def _discharge(obligation: Obligation) -> Report:
    """A step holds if its premises can be true, and cannot be true without its conclusion."""
    import z3

    def ask(*terms: object) -> tuple[object, z3.Solver]:
        solver = z3.Solver()
        solver.set("timeout", _OBLIGATION_MS)
        solver.add(*terms)
        return solver.check(), solver

    answer, solver = ask(*obligation.given, z3.Not(obligation.then))
    if answer == z3.sat:
        model = solver.model()
        values = ", ".join(sorted(f"{v} = {model[v]}" for v in model.decls() if v.arity() == 0))
        return Report(Tally("", 1, 1, failed=1), failed_step=f"{obligation.step}, at {values}")
    if answer == z3.unsat and ask(*obligation.given)[0] == z3.sat:
        return Report(Tally("", 1, 1))
    why = "its premises were not shown to be consistent" if answer == z3.unsat else "Z3 gave up"
    return Report(Tally("", undecided=1), (f"undecided: step {obligation.step}: {why}",))
