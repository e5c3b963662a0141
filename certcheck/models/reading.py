"""A file of text to a document. The content decides the format; the suffix breaks a tie.

Each reader is imported late, so that no file waits for the others.
"""

import re

from certcheck.files.inputs import File
from certcheck.formats.document import Document, Format, NoInstanceError
from certcheck.formats.text import Text
from certcheck.kernel.verdict import Certificate
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import Rule

_CERTIFICATE = re.compile(r"(?i)(?:\s|#.*+)*+certcheck\s++[0-9]++\s*[#\n]")
_JSON = re.compile(r'\s*+\{\s*+["}]')
ROW_OF_NUMBERS = re.compile(r"\s*+[^\s,;|#]++(?:[ \t,;|]++[0-9]++){2,}[ \t,;|]*+\n")
_LISTS_STATIONS = re.compile(r'"(?:last_station|links)"\s*+:')


def text_of(file: File, instance: AnyInstance | None, encoding: str | None) -> Text:
    """The file's text. The instance's names help to find an old code page."""
    return Text(file, encoding, model_of(instance).train_names(instance) if instance else ())


def starts_as_certificate(text: Text) -> bool:
    """Whether its first statement is a certificate's."""
    return bool(_CERTIFICATE.match(text.text))


def format_of(text: Text, instance: AnyInstance | None) -> Format | None:
    """None if nothing shows the format."""
    suffix = text.name.lower().removesuffix(".gz").rpartition(".")[2]
    if starts_as_certificate(text):
        return Format.CERTIFICATE
    if _JSON.match(text.text) or (suffix == "json" and not text.text[0].isalnum()):
        return Format.DISPLIB
    if suffix in ("csv", "tsv") or ROW_OF_NUMBERS.match(text.text):
        return Format.TIMETABLE
    from certcheck.formats.timetable.reader import header_of

    if header_of(text, instance):
        return Format.TIMETABLE
    return Format.DISPLIB if suffix == "json" else None


def read_text(
    file: File,
    instance: AnyInstance | None,
    encoding: str | None,
    otherwise: Format = Format.CERTIFICATE,
) -> Document:
    """If nothing shows the format, the reader of `otherwise` says what is missing."""
    text = text_of(file, instance, encoding)
    kind = format_of(text, instance) or otherwise
    if instance is not None:
        return model_of(instance).read(text, kind, instance)
    if kind is Format.TIMETABLE:
        why = "a timetable does not hold its instance"
        raise NoInstanceError(text.error(Rule.INSTANCE, why).problem)
    if kind is Format.CERTIFICATE:
        from certcheck.formats.reader import read_certificate

        return read_certificate(text, None)
    if _LISTS_STATIONS.search(text.text, 0, 100):
        from certcheck.formats.instance_json import read_instance

        return Document(text, Certificate(read_instance(text)))
    from certcheck.formats.displib.problem import read_problem

    return Document(text, Certificate(read_problem(text)))
