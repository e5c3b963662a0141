"""Any input file to a document. The content decides the format; the suffix breaks a tie.

The readers of the other formats are imported late, so that a certificate does not wait for them.
"""

import os
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certcheck.files.inputs import File, PathLike, is_packed, read
from certcheck.formats.document import Document, Format
from certcheck.formats.printable import log_note
from certcheck.formats.reader import read_certificate
from certcheck.formats.text import GIVE_INSTANCE, Text, composed, listed, shorten
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import Certificate
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import MalformedError, Problem, Rule

_CERTIFICATE = re.compile(r"(?i)(?:\s|#.*+)*+certcheck\s++[0-9]++\s*[#\n]")
_JSON = re.compile(r'\s*+\{\s*+["}]')
_ROW_OF_NUMBERS = re.compile(r"\s*+[^\s,;|#]++(?:[ \t,;|]++[0-9]++){2,}[ \t,;|]*+\n")
_DECLARATION = re.compile(r"(?im)^[^\S\n]*+(?:stations|internal|external)[^\S\n].*\n")
_BAD_LINES = 3  # that `moved_trains` looks past in a certificate
_JOIN_FIRST = "join the two with `certcheck convert FILE --instance INSTANCE --to cert`"


def load(file: File, instance: AnyInstance | None = None, encoding: str | None = None) -> Document:
    """Read a certificate or a DISPLIB problem or, given the instance, a timetable or a solution."""
    if is_packed(file.data):
        from certcheck.formats.workbooks import is_workbook

        if is_workbook(file.data):
            return _load_workbook(file, instance)
    text = _text(file, instance, encoding)
    return _read(text, _format_of(text, instance), instance)


def _read(text: Text, kind: Format | None, instance: AnyInstance | None) -> Document:
    if instance is not None:
        return model_of(instance).read(text, kind or Format.CERTIFICATE, instance)
    if kind is Format.DISPLIB:
        from certcheck.formats.displib.problem import read_problem

        return Document(text, Certificate(read_problem(text)))
    if kind is Format.TIMETABLE:
        raise text.error(Rule.INSTANCE, f"a timetable does not hold its instance; {GIVE_INSTANCE}")
    return read_certificate(text, None)


def _text(file: File, instance: AnyInstance | None, encoding: str | None) -> Text:
    return Text(file, encoding, model_of(instance).train_names(instance) if instance else ())


def _format_of(text: Text, instance: AnyInstance | None) -> Format | None:
    """None if nothing shows the format. The certificate's reader then says what is missing."""
    suffix = text.name.lower().removesuffix(".gz").rpartition(".")[2]
    if _CERTIFICATE.match(text.text):
        return Format.CERTIFICATE
    if suffix == "json" or _JSON.match(text.text):
        return Format.DISPLIB
    if suffix in ("csv", "tsv") or _ROW_OF_NUMBERS.match(text.text):
        return Format.TIMETABLE
    from certcheck.formats import timetable

    return Format.TIMETABLE if timetable.has_header(text, _line(instance)) else None


def _line(instance: AnyInstance | None) -> Instance | None:
    return instance if isinstance(instance, Instance) else None


def _load_workbook(file: File, instance: AnyInstance | None) -> Document:
    """Read the one sheet that holds a schedule. To pick among several would be a guess."""
    from certcheck.formats import workbooks

    sheets = workbooks.sheets(file)
    if not sheets:
        raise MalformedError(Problem(Rule.UNREADABLE, "the workbook is empty", file.name))
    candidates = [sheet for sheet in sheets if holds_schedule(File("", sheet.data), instance)]
    if len(candidates) > 1:
        why = f"the sheets {listed([sheet.title for sheet in candidates])} each hold a timetable"
        hint = "keep only the one that counts, or save it as CSV"
        raise MalformedError(Problem(Rule.AMBIGUOUS, why, file.name, hint=hint))
    chosen = candidates[0] if candidates else max(sheets, key=lambda sheet: len(sheet.data))
    title = shorten(chosen.title)
    try:
        text = Text(File(file.name, chosen.data), None)
        document = _read(text, _format_of(text, instance) or Format.TIMETABLE, instance)
    except MalformedError as error:
        message = f"in the sheet '{title}', {error.problem.message}"
        raise type(error)(replace(error.problem, message=message)) from None
    if others := [sheet.title for sheet in sheets if sheet is not chosen]:
        text.notes.append(f"read the sheet '{title}'; found no timetable in {listed(others)}")
    return document


