"""The cells of an .ods file, by odfdo."""

import io
from collections.abc import Iterator

from odfdo import Document, Element

from certcheck.formats.workbooks.sheet import NO_STORED_VALUE, Budget, Grid, date, error_value

_ROW_GROUPS = ("table:table-header-rows", "table:table-rows", "table:table-row-group")
_CELLS = ("table:table-cell", "table:covered-table-cell")


def grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """A row or a cell may stand for many equal ones. Only those with a value are spelt out."""
    for table in Document(io.BytesIO(data)).body.children:
        if table.tag != "table:table":
            continue
        grid = Grid(table.get_attribute_string("table:name") or "", budget)
        first = 1
        for element in _rows(table):
            count = _count(element, "table:number-rows-repeated")
            if values := _values(element, grid, first):
                grid.spend(count * len(values), first)
                for row in range(first, first + count):
                    for column, value in values.items():
                        grid.put(row, column, value)
            first += count
        yield grid


def _rows(parent: Element) -> Iterator[Element]:
    for child in parent.children:
        if child.tag == "table:table-row":
            yield child
        elif child.tag in _ROW_GROUPS:
            yield from _rows(child)


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get_attribute_string(attribute) or 1), 1)


def _values(row: Element, grid: Grid, number: int) -> dict[int, object]:
    values: dict[int, object] = {}
    first = 1
    for cell in row.children:
        if cell.tag in _CELLS:
            count = _count(cell, "table:number-columns-repeated")
            if (value := _value(cell, grid, number)) != "":
                grid.spend(count, number)
                values.update(dict.fromkeys(range(first, first + count), value))
            first += count
    return values


def _value(cell: Element, grid: Grid, row: int) -> object:
    """Numbers stay as the file spells them."""
    attribute = cell.get_attribute_string
    kind = attribute("office:value-type")
    if kind in ("float", "percentage", "currency") and (number := attribute("office:value")):
        return number
    if kind == "boolean":
        return attribute("office:boolean-value") == "true"
    paragraphs = [child for child in cell.children if child.tag == "text:p"]
    shown = " ".join(_text(paragraph, grid, row) for paragraph in paragraphs)
    if kind in ("date", "time"):
        return date(shown or attribute(f"office:{kind}-value"))
    if attribute("calcext:value-type") == "error":
        return error_value(shown)
    if attribute("table:formula") and kind != "string" and not paragraphs:
        return NO_STORED_VALUE
    return attribute("office:string-value") or shown


def _text(element: Element, grid: Grid, row: int) -> str:
    """The text of a paragraph, in which one element may stand for any number of spaces."""
    if element.tag == "text:s":
        count = _count(element, "text:c")
        grid.spend(count, row)
        return " " * count
    if element.tag in ("text:tab", "text:line-break"):
        return " "
    inner = (_text(child, grid, row) + (child.tail or "") for child in element.children)
    return (element.text or "") + "".join(inner)
