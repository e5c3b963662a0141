"""Which instance a file is for, and which tables in it are schedules of their own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.files.names import named_by, named_exactly, named_in
from certcheck.formats.document import Document, Format, OtherInstanceError
from certcheck.formats.parts import Subtable, parts
from certcheck.judge.failures import FAILURES, failed, rejected
from certcheck.judge.instances import Instances
from certcheck.judge.results import CheckResult
from certcheck.messages import listed, summary
from certcheck.models.load import read_part
from certcheck.models.reading import read_text
from certcheck.models.recognition import Clues, Fit, is_same
from certcheck.models.registry import AnyInstance
from certcheck.outcomes import MalformedError, Problem, Rule, Verdict


class Match(NamedTuple):
    """A file as it was read for its instance or, if it could not be, its result.

    `suffix` tells a part from the others of its file: it is the part's title, in brackets.
    """

    instance: str | None
    read: Document | CheckResult
    suffix: str = ""
    notes: tuple[str, ...] = ()


def matches(instances: Instances, file: File, path: str, sender: str) -> Iterator[Match]:
    """The file or each of its schedules. `path` is its place in what the `sender` sent."""
    named = named_by(path, sender, instances.names)
    try:
        found = parts(file, instances.encoding)
        tables = [part for part in found if _is_schedule(instances, part)]
        if found and not tables:  # its reader will say what it lacks
            tables = [max(found, key=lambda part: len(part.file.data))]
    except FAILURES as error:
        yield Match(only(named), failed(error, file.name))
        return
    others = [part.title for part in found if part not in tables]
    notes = (f"found no timetable in {listed(others)}",) if others and tables else ()
    for table in tables:
        exact = named_exactly(table.title, instances.names)
        hinted = exact or named_in(table.title, instances.names)
        if len(tables) == 1 and not exact:  # it stands for the file
            yield _match(instances, table, named or hinted, hinted)._replace(notes=notes)
        else:
            match = _match(instances, table, exact, hinted or named)
            yield match._replace(suffix=f"[{table.title}]", notes=notes)
    if not tables:
        yield _match(instances, file, named, [])


def only(names: list[str]) -> str | None:
    """The one name, if there is just one."""
    return names[0] if len(names) == 1 else None


def _is_schedule(instances: Instances, part: Subtable) -> bool:
    """Unlike a cover sheet. A grid's header may be known only by an instance's trains."""
    clues = Clues(part.file, None)
    if named_exactly(part.title, instances.names):
        return True
    if clues.starts_with_record or clues.holds_schedule(None):
        return True
    taking = instances.taking(Format.TIMETABLE, instances.names)
    return any(clues.holds_schedule(instance) or clues.fit(instance) for _, instance in taking)


def _match(
    instances: Instances, source: File | Subtable, named: list[str], hinted: list[str]
) -> Match:
    """`named` comes before the file's trains, and `hinted` after them."""
    file = source.file if isinstance(source, Subtable) else source
    clues = Clues(file, instances.encoding)
    try:
        if clues.is_program:
            return no_entry(file, "it is no schedule")
        is_json = file.name.lower().endswith(".json")
        if (name := only(named)) and not (is_json and clues.is_bare_instance):
            # The usual case takes one reading: a file that embeds another instance would not load.
            read = _read(instances, source, name)
            if isinstance(read, Document) and not _is_bare(read):
                return Match(name, read)
        if clues.is_bare_instance:
            return no_entry(file, "it is an instance, without a schedule")
        fits = _fitting(instances, clues, named, hinted)
        if not clues.is_meant_as_schedule and not _moving(instances, clues, fits):
            return no_entry(file, "it is no schedule")
        if (name := only(fits)) is None:
            return Match(None, rejected(Verdict.MALFORMED, _why_unmatched(instances, clues, fits)))
        return Match(name, _with_cause(instances, clues, name, _read(instances, source, name)))
    except FAILURES as error:
        return Match(only(named), failed(error, file.name))


