"""The cells of an .xls file, by xlrd."""

import io
from collections.abc import Iterator

import xlrd
from xlrd.compdoc import CompDoc

from certcheck.formats.workbooks.sheet import Budget, Grid, date, error_value

_STREAM = 2  # the type of a directory entry that holds data


def grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """One sheet is in memory at a time. The format always stores a formula's value."""
    _refuse_loops(data)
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


def _refuse_loops(data: bytes) -> None:
    """xlrd would follow a loop in the table of short sectors for ever."""
    container = CompDoc(data, logfile=io.StringIO())
    seen = set()
    for entry in container.dirlist:
        is_short = entry.tot_size < container.min_size_std_stream
        if not (is_short and entry.etype == _STREAM and entry.name.lower() in ("workbook", "book")):
            continue
        sector = entry.first_SID
        while sector >= 0:
            if sector in seen:
                raise ValueError("its sectors form a loop")
            seen.add(sector)
            sector = container.SSAT[sector]
