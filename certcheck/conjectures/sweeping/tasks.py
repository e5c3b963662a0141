"""The worker's side of a sweep: everything that runs a statement's own code."""

from collections.abc import Container, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from types import GeneratorType, ModuleType
from typing import Any

from certcheck.conjectures.case import transcript
from certcheck.conjectures.hunting.climb import Climb
from certcheck.conjectures.oracles import Thorough
from certcheck.conjectures.proved import has_something_to_test, provable
from certcheck.conjectures.shrink import Shrinking, shrink
from certcheck.conjectures.spaces import (
    Cases,
    alone,
    chunk_at,
    chunks,
    exhaustive,
    files_of,
    hunt_of,
    is_sized,
    subjects,
)
from certcheck.conjectures.statement import Statement, bites, cases_at
from certcheck.conjectures.sweeping.state import (
    Chunk,
    ChunkResult,
    Counted,
    Note,
    NoteKind,
    Phase,
    PhaseKind,
    StatementCode,
    StatementOutline,
)
from certcheck.conjectures.sweeping.steps import check_theorem, discharge
from certcheck.conjectures.trial import CaseOutcome, Outside, Trial, Trials, running
from certcheck.conjectures.witness import Witness, witness
from certcheck.messages import shorten
from certcheck.models.instances import LONGEST_TEXT, CaseInstance, described, fingerprint, size_of
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers.registry import held, made_by
from certcheck.workers.scripts import Code, users_modules


@lru_cache(maxsize=1)
def statements(code: Code) -> dict[str, Statement]:
    """Each statement that a file holds or made, by its name, or the one sent as an object."""
    loaded = code.load()
    if not isinstance(loaded, ModuleType):
        return {loaded.name: loaded}
    found: dict[str, Statement] = {}
    with code.blaming():
        values = list(vars(loaded).values())
        for lazy in [value for value in values if isinstance(value, GeneratorType | map)]:
            if isinstance(first := next(lazy, None), Statement):
                values += [first, *lazy]
        for statement in held([values, made_by(loaded, Statement)], Statement):
            if found.setdefault(statement.name, statement) is not statement:
                why = f"two statements are named {statement.name}"
                hint = 'give each a name of its own, such as f"at-most-{k}"'
                raise MalformedError(Problem(Rule.PYTHON, why, code.name, hint=hint))
    if not found:
        why = "the file defines no Statement"
        hint = 'add a line such as statement = Statement("my-bound", conclusion)'
        raise MalformedError(Problem(Rule.PYTHON, why, code.name, hint=hint))
    return found


def outline(subject: StatementCode) -> list[StatementOutline]:
    """The statements of the subject, with the chunks of each of their phases."""
    outlines = []
    for each in statements(subject.code).values():
        with subject.code.blaming():
            cases = _cases(each, subject) if has_something_to_test(each) else []
        found = [
            Phase(c.title, PhaseKind.CASES, chunks(c), is_sized(c), exhaustive(c) is not None)
            for c in cases
        ]
        if each.obligations:
            steps = range(len(each.obligations))
            found.append(Phase(PhaseKind.OBLIGATIONS.value, PhaseKind.OBLIGATIONS, steps))
        if subject.instance is None and provable(each, subject.shipped):
            found.append(Phase(PhaseKind.THEOREM.value, PhaseKind.THEOREM, range(1)))
        files = tuple(file for some in cases for file in files_of(some))
        steps_alone = each.conclusion is None and each.proof is None
        takes_instances = each.shrink and not steps_alone
        outlines.append(
            StatementOutline(
                each.name, each.expected, takes_instances, each.repair, found, steps_alone, files
            )
        )
    return outlines


def _cases(statement: Statement, subject: StatementCode) -> list[Cases]:
    if subject.instance is not None:
        return [alone(subject.instance)]
    with subject.code.blaming():
        return cases_at(statement, subject.depth)


def run_chunk(subject: StatementCode, chunk: Chunk) -> ChunkResult:
    """Check the chunk's step, or try the statement on its cases, up to the first that fails."""
    statement = statements(subject.code)[chunk.statement]
    if chunk.kind is PhaseKind.OBLIGATIONS:
        result = discharge(statement.obligations[chunk.first])
    else:
        with running(subject.code, statement) as trials:
            if chunk.kind is PhaseKind.THEOREM:
                result = check_theorem(statement, subject.shipped)
            else:
                result = _try_cases(trials, _cases(statement, subject), chunk)
    return result._replace(modules=users_modules() if subject.depth == "full" else ())


