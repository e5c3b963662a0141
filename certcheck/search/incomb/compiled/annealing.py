"""Simulated annealing on the entry steps, near the trains that are late.

A table holds the train at each station at each time. After a change, only the cells that can
differ are worked out again, so the cost of a move does not grow with the length of the line.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certcheck.search.incomb.compiled.jit import Numbers, Reals, compiled, stored
from certcheck.search.incomb.compiled.track import NOBODY, Track
from certcheck.search.incomb.effort import Cooling

_CELLS, _TRAINS, _LATE = range(3)  # what `_Board.counts` counts


class Annealed(NamedTuple):
    """Where annealing ended. A train that has not entered has the step after the horizon."""

    entry: Numbers
    delay: Numbers
    blame: Reals  # grows for as long as a train is late
    stops: int
    work: int


class _Board(NamedTuple):
    """A schedule with a change on trial, and what is needed to take that back."""

    table: NDArray[np.int32]  # by time and station
    outer: Numbers  # the external train of each station
    willing: Numbers  # from this step a train enters if it holds up nobody
    forcing: Numbers  # and from this step in any case
    entry: Numbers
    delay: Numbers
    kept_entry: Numbers
    kept_delay: Numbers
    changed_cells: NDArray[np.int32]  # rows of time, station and the train that was there
    changed_trains: Numbers
    is_changed: Numbers
    late: Numbers
    place_in_late: Numbers
    counts: Numbers


def anneal(
    track: Track, slack: Numbers, start: Numbers, part: range, work: int, seed: int, how: Cooling
) -> Annealed:
    """Change the entry steps until no train is late or the work is spent.

    The late trains at the positions `part` come first. The horizon cuts all delays off.
    """
    trains, externals = len(slack), np.flatnonzero(track.external)
    internals = np.flatnonzero(~track.external)
    table = np.full((track.horizon + 1, track.width), NOBODY, np.int32)
    table[0, track.origin[internals]] = internals
    outer = np.full(track.width, NOBODY, np.int64)
    outer[track.origin[externals]] = externals
    board = _Board(
        table=table,
        outer=outer,
        willing=start.copy(),
        forcing=start.copy(),
        entry=np.full(trains, track.horizon + 1, np.int64),
        delay=np.full(trains, track.horizon, np.int64),
        kept_entry=np.zeros(trains, np.int64),
        kept_delay=np.zeros(trains, np.int64),
        changed_cells=np.empty((table.size, 3), np.int32),
        changed_trains=np.arange(trains, dtype=np.int64),
        is_changed=np.ones(trains, np.int64),
        late=np.zeros(trains, np.int64),
        place_in_late=np.full(trains, NOBODY, np.int64),
        counts=np.array([0, trains, 0], np.int64),
    )
    blame, nearest = np.ones(trains), np.cumsum(track.external, dtype=np.int64) - 1
    wheres = externals, nearest, part.start, part.stop
    spent = _anneal(track, slack, board, blame, *wheres, work, seed, how)
    standing = (table[1:] == table[:-1]) & (table[1:] != NOBODY)
    stops = int(standing[0].sum() + (standing[1:] & ~standing[:-1]).sum())
    return Annealed(board.entry, board.delay, blame, stops, spent + table.size)


@stored
def _anneal(
    track: Track,
    slack: Numbers,
    board: _Board,
    blame: Reals,
    externals: Numbers,
    nearest: Numbers,
    part_start: int,
    part_stop: int,
    work: int,
    seed: int,
    how: Cooling,
) -> int:
    np.random.seed(seed)
    counts, willing, forcing = board.counts, board.willing, board.forcing
    one: Any = np.int64(1)  # for a literal, Numba would compile `_replay` a second time
    spent = _replay(track, board, one, one, len(board.outer) - 3)
    _keep(board, slack)
    while counts[_LATE] and spent < work:
        spent += how.move_work
        late = NOBODY
        for _ in range(how.draws):
            late = board.late[_below(counts[_LATE])]
            if part_start <= late < part_stop:
                break
        blame[late] += how.blame_step
        if np.random.random() < how.culprit_share:
            late = _culprit(track, board, late)
        reach = (how.reach * track.horizon) ** np.random.random() - 1
        n = nearest[late] + round(reach * (2 * np.random.random() - 1))
        if not 0 <= n < len(externals):
            continue
        e = externals[n]
        was_willing, was_forcing = willing[e], forcing[e]
        latest = max(1, min(slack[e], track.horizon) + 1)
        if np.random.random() < how.far_share:
            willing[e] = 1 + _below(latest)
        else:
            shift = _below(2 * how.near_steps + 1) - how.near_steps
            willing[e] = min(latest, max(1, board.entry[e] + shift))
        forcing[e] = willing[e]
        if np.random.random() < how.polite_share:
            forcing[e] += _below(latest - willing[e] + 1)
        station = track.origin[e]
        spent += _replay(track, board, min(willing[e], board.entry[e]), station, station)

        loss = 0.0
        for n in range(counts[_TRAINS]):
            i = board.changed_trains[n]
            now, before = board.delay[i], board.kept_delay[i]
            loss += blame[i] * (max(now, slack[i]) - max(before, slack[i]))
            loss += how.delay_price * (now - before)
        if loss <= -how.temperature * np.log(np.random.random()):
            _keep(board, slack)
        else:
            willing[e], forcing[e] = was_willing, was_forcing
            _take_back(board)
    return spent


@compiled
def _below(limit: int) -> int:
    return int(np.random.random() * limit)


@compiled
def _culprit(track: Track, board: _Board, i: int) -> int:
    """A train whose entry held up train i, or else train i itself."""
    table, station = board.table, track.origin[i]
    step = board.entry[i] if track.external[i] else 0
    waits = board.delay[i] - max(0, step - 1)
    if waits <= 0:
        return i
    waits = 1 + _below(waits)
    while waits:
        step += 1
        if table[step, station] == i:
            waits -= 1
        else:
            station += 1
    while table[step, station] == table[step - 1, station]:
        station += 1
    return int(board.outer[station])


@compiled
def _replay(track: Track, board: _Board, step: int, first: int, last: int) -> int:
    """Work out the table again after a change at the stations `first`..`last`, from `step` on.

    Returns the number of cells visited. Entries downstream go first, as in the kernel.
    """
    origin, destination, _, external, horizon = track
    table, entry, delay, counts = board.table, board.entry, board.delay, board.counts
    low, high, visited = first, last, 0
    while step <= horizon and low <= high:
        station = min(high + 1, table.shape[1] - 2)
        ahead = table[step, station + 1]
        halted = ahead != NOBODY and ahead != table[step - 1, station]
        lowest, low, high = low, table.shape[1], NOBODY
        while station > 0:
            visited += 1
            here, e = table[step - 1, station], board.outer[station]
            coming = table[step - 1, station - 1]
            if coming != NOBODY and destination[coming] < station:
                coming = NOBODY
            waits = e != NOBODY and entry[e] >= step
            if halted and here != NOBODY and destination[here] > station:
                train = here
            elif waits and step >= (board.willing[e] if coming == NOBODY else board.forcing[e]):
                train, halted = e, True
            else:
                train, halted = coming, False

            noted = NOBODY
            if waits and train == e:
                entry[e], noted = step, e
            elif waits and step == horizon:
                entry[e], delay[e], noted = horizon + 1, horizon, e
            elif waits and entry[e] == step:
                entry[e], noted = horizon + 1, e
            ends = train != NOBODY and (station == destination[train] or step == horizon)
            if ends:
                moves = station - origin[train] + (1 if external[train] else 0)
                delay[train] = step - moves
            for i in (noted, train if ends else NOBODY):
                if i != NOBODY and not board.is_changed[i]:
                    board.is_changed[i], board.changed_trains[counts[_TRAINS]] = 1, i
                    counts[_TRAINS] += 1

            if e != NOBODY and max(entry[e], board.kept_entry[e]) > step:
                one_has_entered = min(entry[e], board.kept_entry[e]) <= step
                if one_has_entered or first <= station <= last:
                    low, high = station, max(high, station)
            if train != table[step, station]:
                n = counts[_CELLS]
                board.changed_cells[n, 0], board.changed_cells[n, 1] = step, station
                board.changed_cells[n, 2], table[step, station] = table[step, station], train
                counts[_CELLS] += 1
                low, high = station, max(high, station)
            elif station < lowest:
                break
            station -= 1
        step += 1
    return visited


@compiled
def _keep(board: _Board, slack: Numbers) -> None:
    counts, late, place = board.counts, board.late, board.place_in_late
    for n in range(counts[_TRAINS]):
        i = board.changed_trains[n]
        board.kept_entry[i], board.kept_delay[i] = board.entry[i], board.delay[i]
        board.is_changed[i] = 0
        if board.delay[i] > slack[i] and place[i] == NOBODY:
            late[counts[_LATE]], place[i] = i, counts[_LATE]
            counts[_LATE] += 1
        elif board.delay[i] <= slack[i] and place[i] != NOBODY:
            counts[_LATE] -= 1
            other = late[counts[_LATE]]
            late[place[i]], place[other] = other, place[i]
            place[i] = NOBODY
    counts[_CELLS] = counts[_TRAINS] = 0


@compiled
def _take_back(board: _Board) -> None:
    counts, cells = board.counts, board.changed_cells
    for n in range(counts[_TRAINS]):
        i = board.changed_trains[n]
        board.entry[i], board.delay[i] = board.kept_entry[i], board.kept_delay[i]
        board.is_changed[i] = 0
    for n in range(counts[_CELLS]):
        board.table[cells[n, 0], cells[n, 1]] = cells[n, 2]
    counts[_CELLS] = counts[_TRAINS] = 0
