"""The cells of an .xls file, by xlrd."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd.biffh import XL_EOF, bofcodes, is_cell_opcode
from xlrd.compdoc import CompDoc

from certcheck.formats.workbooks.sheet import Budget, Grid, date, error_value

_STREAM = 2  # the type of a directory entry that holds data
_RECORD = struct.Struct("<HH")  # starts a record: its kind, and the length of the rest
_PLACE = struct.Struct("<HH")  # comes next in a cell's record: its row and column, from 0
_BYTES_FOR_A_RECORD = 32  # besides its own: the time that it takes
_BYTES_FOR_A_CELL = 9  # that xlrd keeps for each cell of a row, up to the last one filled


def grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """One sheet is in memory at a time. The format always stores a formula's value."""
    _refuse_loops(data)
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for position, title in enumerate(book.sheet_names()):
        grid = Grid(title, budget)
        _pay_ahead(grid, book.mem, book._sh_abs_posn[position])
        sheet = book.sheet_by_index(position)
        for row in range(sheet.nrows):
            grid.spend(1, row + 1)
            for column, kind in enumerate(sheet.row_types(row)):
                if kind != xlrd.XL_CELL_EMPTY:
                    grid.put(row + 1, column + 1, _value(kind, sheet.cell_value(row, column)))
        book.unload_sheet(position)
        yield grid


def _value(kind: int, stored: object) -> object:
    if kind == xlrd.XL_CELL_DATE:
        return date(f"day {stored:g}")
    if kind == xlrd.XL_CELL_ERROR:
        return error_value(xlrd.error_text_from_code.get(stored, stored))
    return bool(stored) if kind == xlrd.XL_CELL_BOOLEAN else stored


def _pay_ahead(grid: Grid, stream: bytes, at: int) -> None:
    """xlrd builds a sheet in one go, gaps and all. So first its records are counted, from `at`."""
    widths: dict[int, int] = {}
    row = depth = 0
    while True:
        kind, length = _RECORD.unpack_from(stream, at)
        cost = _BYTES_FOR_A_RECORD + length
        if is_cell_opcode(kind):
            row, column = _PLACE.unpack_from(stream, at + _RECORD.size)
            if (more := column + 1 - widths.get(row, 0)) > 0:
                widths[row] = column + 1
                cost += _BYTES_FOR_A_CELL * more
        elif kind in bofcodes:  # the sheet's start, or that of a chart in it
            depth += 1
        elif kind == XL_EOF:
            depth = min(depth - 1, 1)  # xlrd takes the first end that it meets for a chart's
        grid.spend(cost, row + 1)
        if depth <= 0:
            return
        at += _RECORD.size + length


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