def load_instance(source: AnyInstance | PathLike, encoding: str | None = None) -> Any:
    """The instance itself, or that of a certificate or a DISPLIB problem. Notes are logged."""
    return load_whole(source, encoding).instance


def load_whole(source: AnyInstance | PathLike, encoding: str | None) -> Certificate:
    """All that a source says, where no `--instance` could supply an instance that it lacks."""
    if isinstance(source, Instance):
        return Certificate(_with_composed_names(source))
    if not isinstance(source, str | os.PathLike):
        return Certificate(source)
    try:
        return load_file(source, None, encoding).certificate
    except MalformedError as error:
        message, hint = error.problem.message, error.problem.hint
        message = message.replace(GIVE_INSTANCE, _JOIN_FIRST)
        hint = hint and hint.replace(GIVE_INSTANCE, _JOIN_FIRST)
        raise type(error)(replace(error.problem, message=message, hint=hint)) from None


def _with_composed_names(instance: Instance) -> Instance:
    """Names in files are composed, and one taken from a macOS file name, say, is not."""
    if all(train.name.isascii() for train in instance.trains):
        return instance
    trains = tuple(train._replace(name=composed(train.name)) for train in instance.trains)
    return Instance(instance.last_station, trains)


def load_file(
    file: PathLike, instance: AnyInstance | PathLike | None, encoding: str | None
) -> Document:
    """Read a file against the instance that the user named, if any, and log how it was read."""
    given = None if instance is None else load_instance(instance, encoding)
    document = load(read(file), given, encoding)
    for note in document.text.notes:
        log_note(f"{document.text.name}: note: {note}")
    return document


def is_certificate(file: File, encoding: str | None) -> bool:
    """Whether the file is text that starts as a certificate does."""
    try:
        return bool(_CERTIFICATE.match(Text(file, encoding).text))
    except MalformedError:
        return False


def holds_schedule(file: File, instance: AnyInstance | None = None) -> bool:
    """Whether a sheet has the header of a timetable or a certificate, unlike a page of remarks."""
    from certcheck.formats.timetable import has_header

    try:
        text = _text(file, instance, None)
    except MalformedError:
        return False
    return bool(_CERTIFICATE.match(text.text)) or has_header(text, _line(instance), complete=True)


def embedded_instance(file: File, encoding: str | None = None) -> Instance | None:
    """The instance that a certificate declares, whatever is wrong with its other lines."""
    with suppress(MalformedError):
        text = Text(file, encoding)
        if _CERTIFICATE.match(text.text) and (lines := _DECLARATION.findall(text.text)):
            declared = File(file.name, f"certcheck 1\n{''.join(lines)}end\n".encode())
            instance = load(declared).certificate.instance
            return instance if instance.trains else None
    return None


def moved_trains(file: File, instance: Instance, encoding: str | None = None) -> frozenset[str]:
    """The trains of the instance that the file moves. Empty if it names another, or is unreadable.

    A wrong number in a timetable, or a few bad lines in a certificate, make no difference.
    """
    from certcheck.formats import timetable

    with suppress(MalformedError):
        text = _text(file, instance, encoding)
        kind = _format_of(text, instance)
        if kind is Format.TIMETABLE:
            return frozenset(timetable.trains_named(text, instance))
        schedule = _read_past_typos(text, kind, instance).certificate.schedule or ()
        moves = zip(instance.trains, schedule, strict=False)
        return frozenset(train.name for train, runs in moves if runs)
    return frozenset()


def _read_past_typos(text: Text, kind: Format | None, instance: Instance) -> Document:
    for _ in range(_BAD_LINES if kind is Format.CERTIFICATE else 0):
        try:
            return read_certificate(text, instance)
        except MalformedError as error:
            line = error.problem.line
            if line is None or error.problem.rule in (Rule.TRAIN, Rule.INSTANCE):
                raise
            others = text.text[: text.start_of(line)] + text.text[text.start_of(line + 1) :]
            text = Text(File(text.name, others.encode()), None)
    return _read(text, kind, instance)
