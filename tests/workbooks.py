"""Small workbooks, made in memory."""

import io
import struct
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

ROWS = [
    ("train", "station", "time"),
    ("A", 2, 2),
    ("A", 3, 3),
    ("A", 4, 4),
    ("B", 2, 1),
    ("B", 3, 2),
]
_COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1")
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(members):
    out = io.BytesIO()
    with ZipFile(out, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def unzipped(data):
    with ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, member, old, new):
    members = unzipped(data)
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new)})


def xlsx(cells=None, **sheets):
    """`cells` are set in the first sheet, by their names."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in (sheets or {"Plan": ROWS}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for name, value in (cells or {}).items():
        book.worksheets[0][name] = value
    book.save(out := io.BytesIO())
    return out.getvalue()


def ods_cell(value, attributes=""):
    start = f"<table:table-cell office:value-type='string' {attributes}>"
    return f"{start}<text:p>{value}</text:p></table:table-cell>"


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


def ods(more="", rows=ROWS):
    """`more` is the XML of further rows."""
    spaces = " ".join(f'xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "table", "text"))
    body = "".join(ods_row("".join(map(ods_cell, row))) for row in rows) + more
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Plan">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<a/>"})


def xls(places, sheets=1):
    """A 1 at each (row, column), from 0. All the sheets are stored in one place."""

    def record(kind, form="", *values):
        return struct.pack(f"<HH{form}", kind, struct.calcsize(f"<{form}"), *values)

    def part(kind, records):
        return record(0x809, "HH12x", 0x600, kind) + b"".join(records) + record(0x0A)

    def index(start):
        return part(0x05, [record(0x85, "I2xBx1s", start, 1, b"S")] * sheets)

    cells = (record(0x203, "HH2xd", row, column, 1) for row, column in places)
    return _compound_file(index(len(index(0))) + part(0x10, cells))


def _compound_file(stream):
    """Sector 0 is the directory, 1 the table of sectors, and the stream follows. Up to 4 MB."""
    size, end, free = 4096, -2, -1
    count = len(stream) // size + 2

    def entry(name, kind, child, first, length):
        fields = name.encode("utf-16-le"), 2 * len(name) + 2, kind, free, free, child, first, length
        return struct.pack("<64sHBx3i36xii4x", *fields)

    head = struct.pack("<8s16x5H10x2i4x", _COMPOUND, 62, 4, 0xFFFE, 12, 6, 1, 0)
    head += struct.pack("<114i", size, end, 0, end, 0, 1, *[free] * 108)
    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, count * size)
    table = struct.pack(f"<{count + 2}i", end, -3, *range(3, count + 2), end)
    parts = head + directory.ljust(size, b"\0") + table.ljust(size, b"\0")  # as xlrd expects
    return parts + stream.ljust(count * size, b"\0")
