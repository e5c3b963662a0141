"""Small workbooks, made in memory."""

import io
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
    return f"<table:table-cell {attributes}><text:p>{value}</text:p></table:table-cell>"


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
    return zipped({"mimetype": kind, "content.xml": content})
