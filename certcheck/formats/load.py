"""Any input file to a document. The content decides the format; the suffix breaks a tie."""

import re

from certcheck.disk.inputs import File, PathLike, read
from certcheck.formats.document import Document
from certcheck.formats.reader import read_certificate
from certcheck.formats.text import Text
from certcheck.kernel.model import Instance


def load(file: File, instance: Instance | None = None, encoding: str | None = None) -> Document:
    """Read a certificate or, given the instance, a CSV timetable or a DISPLIB solution."""
    text = Text(file, encoding, [train.name for train in instance.trains] if instance else ())
    if re.match(r"(?i)(?:\s*#.*\n)*\s*certcheck\s+[0-9]+\s*[#\n]", text.text[:100_000]):
        return read_certificate(text, instance)

    from certcheck.formats.displib import read_solution
    from certcheck.formats.timetable import find_header, read_timetable

    suffix = file.name.lower().rpartition(".")[2]
    if suffix == "json" or re.match(r'\s*\{\s*["}]', text.text):
        kind, reader = "a DISPLIB solution", read_solution
    elif suffix in ("csv", "tsv") or find_header(text):
        kind, reader = "a CSV timetable", read_timetable
    else:
        return read_certificate(text, instance)
    if instance is None:
        raise text.error("instance", f"{kind} does not hold its instance; give --instance")
    return reader(text, instance)


def load_instance(source: Instance | PathLike, encoding: str | None = None) -> Instance:
    """The instance itself, or that of a certificate file."""
    if isinstance(source, Instance):
        return source
    return load(read(source), encoding=encoding).certificate.instance


def load_file(
    file: PathLike, instance: Instance | PathLike | None, encoding: str | None
) -> Document:
    """Read a file against the instance that the user named, if any."""
    given = None if instance is None else load_instance(instance, encoding)
    return load(read(file), given, encoding)
