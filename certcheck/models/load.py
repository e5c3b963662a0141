"""Anything that a user gives us to a document: a path, a file with several tables, or an object."""

import os
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from certcheck.files.inputs import File, PathLike, read
from certcheck.files.names import named_exactly, stem_of
from certcheck.formats.document import Document, Format, NoInstanceError
from certcheck.formats.parts import Subtable, parts
from certcheck.formats.text import Text
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.kernel.verdict import Certificate
from certcheck.messages import composed, listed, log_note, shorten
from certcheck.models.reading import read_text, starts_as_certificate
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import MalformedError, Problem, Rule

if TYPE_CHECKING:
    from certcheck.schedule import Schedule

GIVE_INSTANCE = "give --instance"  # the advice on a file that holds a schedule alone
Loadable: TypeAlias = Union[PathLike, "Schedule", Instance, Network]

_JOIN_FIRST = "join the two with `certcheck convert FILE --instance INSTANCE --to cert`"


def load(
    file: File,
    instance: AnyInstance | None = None,
    encoding: str | None = None,
    name: str = "",
    advice: str = GIVE_INSTANCE,
) -> Document:
    """Read any file. Of several tables in it, that of the instance, whose `name` it may have.

    The `advice` is for a user whose file needs an instance, if none is given.
    """
    try:
        return _load(file, instance, encoding, name)
    except NoInstanceError as error:
        raise error.advising(advice) from None


def _load(file: File, instance: AnyInstance | None, encoding: str | None, name: str) -> Document:
    if not (found := parts(file, encoding)):
        return read_text(file, instance, encoding)
    if not found[0].where and not any(named_exactly(part.title, [name]) for part in found):
        with suppress(MalformedError):  # its column `instance` may mean something else
            return read_text(file, instance, encoding)
    chosen = found[0] if len(found) == 1 else _chosen(found, instance, name)
    document = read_part(chosen, instance)
    if others := [part.title for part in found if part is not chosen]:
        document.text.notes.append(f"read '{shorten(chosen.title)}', and not {listed(others)}")
    return document


def read_part(part: Subtable, instance: AnyInstance | None) -> Document:
    """Read one table of a file. An error says which."""
    try:
        return read_text(part.file, instance, None, Format.TIMETABLE)
    except MalformedError as error:
        message = ", ".join(filter(None, [part.where, error.problem.message]))
        raise type(error)(replace(error.problem, message=message)) from None


def _chosen(found: list[Subtable], instance: AnyInstance | None, name: str) -> Subtable:
    """The one with the instance's name, or else with most of its trains, or else with a header."""
    from certcheck.models.recognition import Clues

    def merit(part: Subtable) -> tuple[int, ...]:
        clues = Clues(part.file, None)
        fit = clues.fit(instance) if instance else 0
        is_named = bool(name and named_exactly(part.title, [name]))
        holds = clues.holds_schedule(instance)
        return is_named and bool(fit or holds), fit, holds, is_named

    merits = list(map(merit, found))
    best = [part for part, own in zip(found, merits, strict=True) if own == max(merits)]
    if len(best) > 1 and any(max(merits)):  # to pick one would be a guess
        why = f"{listed([part.title for part in best])} each hold a timetable"
        hint = "keep only the one that counts, or give it the name of the instance's file"
        raise MalformedError(Problem(Rule.AMBIGUOUS, why, found[0].file.name, hint=hint))
    return max(best, key=lambda part: len(part.file.data))


def file_of(source: Loadable) -> File:
    """A path's content, or an object written as a certificate."""
    if isinstance(source, str | os.PathLike):
        return read(source)
    if isinstance(source, Instance | Network):
        return File("", write_certificate(Certificate(source)).encode())
    from certcheck.schedule import Schedule, kernel_form

    if not isinstance(source, Schedule):
        raise TypeError(f"found a {type(source).__name__}, expected a path or a Schedule")
    certificate = Certificate(source.instance, kernel_form(source.instance, source))
    return File("<schedule>", write_certificate(certificate).encode())


def name_of(instance: object) -> str:
    """The name of an instance that was given as a path."""
    is_path = isinstance(instance, str | os.PathLike)
    return stem_of(os.path.basename(str(instance))) if is_path else ""


def load_instance(source: AnyInstance | PathLike, encoding: str | None = None) -> Any:
    """The instance itself, or that of a certificate or a DISPLIB problem. Notes are logged."""
    return load_whole(source, encoding).instance


def load_whole(source: AnyInstance | PathLike, encoding: str | None) -> Certificate:
    """All that a source says, where no `--instance` could supply an instance that it lacks."""
    if isinstance(source, Instance):
        return Certificate(_with_composed_names(source))
    if not isinstance(source, str | os.PathLike):
        model_of(source)  # which refuses what is no instance
        return Certificate(source)
    return load_file(source, None, encoding, _JOIN_FIRST).certificate


def _with_composed_names(instance: Instance) -> Instance:
    """Names in files are composed, and one taken from a macOS file name, say, is not."""
    if all(train.name.isascii() for train in instance.trains):
        return instance
    trains = tuple(train._replace(name=composed(train.name)) for train in instance.trains)
    return Instance(instance.last_station, trains)


def load_file(
    source: Loadable,
    instance: AnyInstance | PathLike | None,
    encoding: str | None,
    advice: str = GIVE_INSTANCE,
) -> Document:
    """Read against the instance that the user named, if any, and log how it was read."""
    given = None if instance is None else load_instance(instance, encoding)
    document = load(file_of(source), given, encoding, name_of(instance), advice)
    for note in document.text.notes:
        log_note(f"{document.text.name}: note: {note}")
    return document


def is_certificate(file: File, encoding: str | None) -> bool:
    """Whether the file is text that starts as a certificate does."""
    with suppress(MalformedError):
        return starts_as_certificate(Text(file, encoding))
    return False
