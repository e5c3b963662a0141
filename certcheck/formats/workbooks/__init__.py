"""Excel and OpenDocument workbooks. Each sheet becomes text, which the other readers take."""

from certcheck.formats.workbooks.book import is_workbook, sheets
from certcheck.formats.workbooks.sheet import Sheet

__all__ = ["Sheet", "is_workbook", "sheets"]
