"""A schedule as CSV: a row `train,station,time` for each arrival."""

from collections.abc import Iterable

from certcheck.formats.tables import as_csv, first_station, steps_of
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.network import Network, Timings

_HEADS = ("train", "station", "time")


def write_timetable(instance: Instance, schedule: Runs) -> str:
    """An in-comb's timetable, train by train."""
    rows = (
        (name, station, time)
        for train, runs in zip(instance.trains, schedule, strict=True)
        for name in [_spelt(train.name)]
        for station, time in enumerate(steps_of(runs), first_station(train))
    )
    return _table(rows)


def write_network_timetable(network: Network, timings: Timings) -> str:
    """An arrival past a route's end is written at its last station."""
    rows = (
        (_spelt(train.name), _spelt(train.route[min(k, len(train.route) - 1)]), time)
        for train, arrivals in zip(network.trains, timings, strict=True)
        for k, time in enumerate(arrivals, 1)
    )
    return _table(rows)


def _table(rows: Iterable[tuple[str, str | int, int]]) -> str:
    return as_csv([_HEADS]) + as_csv(rows)


def _spelt(name: str) -> str:
    return name if name.isprintable() and name == name.strip() else quoted(name)
