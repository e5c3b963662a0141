"""Timetables: `header` finds the layout, `layouts` reads it into rows, `journeys` checks those."""
