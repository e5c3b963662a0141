"""A worker's part of a contest: from one file to what its team is told."""

import gc
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.formats.document import Document, OtherInstanceError
from certcheck.formats.text import listed
from certcheck.judge.contest.matching import Piece, fitting, moving, pieces
from certcheck.judge.examine import examine_document
from certcheck.judge.result import FAILURES, failed, renamed, unread
from certcheck.judge.settings import Settings
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.models.load import load
from certcheck.outcomes import MalformedError, Problem, Rule, Verdict
from certcheck.report.contest import place_of
from certcheck.results.check import CheckResult
from certcheck.results.contest import Feedback


class Rules(NamedTuple):
    """How every file of one contest is judged."""

    instances: dict[str, Instance]
    metric: Metric
    encoding: str | None


class Job(NamedTuple):
    """A file as it was read, its place in what its team sent, and the instances that this names."""

    file: File | Problem
    path: str
    named: list[str]


class Drawing(NamedTuple):
    """A file again, with what has been said of it."""

    job: Job
    judged: list[Feedback]


def judge(rules: Rules, job: Job) -> list[Feedback]:
    """The verdict on the file, or on each of its sheets."""
    if isinstance(job.file, Problem):
        return [by_path(unread(job.file), job.path, job.named)]
    try:
        return [_judge_piece(rules, piece) for piece in _pieces(rules, job)]
    except FAILURES as error:
        return [by_path(failed(error, job.file.name), job.path, job.named)]


def by_path(result: CheckResult, path: str, named: list[str]) -> Feedback:
    """What is said of a file of which only the path is known."""
    instance = named[0] if len(named) == 1 else None
    verdict = result.verdict
    if any(problem.rule == Rule.EXTRA for problem in result.problems):  # no fault of the team's
        verdict = Verdict.UNDECIDED
    return Feedback(result.file, path, instance, verdict, problems=result.problems)


def shows_fault(judged: Feedback) -> bool:
    """Whether there is a broken rule to draw."""
    return any(problem.time is not None for problem in judged.problems)


def draw(rules: Rules, drawing: Drawing) -> list[Feedback]:
    """What has been said, with a diagram around each schedule's first fault."""
    from certcheck.models.pictures import fault_svg

    files = {piece.name: piece.file for piece in _pieces(rules, drawing.job)}
    drawn = []
    for judged in drawing.judged:
        diagram = None
        if judged.instance is not None and shows_fault(judged):
            diagram = fault_svg(_load(rules, files[judged.file], judged.instance))
            gc.collect(1)  # a figure is a web of cycles, and a worker seldom looks for those
        drawn.append(replace(judged, diagram=diagram))
    return drawn


def _pieces(rules: Rules, job: Job) -> list[Piece]:
    if isinstance(job.file, Problem):
        raise MalformedError(job.file)
    return pieces(Piece(job.file, job.file.name, job.path, job.named), rules.instances)


def _load(rules: Rules, file: File, instance: str) -> Document:
    return load(file, rules.instances[instance], rules.encoding)


def _judge_piece(rules: Rules, piece: Piece) -> Feedback:
    if len(piece.named) == 1:
        # The usual case takes one reading: a file that embeds another instance would not load.
        with suppress(MalformedError):
            return _judge_as(rules, piece, piece.named[0])
    fits = fitting(piece, rules.instances, rules.encoding)
    if len(fits) != 1:
        problems = (_why_unmatched(rules, piece.file, fits),)
        return Feedback(piece.name, piece.path, None, Verdict.MALFORMED, problems=problems)
    try:
        return _judge_as(rules, piece, fits[0])
    except MalformedError as error:
        result = renamed(failed(_with_cause(rules, piece, error), piece.name), piece.name)
        return replace(by_path(result, piece.path, fits), notes=piece.notes)


def _with_cause(rules: Rules, piece: Piece, error: MalformedError) -> MalformedError:
    """An unknown train may mean that the file has the name of the wrong instance."""
    if error.problem.rule != Rule.TRAIN:
        return error
    others = moving(piece.file, rules.instances, rules.encoding)
    if len(others) != 1 or others == piece.named:
        return error
    why = f"{error.problem.message}; its trains are those of {listed(others)}"
    hint = "a file counts for the instance that its path names, so rename it"
    return MalformedError(replace(error.problem, message=why, hint=hint))


def _judge_as(rules: Rules, piece: Piece, instance: str) -> Feedback:
    """Only the schedule counts. Evidence is not read, or its cost could lose a legal entry."""
    document = _load(rules, piece.file, instance)
    document = replace(document, certificate=document.certificate._replace(evidence=()))
    settings = Settings(rules.instances[instance], encoding=rules.encoding, require_schedule=True)
    result = examine_document(settings, document).result
    value = _value(result, rules.metric)
    verdict, notes = result.verdict, result.notes + piece.notes
    if value is not None:
        verdict = Verdict.VERIFIED
        if result.problems:
            notes += ("a false claim does not change the score",)
    return Feedback(piece.name, piece.path, instance, verdict, value, result.problems, notes)


def _value(result: CheckResult, metric: Metric) -> Fraction | None:
    value = {
        Metric.MAX_STRETCH: result.max_stretch,
        Metric.MAKESPAN: result.makespan,
        Metric.MAX_DELAY: result.max_delay,
    }[metric]
    return None if value is None else Fraction(value)


def _why_unmatched(rules: Rules, file: File, fits: list[str]) -> Problem:
    why = f"it fits several instances: {listed(fits)}" if fits else "it fits no instance"
    if not fits and (cause := _own_fault(rules, file)):
        why += f": {place_of(cause)}{cause.message}"
        return Problem(Rule.UNMATCHED, why, file.name, excerpts=cause.excerpts, hint=cause.hint)
    if not fits:
        why += " by its content, its path or its trains"
    hint = f"name the file or the sheet after its instance: {listed(list(rules.instances))}"
    return Problem(Rule.UNMATCHED, why, file.name, hint=hint)


def _own_fault(rules: Rules, file: File) -> Problem | None:
    """A fault that is the same against every instance, so that no other name would help."""
    faults = (_fault(rules, file, instance) for instance in rules.instances)
    first = next(faults)
    return first if first and all(fault == first for fault in faults) else None


def _fault(rules: Rules, file: File, instance: str) -> Problem | None:
    try:
        _load(rules, file, instance)
    except OtherInstanceError:
        return Problem(Rule.INSTANCE, "it embeds one that is not in the contest", file.name)
    except MalformedError as error:
        return error.problem
    return None
