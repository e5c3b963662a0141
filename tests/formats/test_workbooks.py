"""The files in data/workbooks were saved by LibreOffice 7.4."""

import datetime
import struct

import pytest

from certcheck.files.inputs import File
from certcheck.formats.workbook import is_workbook, sheets
from certcheck.models.recognition import Clues
from certcheck.outcomes import MalformedError
from tests.formats.test_tables import BEST
from tests.support import DATA, LINE, TWO, cert, parse, saved
from tests.workbooks import ROWS, edited, ods, ods_cell, ods_row, unzipped, xls, xlsx, zipped

SHEET = "xl/worksheets/sheet1.xml"
each_kind = pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])


def stored(name):
    return (DATA / "workbooks" / name).read_bytes()


def refusal(data):
    with pytest.raises(MalformedError) as caught:
        parse(data, TWO, "book")
    assert caught.value.problem.file == "book"
    return caught.value.problem


@each_kind
def test_a_workbook_with_formulas_remarks_and_other_sheets_is_read(kind):
    document = parse(stored(f"plan.{kind}"), TWO)
    assert document.certificate.schedule == BEST
    assert document.text.notes == [
        "did not read the column 'checked on'",
        "read 'Plan', and not 'Notes'",
    ]
    assert document.locate(1, 2).line == 6


@each_kind
@pytest.mark.parametrize(
    ("name", "said"), [("date", "was made into a date"), ("error", "holds an error")]
)
def test_a_cell_without_a_usable_value_is_named(kind, name, said):
    problem = refusal(stored(f"{name}.{kind}"))
    assert (problem.line, f"in the sheet 'Plan', cell C4 {said}" in problem.message) == (4, True)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (xlsx({"C4": "=C3+1"}), "cell C4 holds a formula without a stored value"),
        (edited(xlsx({"C4": 77}), SHEET, b"<v>77", b"<f>C3+1</f><v>0"), "C4 holds a formula"),
        (ods(ods_row('<table:table-cell table:formula="of:=[.A6]"/>')), "cell A7 holds a formula"),
        (xlsx({"A2": datetime.date(2025, 1, 2)}), "cell A2 was made into a date"),
        (xlsx({"B2": datetime.time(2)}), "cell B2 was made into a date or a time"),
        (xlsx({"C2": 2.0000000001}), "found '2.0000000001'"),
        (xlsx({"A4": "=A3", "B4": "=B3+1", "C4": "=C3+1"}), "cell A4 holds a formula"),
        (xlsx({"C2": True}), "found 'TRUE'"),
        (xlsx({"A3": None}), "found no train in this row"),
        (xlsx(Plan=ROWS[1:]), "found no header"),
        (xlsx(Plan=[]), "the workbook is empty"),
        (xlsx(First=ROWS, Second=ROWS), "'First', 'Second' each hold a timetable"),
        (edited(xlsx(), SHEET, b"</sheetData>", b""), "cannot read the workbook"),
        (zipped({"xl/workbook.bin": b""}), "cannot read the workbook"),
        (xlsx()[:-30], "a damaged workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_workbook_gets_its_cause(data, said):
    assert said in refusal(data).message


@pytest.mark.parametrize(
    "data",
    [
        xlsx(Plan=[(), (None, "Our plan"), *((None, *row) for row in ROWS)]),
        xlsx(Plan=[("train", 2, 3, 4), ("A", 2, 3.0, "4"), ("B", 1, 2)]),
        xlsx(Plan=[(",".join(map(str, row)),) for row in ROWS]),
        xlsx(Plan=[(line,) for line in cert(LINE, "move A 2..4\nmove B 1, 2\n").splitlines()]),
        xlsx({"C1": "time\n(step)", "F3": "a remark", "Z900": " "}),
        xlsx({"XFD1048576": "stray"}),
        edited(xlsx(), SHEET, b'ref="A1:C6"', b'ref="A1:B2"'),
        edited(xlsx(), SHEET, b'ref="A1:C6"', b'ref="A1:XFD1048576"'),
        ods(
            ods_row(
                '<table:table-cell table:number-columns-repeated="16384"/>',
                'table:number-rows-repeated="1048570"',
            )
        ),
    ],
    ids=lambda _: "",
)
def test_an_ordinary_sheet_reads_as_the_clean_one(data):
    assert parse(data, TWO).certificate.schedule == BEST


def understated(data):
    """The last member says that it has ten bytes."""
    size = data.rindex(b"PK\1\2") + 24
    return data[:size] + struct.pack("<I", 10) + data[size + 4 :]


def looping():
    data = bytearray(stored("date.xls"))
    [table] = struct.unpack_from("<i", data, 60)
    struct.pack_into("<i", data, 512 * (table + 1) + 4, 0)
    return bytes(data)


BOMB = zipped(unzipped(xlsx()) | {"xl/padding.xml": b" " * 20_000_000})
HUGE = 'table:number-{}-repeated="999999999999"'


@pytest.mark.slow
@pytest.mark.parametrize(
    "data",
    [
        BOMB,
        understated(BOMB),
        xlsx({f"XFD{row}": 1 for row in range(1, 400)}),
        ods(ods_row(ods_cell(1), HUGE.format("rows"))),
        ods(ods_row(ods_cell('<text:s text:c="999999999999"/>'))),
        ods(ods_row(ods_cell("x" * 9999), 'table:number-rows-repeated="9999"')),
        looping(),
        xls([(0, 0)] * 2_000, sheets=2_000),
        xls((row, 255) for row in range(40_000)),
    ],
    ids=lambda _: "",
)
def test_a_workbook_that_stands_for_far_more_than_its_size_is_refused(data):
    assert refusal(data).hint == "a sheet saved as CSV can be read too"


def test_an_unneeded_formula_without_a_value_does_no_harm():
    assert parse(xlsx({"E2": "=C2+1"}), TWO).certificate.schedule == BEST


def test_a_cover_sheet_and_another_instances_sheet_are_passed_over():
    cover, other = [("Name", "Red Team"), ("ID", 4711)], [ROWS[0], ("P", 1, 1)]
    assert parse(xlsx(Cover=cover, Other=other, Plan=ROWS), TWO).certificate.schedule == BEST


def test_strict_open_xml_and_backslashes_are_read():
    usual = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    parts = unzipped(xlsx()).items()
    data = zipped({name.replace("/", "\\"): part.replace(usual, strict) for name, part in parts})
    assert parse(data, TWO).certificate.schedule == BEST


def test_an_entity_brings_no_other_file_into_a_sheet(tmp_path):
    other = saved(tmp_path / "other.txt", "private")
    entity = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{other.as_uri()}">]><office:document-content '
    data = ods(rows=[("&e;",)])
    data = edited(data, "content.xml", b"<office:document-content ", entity.encode())
    problem = refusal(data)
    assert (problem.rule, "private" in repr(problem)) == ("unreadable", False)


@each_kind
def test_each_sheet_is_a_file_of_its_own(kind):
    found = sheets(File("book", stored(f"plan.{kind}")))
    held = {sheet.title: Clues(File("", sheet.data), None).holds_schedule(None) for sheet in found}
    assert held == {"Notes": False, "Plan": True}
    assert parse(found[1].data, TWO).certificate.schedule == BEST


def test_an_archive_that_holds_a_workbook_is_none():
    assert not is_workbook(zipped({"plan.xlsx": xlsx()}))
    assert not is_workbook(zipped({"mimetype": "application/vnd.oasis.opendocument.text"}))
