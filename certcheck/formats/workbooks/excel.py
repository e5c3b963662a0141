"""The cells of an .xlsx file, by openpyxl."""

import io
import re
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

import defusedxml  # type: ignore[import-untyped]  # noqa: F401  (so openpyxl refuses entities)
from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.reader.workbook import WorkbookParser

from certcheck.formats.workbooks.sheet import NO_STORED_VALUE, Budget, Grid, date, error_value

_INDEX = "xl/workbook.xml"
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """openpyxl shows either formulas or their values, so a sheet with formulas is read twice."""
    with ZipFile(io.BytesIO(data)) as archive:
        # A program that writes formulas without working them out stores 0, and sets this flag.
        zero_is_no_value = bool(_NEVER_CALCULATED.search(archive.read(_INDEX)))
        _refuse_shared_parts(archive)
    typed = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    stored = None
    for position, sheet in enumerate(typed.worksheets):
        grid, formulas = Grid(sheet.title, budget), set()
        for cell in _cells(sheet, grid):
            if cell.data_type == "f":
                formulas.add((cell.row, cell.column))
            else:
                _put(grid, cell)
        if formulas:
            stored = stored or load_workbook(
                io.BytesIO(data), read_only=True, keep_links=False, data_only=True
            )
            for cell in _cells(stored.worksheets[position], grid):
                if (cell.row, cell.column) not in formulas:
                    continue
                is_missing = cell.value is None and cell.data_type != "str"  # "str" may be ""
                if is_missing or (zero_is_no_value and cell.value == 0):
                    grid.put(cell.row, cell.column, NO_STORED_VALUE)
                else:
                    _put(grid, cell)
        yield grid


def _refuse_shared_parts(archive: ZipFile) -> None:
    """Many sheets that are one part of the archive would each cost the time to read it."""
    index = WorkbookParser(archive, _INDEX, keep_links=False)
    index.parse()
    parts = [relationship.target for _, relationship in index.find_sheets()]
    if len(set(parts)) < len(parts):
        raise ValueError("several sheets are stored in one place")


def _cells(sheet: Any, grid: Grid) -> Iterator[Any]:
    """The cells that the file holds. The gaps between them cost time too."""
    sheet.reset_dimensions()  # what the file says of its extent may be wrong
    for number, row in enumerate(sheet.iter_rows(), 1):
        grid.spend(len(row) + 1, number)
        yield from (cell for cell in row if cell is not EMPTY_CELL)


def _put(grid: Grid, cell: Any) -> None:
    value = cell.value
    if value is None:
        return
    if cell.data_type == "d":
        value = date(value)
    elif cell.data_type == "e":
        value = error_value(value)
    grid.put(cell.row, cell.column, value)
