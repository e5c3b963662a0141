"""The worker's side of a sweep: everything that runs a statement's own code."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from certcheck.conjectures.counterexample import counterexample
from certcheck.conjectures.discovery import statements
from certcheck.conjectures.hunting.climb import Climb
from certcheck.conjectures.minimise import Shrinking, shrink
from certcheck.conjectures.oracles.answers import Thorough
from certcheck.conjectures.proved import provable
from certcheck.conjectures.spaces import Cases, alone, chunks, files_of, hunt_of, subjects
from certcheck.conjectures.statement import Statement, ways
from certcheck.conjectures.sweeping.obligations import check_theorem, discharge
from certcheck.conjectures.sweeping.standing import Chunk, Kind, Outline, Report, Subject, Way, add
from certcheck.conjectures.trial import Trial, Trials
from certcheck.formats.text import shorten
from certcheck.formats.writer import train_line
from certcheck.kernel.model import Instance
from certcheck.outcomes import MalformedError
from certcheck.results.proofs import Tally

_LONGEST_TEXT = 200  # of a parameter or an instance, in a message


def outline(subject: Subject) -> list[Outline]:
    """The statements of the subject, with the chunks of each of their ways."""
    outlines = []
    for each in statements(subject.code).values():
        cases = _cases(each, subject)
        found = [Way(some.title, Kind.CASES, chunks(some)) for some in cases]
        if each.obligations:
            steps = range(len(each.obligations))
            found.append(Way(Kind.OBLIGATIONS.value, Kind.OBLIGATIONS, steps))
        if subject.instance is None and provable(each, subject.shipped):
            found.append(Way(Kind.THEOREM.value, Kind.THEOREM, range(1)))
        files = tuple(file for some in cases for file in files_of(some))
        steps_alone = each.conclusion is None
        takes_instances = each.shrink and not steps_alone
        outlines.append(
            Outline(
                each.name, each.expected, takes_instances, each.repair, found, steps_alone, files
            )
        )
    return outlines


def _cases(statement: Statement, subject: Subject) -> list[Cases]:
    if subject.instance is not None:
        return [alone(subject.instance)]
    return ways(statement, subject.depth)


def run_chunk(subject: Subject, chunk: Chunk) -> Report:
    """Try the statement on the chunk's cases, up to the first that fails."""
    statement = statements(subject.code)[chunk.statement]
    cases = _cases(statement, subject)
    if chunk.kind is Kind.OBLIGATIONS:
        return discharge(statement.obligations[chunk.first])
    with _running(subject, statement) as trials:
        if chunk.kind is Kind.THEOREM:
            return check_theorem(statement, subject.shipped)
        if (hunt := hunt_of(cases[chunk.way])) is None:
            return _report(statement, _each(trials, subjects(cases[chunk.way], chunk.first)))
        climb = Climb(trials, hunt, chunk.first)
        report = _report(statement, ((outcome, None) for outcome in climb))
    if climb.cut_short:
        note = "the hunt was cut short: the conclusion is slow, so the cases depend on the machine"
        return report._replace(notes=(*report.notes, note))
    return report


def minimise(subject: Subject, name: str, state: Shrinking) -> Shrinking:
    """One slice of the work on a counterexample."""
    with _running(subject, statements(subject.code)[name]) as trials:
        return shrink(trials, state)


@contextmanager
def _running(subject: Subject, statement: Statement) -> Iterator[Trials]:
    """An error in the user's code gets its line, and the instance that brought it out."""
    trials = Trials(statement)
    try:
        with subject.code.blaming():
            yield trials
    except MalformedError as error:
        if trials.latest is None or error.problem.hint:
            raise
        hint = f"the last instance tried was {_described(trials.latest)}"
        raise MalformedError(replace(error.problem, hint=hint)) from None


def _described(instance: Instance) -> str:
    trains = ", ".join(map(train_line, instance.trains)) or "no trains"
    return shorten(f"stations 0..{instance.last_station} with {trains}", _LONGEST_TEXT)


def _each(
    trials: Trials, given: Iterable[tuple[Instance, Any]]
) -> Iterator[tuple[Trial | str, Any]]:
    for instance, parameter in given:
        why = trials.outside(instance)
        yield trials.run(instance, parameter, Thorough()) if why is None else why, parameter
        trials.latest = None  # an error in making the next instance is not about this one


def _report(statement: Statement, outcomes: Iterable[tuple[Trial | str, Any]]) -> Report:
    """Add up trials, and reasons for being outside the hypothesis, each with its parameter."""
    total, notes = Tally(""), dict[str, str]()
    for trial, parameter in outcomes:
        if isinstance(trial, str):
            total = add(total, Tally("", outside=1))
            notes.setdefault("outside", f"outside the hypothesis: {trial}")
            continue
        total = add(total, trial.tally())
        if trial.refutes:
            member = None if parameter is None else shorten(str(parameter), _LONGEST_TEXT)
            found = counterexample(trial, member, fixed=not statement.shrink)
            return Report(total, counterexample=found)
        if trial.undecided is not None:
            notes.setdefault("undecided", f"undecided: {trial.undecided}")
        elif trial.failure is not None:
            line = _described(trial.case.instance)
            why = f"if the best schedule found is optimal, then {trial.failure}, on {line}"
            notes.setdefault("undecided", f"undecided: {why}")
    return Report(total, tuple(notes.values()))
