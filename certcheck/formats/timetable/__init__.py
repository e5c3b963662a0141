"""Timetables: `header` finds the layout, `layouts` reads it into rows, `journeys` checks those."""

from certcheck.formats.timetable.reader import has_header, read_timetable, trains_named
from certcheck.formats.timetable.writer import as_text, write_timetable

__all__ = ["as_text", "has_header", "read_timetable", "trains_named", "write_timetable"]