def _try_cases(trials: Trials, all_cases: list[Cases], chunk: Chunk) -> ChunkResult:
    cases, statement = all_cases[chunk.phase], trials.statement
    before = [kind for kind in map(exhaustive, all_cases[: chunk.phase]) if kind is not None]
    if (hunt := hunt_of(cases)) is None:
        return _summed(
            statement, _each(trials, subjects(cases, chunk_at(cases, chunk.first))), before
        )
    climb = Climb(trials, hunt, chunk.first)
    result = _summed(statement, ((outcome, None) for outcome in climb), before)
    if climb.cut_short:
        why = "the conclusion is slow, so the cases depend on the machine"
        return result._replace(notes=(*result.notes, Note(NoteKind.CUT_SHORT, why)))
    return result


def shrink_slice(subject: StatementCode, name: str, state: Shrinking) -> Shrinking:
    """One slice of the work on a counterexample."""
    with running(subject.code, statements(subject.code)[name]) as trials:
        return shrink(trials, state)


def _each(
    trials: Trials, given: Iterable[tuple[CaseInstance, Any]]
) -> Iterator[tuple[Trial | Outside, Any]]:
    for instance, parameter in given:
        if (why := trials.outside(instance)) is None:
            yield trials.run(instance, parameter, Thorough()), parameter
        else:
            yield Outside(instance, why), parameter
        trials.latest = None  # an error in making the next instance is not about this one


def _summed(
    statement: Statement,
    outcomes: Iterable[tuple[Trial | Outside, Any]],
    before: list[Container[CaseInstance]],
) -> ChunkResult:
    """The result of these outcomes, each with its parameter. `before` have been tried in full."""
    cases, notes = list[Counted](), dict[NoteKind, str]()
    worst: tuple[Fraction, Trial, Any] | None = None
    for trial, parameter in outcomes:
        cases.append(case := _counted(trial, parameter, before))
        if isinstance(trial, Outside):
            notes.setdefault(NoteKind.OUTSIDE, trial.why)
        elif case.outcome is CaseOutcome.OUTSIDE:
            notes.setdefault(NoteKind.OUTSIDE, str(trial.outside))
        elif case.outcome is CaseOutcome.FAILED:
            return ChunkResult(cases=cases, counterexample=_witness(statement, trial, parameter))
        elif case.outcome is CaseOutcome.UNDECIDED:
            line = described(trial.case.instance)
            why = f"if the best schedule found is optimal, then {trial.failure}, on {line}"
            notes.setdefault(NoteKind.UNDECIDED, trial.undecided or why)
        elif case.outcome is CaseOutcome.HELD:
            ratio = trial.ratio
            if ratio is not None and (worst is None or ratio > worst[0]):
                worst = ratio, trial, parameter
    shown = worst and (worst[0], _witness(statement, *worst[1:]))
    told = tuple(Note(kind, why) for kind, why in notes.items())
    return ChunkResult(notes=told, cases=cases, worst=shown)


def _witness(statement: Statement, trial: Trial, parameter: Any) -> Witness:
    member = None if parameter is None else shorten(str(parameter), LONGEST_TEXT)
    return witness(trial, member, fixed=not statement.shrink)


def _counted(
    trial: Trial | Outside, parameter: Any, before: list[Container[CaseInstance]]
) -> Counted:
    """Two cases are one if they differ only in names, or in a parameter that was not read."""
    instance = trial.instance if isinstance(trial, Outside) else trial.case.instance
    if isinstance(trial, Outside) or not transcript(trial.case).read_parameter:
        parameter = None
    is_new = parameter is not None or not any(instance in kind for kind in before)
    known_as = fingerprint(instance, parameter) if is_new else None
    if isinstance(trial, Outside):
        return Counted(known_as, size_of(instance), CaseOutcome.OUTSIDE)
    counted = Counted(known_as, size_of(instance), trial.outcome)
    if counted.outcome not in (CaseOutcome.HELD, CaseOutcome.FAILED):
        return counted
    tight = any(bound.value == bound.bound for bound in trial.bounds)
    return counted._replace(bites=trial.refutes or any(map(bites, trial.findings)), tight=tight)
