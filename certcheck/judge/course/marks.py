"""A contest's marks as CSV and as an Excel workbook."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from certcheck.formats.tables import as_csv
from certcheck.judge.course.report import decimal, notes
from certcheck.judge.course.results import ContestResult
from certcheck.judge.course.roster import Roster
from certcheck.messages import printable
from certcheck.outcomes import Verdict

_FIRST_HEADS = ("rank", "team", "score")
_LAST_HEADS = ("score_numerator", "score_denominator", "feedback", "status")
_CSV_PLACES = 6
_WIDEST = 60  # characters in a column of the workbook
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as A

Row = Sequence[str | int | Fraction | None]


def marks_csv(result: ContestResult, pages: Mapping[str, str], roster: Roster | None) -> str:
    """A row for each team. Spreadsheets take 4/3 for a date, so numbers are decimals."""
    return _csv(_marks(result, pages, roster))


def gradebook_csv(result: ContestResult, roster: Roster, title: str) -> str:
    """Only who is who, and the score: a platform would make an item of each other column.

    A team with an entry that is not judged yet gets no score, since an import would make it final.
    """
    unsettled = Verdict.UNDECIDED, Verdict.ERROR
    judged = (
        team for team in result.teams if all(e.verdict not in unsettled for e in team.entries)
    )
    scores, book = {team.team: team.score for team in judged}, roster.gradebook
    heading, cell = ([part] for part in book.last_column) if book.last_column else ([], [])
    rows: list[Row] = [
        [*roster.headings.values(), book.grade_heading.format(title=title), *heading]
    ]
    rows += ([*one.cells.values(), scores.get(one.id), *cell] for one in roster.students)
    return _csv(rows)


def _csv(rows: list[Row]) -> str:
    return as_csv(map(_csv_cell, row) for row in rows)


def marks_xlsx(result: ContestResult, pages: Mapping[str, str], roster: Roster | None) -> bytes:
    """The rows of the CSV, and sheets of the entries, the instances and the notes."""
    book = Workbook(write_only=True)
    book.properties.creator = "certcheck"
    _add_sheet(book, "Marks", _marks(result, pages, roster))
    _add_sheet(book, "Entries", _entries(result))
    _add_sheet(book, "Instances", _instances(result))
    _add_sheet(book, "Notes", [["note"], *([note] for note in notes(result))])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _marks(result: ContestResult, pages: Mapping[str, str], roster: Roster | None) -> list[Row]:
    """The exact score is text, since a spreadsheet keeps only 15 digits of a number."""
    scores = [f"{instance.instance} score" for instance in result.instances]
    status = "partial" if result.partial else "complete"
    kept = list(roster.headings.values()) if roster else []
    own = {one.id: one.cells.values() for one in roster.students} if roster else {}
    rows: list[Row] = [[*kept, *_FIRST_HEADS, *scores, *_LAST_HEADS]]
    for team in result.teams:
        first: Row = [*own.get(team.team, ()), team.rank, team.team, team.score]
        parts = [entry.score for entry in team.entries]
        exact = [str(team.score.numerator), str(team.score.denominator)]
        rows.append([*first, *parts, *exact, pages[team.team], status])
    return rows


def _entries(result: ContestResult) -> list[Row]:
    metric = result.metric
    heads = ["team", "instance", "verdict", metric, f"exact {metric}", "score"]
    rows: list[Row] = [[*heads, "file", "problem", "sent"]]
    for team in result.teams:
        for entry in team.entries:
            numbers = [entry.value, _exact(entry.value), entry.score]
            remarks = [entry.file, entry.problem, "late" if entry.late else entry.sent]
            rows.append([team.team, entry.instance, entry.verdict, *numbers, *remarks])
    return rows


def _instances(result: ContestResult) -> list[Row]:
    rows: list[Row] = [["instance", "best", "exact best", "lower bound", "exact lower bound"]]
    for one in result.instances:
        rows.append([one.instance, one.best, _exact(one.best), one.lower, _exact(one.lower)])
    return rows


def _exact(number: Fraction | None) -> str | None:
    return None if number is None else str(number)


def _csv_cell(value: str | int | Fraction | None) -> str | int | None:
    if isinstance(value, Fraction):
        return decimal(value, _CSV_PLACES)
    return printable(value) if isinstance(value, str) else value


def _add_sheet(book: Workbook, title: str, rows: list[Row]) -> None:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows, strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = _width(column)
    for number, row in enumerate(rows):
        cells = [_filled(WriteOnlyCell(sheet), value) for value in row]
        if number == 0:
            for cell in cells:
                cell.font = Font(bold=True)
        sheet.append(cells)


def _width(column: Iterable[str | int | Fraction | None]) -> int:
    texts = (decimal(value) if isinstance(value, Fraction) else str(value) for value in column)
    return min(max(map(len, texts)) + 3, _WIDEST)


def _filled(cell: Cell, value: str | int | Fraction | None) -> Cell:
    if isinstance(value, str):
        cell.value = _ESCAPE.sub("_x005F_", printable(value))
        cell.data_type = "s"  # not a formula or an error, whatever it starts with
        cell.number_format = "@"  # nor once it is edited
    elif isinstance(value, Fraction):
        cell.value = float(value)
        cell.number_format = "0.000"
    else:
        cell.value = value
    return cell
