"""Files that hold tables of their own: workbooks, JSON rows, and a column named `instance`."""

import io
import json
import re
from collections import defaultdict
from typing import NamedTuple

from certcheck.files.inputs import MAX_BYTES, File, is_packed
from certcheck.formats.text import Text
from certcheck.outcomes import MalformedError, Problem, Rule

_MAY_NAME_INSTANCE = re.compile(rb"(?i)i\0?n\0?s\0?t\0?a\0?n\0?c\0?e")
_MAY_BE_ROWS = re.compile(rb'(?i)"\0?t\0?r\0?a\0?i\0?n\0?[^s]')
_LIST_OR_OBJECT = re.compile(r"\s*+[\[{]")
_MOST_KEYS = 1_000
_OPENING = 10_000  # bytes in which a header is looked for


class Subtable(NamedTuple):
    """A table as text. `where` opens a message about it."""

    title: str
    where: str
    file: File


def parts(file: File, encoding: str | None) -> list[Subtable]:
    """The tables in the file, or none if it is to be read as it is."""
    if is_packed(file.data):
        from certcheck.formats.workbook import is_workbook, sheets

        if not is_workbook(file.data):
            return []
        found = [
            Subtable(title, f"in the sheet '{title[:40]}'", File(file.name, data))
            for title, data in sheets(file)
        ]
        if not found:
            raise MalformedError(Problem(Rule.UNREADABLE, "the workbook is empty", file.name))
    elif (table := _json_rows(file, encoding)) is not None:
        found = [Subtable("", "with the rows as lines 2 and on", File(file.name, table))]
    else:
        return _by_instance(Subtable("", "", file), encoding)
    return [piece for part in found for piece in _by_instance(part, None) or [part]]


def _json_rows(file: File, encoding: str | None) -> bytes | None:
    """A list of objects, bare, under one key or one a line, as a table."""
    opening = file.data[:_OPENING]
    if not _MAY_BE_ROWS.search(opening) or b'"operation"' in opening.replace(b"\0", b""):
        return None
    import csv

    text = Text(file, encoding).text
    if not _LIST_OR_OBJECT.match(text):
        return None

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(found := dict(pairs)) < len(pairs):
            why = "an object has the same key twice, which could mean either value"
            raise MalformedError(Problem(Rule.AMBIGUOUS, why, file.name))
        return found

    one_a_line = "[" + ",".join(filter(str.strip, text.split("\n"))) + "]"
    for spelling in (text, one_a_line):
        try:
            top = json.loads(spelling, parse_int=str, parse_float=str, object_pairs_hook=unique)
        except (json.JSONDecodeError, RecursionError):
            continue
        lists = [v for v in (top.values() if isinstance(top, dict) else [top]) if type(v) is list]
        if len(lists) == 1 and lists[0] and all(type(row) is dict for row in lists[0]):
            keys = list({key: None for row in lists[0] for key in row})[:_MOST_KEYS]
            rows = (
                [" ".join(str(row.get(key) or "").split("\n")) for key in keys] for row in lists[0]
            )
            csv.writer(out := io.StringIO(), lineterminator="\n").writerows([keys, *rows])
            return out.getvalue().encode("utf-8-sig", "replace")
    return None


def _by_instance(part: Subtable, encoding: str | None) -> list[Subtable]:
    """For each value in the column `instance`, the table with the other values' rows left blank."""
    if not _MAY_NAME_INSTANCE.search(part.file.data, 0, _OPENING):
        return []
    from certcheck.formats.timetable.cells import rows_after, trimmed
    from certcheck.formats.timetable.headings import INSTANCE
    from certcheck.formats.timetable.reader import header_of

    text = Text(part.file, encoding)
    header = header_of(text, None)
    cells = header.cells if header else []
    column = next((k for k, cell in enumerate(cells) if INSTANCE.fullmatch(trimmed(cell))), None)
    if header is None or column is None:
        return []
    numbers: dict[str, list[int]] = defaultdict(list)
    name = ""
    for line, row in rows_after(text, header.last, header.delimiter):
        name = (trimmed(row[column]) if column < len(row) else "") or name
        if row != header.cells:
            numbers[name].append(line)
    if all(len(lines) == 1 for lines in numbers.values()):  # it only counts the rows
        return []
    if sum(lines[-1] for lines in numbers.values()) > MAX_BYTES // 8:
        raise text.error(Rule.LIMIT, "the column 'instance' has too many values", header.first)
    found, top = [], text.text[: text.start_of(header.last + 1)]
    for name, lines in numbers.items():
        gaps = zip([header.last, *lines], lines, strict=False)
        own = "".join("\n" * (line - last - 1) + text.line(line) + "\n" for last, line in gaps)
        found.append(
            Subtable(name, part.where, part.file._replace(data=(top + own).encode("utf-8-sig")))
        )
    return [piece for piece in found if piece.title]
