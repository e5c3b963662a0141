"""Workbooks, read by calamine. Each sheet becomes tab-separated text, with row n on line n.

A cell whose value cannot be used leaves a mark that says so. The mark refuses the file only if a
reader needs that cell: a date in a column of remarks does no harm.
"""

import csv
import io
import re
import struct
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from typing import NamedTuple

from certcheck.files.inputs import MIB, File
from certcheck.files.nodes import Member
from certcheck.formats.text import Text
from certcheck.messages import shorten
from certcheck.options import DEFAULT_TIMEOUT
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers import memory
from certcheck.workers.child import Lost
from certcheck.workers.pool import OUT_OF_TIME, call, reusable

_MOST_MEMORY = 768 * MIB
# A workbook may unpack to, and its sheets may stand for, this much and this many times its size.
# The first allows one stray cell in the last row. Real files reach a third of the second.
_ALLOWANCE, _EXPANSION, _MOST_UNPACKED = 3 * MIB, 200, 64 * MIB

_ZIP, _COMPOUND_FILE = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_OPENDOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_LINKED_FILE = re.compile(r"'.*'#")  # LibreOffice keeps a copy of one as a sheet

# calamine gives these two kinds of cell as empty, so they are first made into these numbers.
_NO_VALUE, _FAILED = -7.25e300, -7.5e300
_UNUSABLE = {_NO_VALUE: "holds a formula without a stored value", _FAILED: "holds an error"}
_MARK = re.compile(r"<(?P<why>cell [A-Z]+[0-9]+ (?P<kind>holds a formula|was made|holds) [^<>]*)>")
_HINTS = {
    "holds a formula": "open the workbook in a spreadsheet program and save it again",
    "was made": "format the cell as a number, or as text for a name, and type its value again",
}

_XLSX_CELL = re.compile(
    rb"<(?P<x>\w+:|)c\b(?P<attributes>[^<>]*+)>\s*+"
    rb"(?P<formula><(?P=x)f\b[^<>]*+(?:(?<=/)>|>[^<]*+</(?P=x)f>))?\s*+"
    rb"(?:<(?P=x)v\s*+/>|<(?P=x)v>(?P<value>[^<]*+)</(?P=x)v>)?\s*+</(?P=x)c>"
)
_XLSX_ROW, _LONG_GAP = re.compile(rb'( r="[A-Z]{0,3})([0-9]{1,9})'), 1_000
_XLSX_FORMULA_OR_ERROR = re.compile(rb'[<:]f[ >/]|t="e"')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')  # and so each formula stores 0
_ODS_CELL = re.compile(
    rb'<table:table-cell\b(?=[^<>]*?(?:table:formula=|"error"))(?P<attributes>[^<>]*?)'
    rb"(?P<end>/?>)(?=(?P<shown>\s*+<text:p)?)"
)
_XLS_FORMULA = rb"(?s)(\x06\0.[\0-\x07]...\0..)"  # a record's kind, length, row, column and style
_XLS_ERROR = re.compile(_XLS_FORMULA + rb"\x02\0.\0{3}\xff\xff")
_XLS_EMPTY = re.compile(_XLS_FORMULA + rb"\x03\0{5}\xff\xff")
_XLS_NUMBER = re.compile(_XLS_FORMULA + rb"\0{3}...(?:\xf0\x3f|.[\x40\x41])")  # a whole one


