"""Rules that say which trains enter, and the tidying of any schedule. Trains are upstream first."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from certcheck.kernel.model import Run, Train
from certcheck.search.incomb import effort
from certcheck.search.incomb.plans import UNLIMITED, Plan, first_move
from certcheck.search.incomb.simulator import Simulator


def last_resort(trains: Sequence[Train]) -> Plan:
    """Let the line clear, and then let all external trains enter at once."""
    clear = max((train.length for train in trains if not train.external), default=0)
    entries = {i: clear + 1 for i, train in enumerate(trains) if train.external}
    return Plan(entries, [t.length + clear if t.external else t.length for t in trains])


def least_slack(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """A train enters unless one that it would hold up, on the line or at an outer, is tighter."""
    line = Simulator(trains)
    spare = [due - train.destination for train, due in zip(trains, deadlines, strict=True)]
    last_entry = max((deadlines[e] - trains[e].length + 1 for e in line.externals), default=0)
    waiting = line.externals
    while waiting and line.step < effort.JAM_FACTOR * max(effort.LEAST_STEPS, last_entry):
        line.advance(line.step + 1)
        for e in reversed(_tightest(line, waiting, spare)):
            line.enter(e)
        waiting = list(filter(line.is_waiting, waiting))
    if waiting:  # the line has jammed, and would take a step for each of them
        line.advance(line.step + 2)
        left = (trains[i].destination - line.station_of(i) for i in line.since)
        line.advance(line.step + max(1, *left))
        for e in reversed(waiting):
            line.enter(e)
    return line.plan()


def _tightest(line: Simulator, waiting: list[int], spare: list[int]) -> list[int]:
    """For each queue, the waiting train with the least slack, unless one in the queue has less.

    Within a step, slack goes by `spare` plus the station that a train is to leave.
    """
    trains, train_at = line.trains, line.train_at
    chosen: list[int | None] = []
    best, least, scanned = None, UNLIMITED, -2
    for e in waiting:
        station = behind = trains[e].origin - 1
        tightest = UNLIMITED
        while behind > scanned:
            if (i := train_at(behind)) is None:  # a hole starts a new queue
                chosen.append(best)
                best, least = None, UNLIMITED
                break
            if spare[i] + behind < tightest:
                tightest = spare[i] + behind
            behind -= 1
        if tightest < least:
            least = tightest
        if spare[e] + station <= least:
            best, least = e, spare[e] + station
        scanned = station
    return [e for e in (*chosen, best) if e is not None]


def patient(trains: Sequence[Train], deadlines: Sequence[int]) -> Plan:
    """A train enters when it holds up nobody, or else at the last step allowed.

    One that misses that soon stops forcing its way in, or the line would jam.
    """
    line = Simulator(trains)
    last_step = [due - train.length + 1 for train, due in zip(trains, deadlines, strict=True)]
    for e in line.turns():
        forces = 0 <= line.step - last_step[e] <= effort.GRACE
        if forces or line.train_at(trains[e].origin - 1) is None:
            line.enter(e)
    return line.plan()


def passes(trains: Sequence[Train], deadlines: Sequence[int]) -> Iterator[Plan]:
    """Least slack first, again and again. Each pass favours the trains that came late before."""
    aims = list(deadlines)
    while True:
        yield (plan := least_slack(trains, aims))
        for i, finish in enumerate(plan.finishes):
            if finish > deadlines[i]:
                aims[i] -= 1


def tidy(trains: Sequence[Train], schedule: Sequence[Sequence[Run]]) -> Plan:
    """The eager schedule with a legal one's order of trains at each station. No train is later."""
    line = Simulator(trains)
    follows = _predecessors(line.externals, trains, schedule)
    for e in line.turns():
        before = follows.get(e)
        if before is None or (
            not line.is_waiting(before) and line.station_of(before) >= trains[e].origin
        ):
            line.enter(e)
    return line.plan()


def _predecessors(
    externals: list[int], trains: Sequence[Train], schedule: Sequence[Sequence[Run]]
) -> dict[int, int]:
    """For each external train, the last train to be at its station before it."""
    stations = [trains[e].origin for e in externals]
    entries = [first_move(schedule[e]) for e in externals]
    latest, follows = [-1] * len(stations), dict[int, int]()
    horizon = max(entries, default=0)
    for i, (train, runs) in enumerate(zip(trains, schedule, strict=True)):
        station = train.origin
        for first, last in runs if train.external else ((0, 0), *runs):
            end = station + min(last, horizon) - first + 1
            for n in range(bisect_left(stations, station), bisect_left(stations, end)):
                time = first + stations[n] - station
                if latest[n] < time < entries[n]:
                    latest[n], follows[externals[n]] = time, i
            station += last - first + 1
    return follows
