"""The cells of an .xls file, by xlrd."""

import io
from collections.abc import Iterator

import xlrd

from certcheck.formats.workbooks.sheet import Budget, Grid, date, error_value


def grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """One sheet is in memory at a time. The format always stores a formula's value."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for position, title in enumerate(book.sheet_names()):
        grid = Grid(title, budget)
        for row, cells in enumerate(book.sheet_by_index(position).get_rows(), 1):
            grid.spend(len(cells) + 1, row)
            for column, cell in enumerate(cells, 1):
                value = cell.value
                if cell.ctype == xlrd.XL_CELL_DATE:
                    value = date(f"day {value:g}")
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    value = error_value(xlrd.error_text_from_code.get(value, value))
                elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                    value = bool(value)
                grid.put(row, column, value)
        book.unload_sheet(position)
        yield grid