class Sheet(NamedTuple):
    """A sheet's title, and its text in UTF-8."""

    title: str
    data: bytes


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are a workbook, and not just any archive."""
    if data.startswith(_COMPOUND_FILE):
        return "Workbook\0".encode("utf-16-le") in data
    if not data.startswith(_ZIP):
        return False
    from certcheck.files.archives import Archives, refusals  # zipfile is slow to import

    source = File("", data)
    with suppress(MalformedError), closing(Archives()) as archives:
        for position, member in enumerate(archives.members(source, "")):
            if member.filename.replace("\\", "/") in ("xl/workbook.xml", "xl/workbook.bin"):
                return True
            if member.filename == "mimetype" and not refusals([member]):
                mimetype = Member(source, position, member.compress_size)
                return archives.unpack(mimetype, "", len(_OPENDOCUMENT)) == _OPENDOCUMENT
    return False


def sheets(file: File) -> list[Sheet]:
    """The sheets that are not empty, hidden ones included. A worker reads them, under a cap."""
    with reusable(1, _MOST_MEMORY) as worker:
        found: list[Sheet] | Lost = call(worker, time.monotonic() + DEFAULT_TIMEOUT, _read, file)
    if not isinstance(found, Lost):
        return found
    if found != OUT_OF_TIME and memory.limit() < _MOST_MEMORY:
        raise MemoryError
    raise _too_large(file)


def is_unusable(cell: str) -> bool:
    """Whether the cell is a mark."""
    return bool(_MARK.fullmatch(cell))


def refuse_unusable(text: Text, line: int, cell: str) -> None:
    """Raise the error for a cell that is a mark."""
    if mark := _MARK.fullmatch(cell):
        raise text.error(Rule.CELL, mark["why"], line, hint=_HINTS.get(mark["kind"]))


def _refusal(file: File, rule: Rule, why: str) -> MalformedError:
    return MalformedError(
        Problem(rule, why, file.name, hint="a sheet saved as CSV can be read too")
    )


def _too_large(file: File) -> MalformedError:
    return _refusal(file, Rule.LIMIT, "the workbook is too large or too sparse to read")


def _read(file: File) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    found, left = [], min(_ALLOWANCE + _EXPANSION * len(file.data), _MOST_UNPACKED)
    try:
        data = _marked_zip(file, left) if file.data.startswith(_ZIP) else _marked_xls(file.data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for position, about in enumerate(book.sheets_metadata):
            if about.typ == SheetTypeEnum.WorkSheet and not _LINKED_FILE.match(about.name):
                rows = book.get_sheet_by_index(position).to_python(skip_empty_area=False)
                text = "".join(_lines(rows))
                if (left := left - len(text) - sum(map(len, rows)) // 8) < 0:
                    raise _too_large(file)
                if text.strip():  # with a byte-order mark, no --encoding applies to it
                    found.append(Sheet(about.name, text.encode("utf-8-sig", "replace")))
    except (MalformedError, MemoryError):
        raise
    except BaseException as error:  # a damaged file has no one error, and may make Rust panic
        cause = shorten(" ".join(str(error).split()) or type(error).__name__, 150)
        raise _refusal(file, Rule.UNREADABLE, f"cannot read the workbook: {cause}") from None
    return found


def _lines(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    for number, row in enumerate(rows, 1):
        if row.count("") == len(row):
            yield "\n"
        else:
            out = io.StringIO()
            cells = (_text(value, number, column) for column, value in enumerate(row, 1))
            csv.writer(out, delimiter="\t", lineterminator="\n").writerow(cells)
            yield out.getvalue()


def _text(value: object, row: int, column: int) -> str:
    if isinstance(value, str):
        return " ".join(value.replace("_x000D_", "").splitlines()) if value.strip() else ""
    if isinstance(value, int):
        return str(value).upper()  # which may be TRUE
    if isinstance(value, float):
        if value not in _UNUSABLE:
            return repr(value).removesuffix(".0")
        why = _UNUSABLE[value]
    else:
        why = f"was made into a date or a time ({value})"
    letters = ""
    while column > 0:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"<cell {letters}{row} {why}>"


def _marked_zip(file: File, most: int) -> bytes:
    from zipfile import ZipFile

    from certcheck.files.archives import refusals

    with ZipFile(io.BytesIO(file.data)) as source, ZipFile(out := io.BytesIO(), "w") as marked:
        members = source.infolist()
        if sum(member.file_size for member in members) > most:
            raise _too_large(file)
        if problems := list(refusals(members).values()):
            raise ValueError(f"in one of its parts, {problems[0].message}")
        parts = {member.filename.replace("\\", "/"): source.read(member) for member in members}
        no_values = (
            (None, b"", b"0")
            if _NEVER_CALCULATED.search(parts.get("xl/workbook.xml", b""))
            else (None, b"")
        )
        for name, part in parts.items():
            if name == "content.xml":
                part = _ODS_CELL.sub(_marked_ods_cell, part)
            elif name.endswith(".xml"):
                if _XLSX_FORMULA_OR_ERROR.search(part):
                    part = _XLSX_CELL.sub(lambda cell: _marked_xlsx_cell(cell, no_values), part)
                part = _without_long_gaps(part)
            marked.writestr(name, part)
    return out.getvalue()


def _without_long_gaps(part: bytes) -> bytes:
    """calamine fills in the whole rectangle up to a stray cell, so one far below is moved up."""
    numbers, before, now = {}, 0, 0
    for number in sorted({int(number) for _, number in _XLSX_ROW.findall(part)}):
        now += number - before if number - before < _LONG_GAP else 2
        numbers[number], before = now, number
    if now == before:
        return part
    return _XLSX_ROW.sub(lambda row: b"%b%d" % (row[1], numbers[int(row[2])]), part)


def _marked_xlsx_cell(cell: re.Match[bytes], no_values: tuple[bytes | None, ...]) -> bytes:
    if b't="e"' in cell["attributes"]:
        mark = _FAILED
    elif cell["formula"] and cell["value"] in no_values and b't="str"' not in cell["attributes"]:
        mark = _NO_VALUE
    else:
        return cell[0]
    x, place = cell["x"], b"".join(re.findall(rb'\sr="\w+"', cell["attributes"]))
    return b"<%bc%b><%bv>%a</%bv></%bc>" % (x, place, x, mark, x, x)


def _marked_ods_cell(cell: re.Match[bytes]) -> bytes:
    if b'value-type="error"' in cell["attributes"]:
        mark = _FAILED
    elif b"office:value-type=" not in cell["attributes"] and not cell["shown"]:
        mark = _NO_VALUE
    else:
        return cell[0]
    repeats = b"".join(re.findall(rb'\stable:number-columns-repeated="\d+"', cell["attributes"]))
    number = b'office:value-type="float" office:value="%a"' % mark
    return b"<table:table-cell%b %b%b" % (repeats, number, cell["end"])


def _marked_xls(data: bytes) -> bytes:
    """A program that does not work formulas out stores the empty text as the value of each."""
    if not _XLS_NUMBER.search(data):
        data = _XLS_EMPTY.sub(lambda record: record[1] + struct.pack("<d", _NO_VALUE), data)
    return _XLS_ERROR.sub(lambda record: record[1] + struct.pack("<d", _FAILED), data)