def _read(instances: Instances, source: File | Subtable, name: str) -> Document | CheckResult:
    file = source.file if isinstance(source, Subtable) else source
    try:
        instance = instances.load(name)
    except MalformedError as error:
        why = f"its instance cannot be read: {error.problem}"
        return rejected(Verdict.MALFORMED, Problem(Rule.INSTANCE, why, file.name))
    try:
        if isinstance(source, Subtable):
            return read_part(source, instance)
        return read_text(file, instance, instances.encoding)
    except MalformedError as error:
        return failed(error, file.name)


def _is_bare(document: Document) -> bool:
    return document.certificate.schedule is None and not document.certificate.claims


def no_entry(file: File, why: str) -> Match:
    """The match of a file that is not meant as a schedule."""
    hint = "a contest passes over such a file, and it costs no marks"
    problem = Problem(Rule.NO_ENTRY, why, file.name, hint=hint)
    return Match(None, rejected(Verdict.MALFORMED, problem))


def _fitting(instances: Instances, clues: Clues, named: list[str], hinted: list[str]) -> list[str]:
    """The instances that the file embeds, or else names, or else moves the trains of.

    Where one of these leaves several, the later ones choose among them.
    """
    if own := clues.embedded:
        taking = instances.taking(Format.CERTIFICATE, instances.names)
        if embedded := [name for name, instance in taking if is_same(own, instance)]:
            return _preferring(embedded, named or hinted)
    if len(named) == 1:
        return named
    return (
        _preferring(_moving(instances, clues, named or instances.names), hinted) or named or hinted
    )


def _preferring(names: list[str], preferred: list[str]) -> list[str]:
    return [name for name in names if name in preferred] or names


def _moving(instances: Instances, clues: Clues, names: list[str]) -> list[str]:
    """The instances of which the file moves every train or, if there is none, some trains."""
    fits = {name: instances.fit(clues, name) for name in names}
    best = max(Fit.SOME, *fits.values(), Fit.NONE)
    return [name for name in names if fits[name] == best]


def _with_cause(
    instances: Instances, clues: Clues, name: str, read: Document | CheckResult
) -> Document | CheckResult:
    """An unknown train may mean that the file has the name of the wrong instance."""
    if isinstance(read, Document) or (problem := read.problems[0]).rule is not Rule.TRAIN:
        return read
    other = only(_moving(instances, clues, instances.names))
    if other is None or other == name:
        return read
    why = f"{problem.message}; its trains are those of {listed([other])}"
    hint = "a file counts for the instance that its path names, so rename it"
    return rejected(read.verdict, replace(problem, message=why, hint=hint))


def _why_unmatched(instances: Instances, clues: Clues, fits: list[str]) -> Problem:
    name = clues.file.name
    hint = f"name the file or the sheet after its instance: {listed(instances.names)}"
    if fits:
        return Problem(
            Rule.UNMATCHED, f"it fits several instances: {listed(fits)}", name, hint=hint
        )
    if cause := _own_fault(instances, clues):
        why = f"it fits no instance: {summary(cause)}"
        return Problem(Rule.UNMATCHED, why, name, excerpts=cause.excerpts, hint=cause.hint)
    why = "it fits no instance by its content, its path or its trains"
    return Problem(Rule.UNMATCHED, why, name, hint=hint)


def _own_fault(instances: Instances, clues: Clues) -> Problem | None:
    """A fault that is the same against every instance, so that no other name would help."""
    if clues.is_sound:  # so it is for some other instance
        return None
    taking = instances.taking(clues.format, instances.names)
    faults = (_fault(clues.file, instance, instances.encoding) for _, instance in taking)
    first = next(faults, None)
    return first if first and all(fault == first for fault in faults) else None


def _fault(file: File, instance: AnyInstance, encoding: str | None) -> Problem | None:
    try:
        read_text(file, instance, encoding)
    except OtherInstanceError:
        return Problem(Rule.INSTANCE, "it embeds one that is not in the contest", file.name)
    except MalformedError as error:
        return error.problem
    return None
