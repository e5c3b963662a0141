"""Which instance a file belongs to, and which sheets of a workbook are files of their own."""

from collections.abc import Mapping
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.formats.text import listed
from certcheck.formats.workbooks import is_workbook, sheets
from certcheck.judge.contest.naming import folded, named_in
from certcheck.kernel.model import Instance
from certcheck.models.load import embedded_instance, holds_schedule, moved_trains


class Piece(NamedTuple):
    """A file or a sheet, with its names for the judge and for its team, and the instances named."""

    file: File
    name: str
    path: str
    named: list[str]
    notes: tuple[str, ...] = ()


def pieces(whole: Piece, instances: Mapping[str, Instance]) -> list[Piece]:
    """The file itself or, of a workbook with a sheet that is named after an instance, every sheet.

    Several timetables of which none is named stay one file, which `check` calls ambiguous.
    """
    if not is_workbook(whole.file.data):
        return [whole]
    found, tables, others, any_named = [], [], [], False
    for title, data in sheets(whole.file):
        name, path = f"{whole.name}[{title}]", f"{whole.path}[{title}]"
        table = File(f"{name}.tsv", data)  # the suffix: a table, even without a header
        if named := named_in(title, list(instances)):
            any_named = True
            if folded(title) != folded(named[0]) and set(named).isdisjoint(whole.named):
                named += whole.named  # `Table 1` in 2.xlsx may be for either: the trains will say
        elif any(holds_schedule(File("", data), line) for line in instances.values()):
            named = whole.named
            tables.append(table)
        else:
            others.append(title)
        found.append(Piece(table, name, path, named))
    if any_named:
        return found
    if len(tables) != 1:
        return [whole]
    notes = (f"found no timetable in {listed(others)}",) if others else ()
    return [whole._replace(file=tables[0], notes=notes)]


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
    return moving(piece.file, candidates, encoding, own) or piece.named


def _same(one: Instance, other: Instance) -> bool:
    return one.last_station == other.last_station and set(one.trains) == set(other.trains)


def moving(
    file: File, instances: Mapping[str, Instance], encoding: str | None, own: Instance | None = None
) -> list[str]:
    """The instances of which the file moves every train or, if there is none, some trains.

    A file that embeds an instance of its `own` can be read against no other.
    """
    own_moves = None if own is None else moved_trains(file, own, encoding)
    every, some = [], []
    for name, instance in instances.items():
        moved = moved_trains(file, instance, encoding) if own_moves is None else own_moves
        trains = {train.name for train in instance.trains}
        if moved and moved <= trains:
            some.append(name)
            if moved == trains:
                every.append(name)
    return every or some
