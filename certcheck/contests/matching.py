"""Which instance a file belongs to, and which sheets of a workbook are files of their own."""

from collections.abc import Mapping
from typing import NamedTuple

from certcheck.contests.naming import named_in
from certcheck.disk.inputs import File
from certcheck.formats.load import embedded_instance, holds_schedule, moved_trains
from certcheck.formats.workbooks import is_workbook, sheets
from certcheck.kernel.model import Instance


class Piece(NamedTuple):
    """A file or a sheet, with its names for the judge and for its team, and the instances named."""

    file: File
    name: str
    path: str
    named: list[str]


def pieces(whole: Piece, instances: Mapping[str, Instance]) -> list[Piece]:
    """The file itself or, of a workbook, the sheets that are named or hold a timetable.

    Several timetables of which none is named stay one file, which `check` calls ambiguous.
    """
    if not is_workbook(whole.file.data):
        return [whole]
    found, any_named = [], False
    for title, data in sheets(whole.file):
        named = named_in(title, list(instances))
        any_named = any_named or bool(named)
        if named or any(holds_schedule(File("", data), line) for line in instances.values()):
            name, path = f"{whole.name}[{title}]", f"{whole.path}[{title}]"
            table = File(f"{name}.tsv", data)  # the suffix: a table, even without a header
            found.append(Piece(table, name, path, named or whole.named))
    if any_named:
        return found
    return [whole._replace(file=found[0].file) if len(found) == 1 else whole]


def fitting(piece: Piece, instances: Mapping[str, Instance], encoding: str | None) -> list[str]:
    """The instances that the piece embeds, or else names, or else moves the trains of.

    Where one of these leaves several, the later ones choose among them.
    """
    own = embedded_instance(piece.file, encoding)
    embedded = [name for name, instance in instances.items() if own and _same(own, instance)]
    if embedded:
        return [name for name in embedded if name in piece.named] or embedded
    if len(piece.named) == 1:
        return piece.named
    candidates = {name: instances[name] for name in piece.named or instances}
    return _moving(piece.file, candidates, encoding) or piece.named


def _same(one: Instance, other: Instance) -> bool:
    return one.last_station == other.last_station and set(one.trains) == set(other.trains)


def _moving(file: File, instances: Mapping[str, Instance], encoding: str | None) -> list[str]:
    """The instances of which the file moves every train or, if there is none, some trains."""
    moved = {name: moved_trains(file, instance, encoding) for name, instance in instances.items()}
    some = [name for name in instances if moved[name]]
    return [name for name in some if len(moved[name]) == len(instances[name].trains)] or some
