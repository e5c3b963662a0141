"""Where the reports of a batch may be written: never over anybody's work."""

import re
from collections.abc import Iterable, Sequence

from certcheck.files import skipping
from certcheck.files.inputs import File, PathLike, is_packed, read
from certcheck.files.nodes import Location, Member, Node
from certcheck.files.outputs import protect, unwritable
from certcheck.files.streams import is_plain_file
from certcheck.files.tree import head_of
from certcheck.formats.text import Text
from certcheck.models.recognition import Clues
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import MalformedError

_LOOKED_AT = 100_000  # characters at the start of a file
_SIGNS = re.compile(
    r"^[ \t]*certcheck[ \t]+[0-9]+[ \t]*(?:#|$)"  # a certificate
    r"|^[ \t]*(?:stations[ \t]+0|(?:move|enter)[ \t]+\S+[ \t]+[0-9])"  # one without its first line
    r'|"(?:events|trains)"[ \t]*:[ \t\n]*\[',  # DISPLIB
    re.IGNORECASE | re.MULTILINE,
)


def guard_reports(
    reports: Sequence[str],
    files: Iterable[Node],
    instance_file: PathLike | None,
    instance: AnyInstance | None,
) -> None:
    """Refuse a report that would replace an input, or what was surely meant as one.

    In `--csv subs/*.csv` the shell makes the first submission the report, and no input.
    """
    protect([instance_file, *(_on_disk(file.source) for file in files)], reports)
    for report in reports:
        if is_plain_file(report) and _is_work(report, instance):
            why = "that would destroy what looks like a submission or an instance"
            raise unwritable(report, why, hint="name the report right after its option")


def _on_disk(source: Location) -> PathLike:
    if isinstance(source, Member):
        return _on_disk(source.archive)
    return source.name if isinstance(source, File) else source


def _is_work(path: str, instance: AnyInstance | None) -> bool:
    """Whether the file reads as a certificate, a timetable, a workbook or DISPLIB, or nearly."""
    head = head_of(path)
    if not head or skipping.is_report(head):
        return False
    if is_packed(head):
        return True
    names = set(model_of(instance).train_names(instance)) if instance else set()
    try:
        file = read(path)
    except MalformedError:  # who knows what it holds
        return True
    start = _start_of(file, names)
    if _SIGNS.search(start) or _lists_trains(start, names):
        return True
    if start.lstrip().startswith("{"):  # other JSON
        return False
    return Clues(file, None).holds_schedule(instance)


def _start_of(file: File, names: set[str]) -> str:
    """The first of the text, as well as it can be read."""
    try:
        return Text(file, None, names).text[:_LOOKED_AT]
    except MalformedError:
        legible = file.data[:_LOOKED_AT].decode("ascii", "ignore")
        return legible.replace("\0", "").replace("\r", "\n")


def _lists_trains(text: str, names: set[str]) -> bool:
    """Whether most lines hold a train and numbers, as in a timetable without its header."""
    rows = [re.split(r'[\s,;|"]+', line) for line in text.split("\n") if line.strip()]
    fitting = [row for row in rows if names.intersection(row) and any(map(str.isdecimal, row))]
    return 2 * len(fitting) > len(rows)
