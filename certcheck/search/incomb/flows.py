"""The search for times at which the kernel's flow bound refutes some deadlines."""

from bisect import bisect_left
from collections.abc import Sequence

from certcheck.kernel.evidence import Flow
from certcheck.kernel.flow import MAX_STATIONS_PER_TRAIN, MAX_SWEEPS, sweep
from certcheck.kernel.model import Train
from certcheck.search.incomb import effort


def find_flow(trains: Sequence[Train], deadlines: Sequence[int], sweeps: int) -> Flow | None:
    """A flow bound of at most so many sweeps. The trains are upstream first.

    It goes through the times at which trains must have entered, and stays at each for as long as
    a sweep finds more trains that cannot have finished by then.
    """
    due = dict(zip(trains, deadlines, strict=True))
    entries = sorted({max(1, due[train] - train.length + 1) for train in trains if train.external})
    if not entries:
        return None
    end = min(max(train.destination for train in trains), trains[-1].origin + entries[-1])
    stations = range(trains[0].origin, end + 1)
    if len(stations) > MAX_STATIONS_PER_TRAIN * len(trains):
        return None
    earliest, made = {train: train.length for train in trains}, list[int]()
    sweeps = min(sweeps, MAX_SWEEPS)
    for time in _spread(entries, sweeps // effort.SWEEPS_PER_TIME):
        again = True
        while again and len(made) < sweeps:
            made.append(time)
            if (later := sweep(due, earliest, stations, time)) is None:
                return Flow(stations.start, end, tuple(made))
            again = any(earliest[train] < time for train in later)
            earliest |= later
    return None


def _spread(times: list[int], most: int) -> list[int]:
    """The last of the times, and others that are evenly spread in scale."""
    if len(times) <= most:
        return times
    ratio = times[-1] / times[0]
    wanted = (times[0] * ratio ** (n / most) for n in range(1, most))
    return sorted({times[-1], *(times[bisect_left(times, time)] for time in wanted)})
