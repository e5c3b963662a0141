"""A schedule as CSV: a row `train,station,time` for each arrival."""

import csv
import io

from certcheck.formats.tables import first_station, steps_of
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance, Runs


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@", "'")) else cell


def write_timetable(instance: Instance, schedule: Runs) -> str:
    """The timetable, train by train."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(("train", "station", "time"))
    for train, runs in zip(instance.trains, schedule, strict=True):
        plain = train.name.isprintable() and train.name == train.name.strip()
        name = as_text(train.name if plain else quoted(train.name))
        arrivals = enumerate(steps_of(runs), first_station(train))
        writer.writerows((name, station, time) for station, time in arrivals)
    return out.getvalue()
