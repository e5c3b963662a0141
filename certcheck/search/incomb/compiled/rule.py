"""One pass through time, in which a rule with a few weights says which trains enter.

As in `dispatch`, a train's key is its station minus the time, here counted from the horizon.
"""

from typing import NamedTuple

import numpy as np

from certcheck.search.incomb.compiled.jit import Numbers, Reals, stored
from certcheck.search.incomb.compiled.track import NOBODY, Track


class PriorityRule(NamedTuple):
    """Each hole serves one of the trains that wait along the queue ahead of it, or none.

    A train's `rank` is its slack plus the weighted terms, and the least rank is served. A train may
    hold up a queue if its `ease` is less than the `guard` of each train in it, and may take a hole
    that holds up nobody once the time has reached its `patience`. Without slack it always may.
    """

    rank_length: float = 0.0
    rank_queue: float = 0.0
    ease_slack: float = 0.0
    ease_length: float = 0.0
    ease_queue: float = 0.0
    guard_distance: float = 0.0
    patience_slack: float = 0.0
    patience_length: float = 0.0


class Pass(NamedTuple):
    """A schedule, if it is `complete` by the horizon, and the work that it took."""

    complete: bool
    entry: Numbers
    delay: Numbers
    stops: int
    work: int


@stored
def follow(track: Track, slack: Numbers, bonus: Reals, rule: PriorityRule) -> Pass:
    """The rule's schedule. It takes each train to have its `bonus` less slack than it has."""
    origin, destination, length, external, horizon = track
    trains = len(origin)
    at = np.full(origin[-1] + horizon + 1, NOBODY, np.int64)
    entry, delay = np.full(trains, 0, np.int64), np.full(trains, 0, np.int64)
    last_held = np.full(trains, -1, np.int64)
    waiting, chosen = np.full(trains, 0, np.int64), np.full(trains, 0, np.int64)
    still_waiting = step = stops = work = 0
    for i in range(trains):
        if external[i]:
            waiting[still_waiting] = i
            still_waiting += 1
        else:
            at[origin[i] + horizon] = i

    while still_waiting and step < horizon:
        step += 1
        shift = horizon - step  # from a station to the key of a train that arrives there now
        queues = queue = 0
        chosen[0], best_rank, guard, scanned = NOBODY, np.inf, np.inf, -1
        for n in range(still_waiting):
            e = waiting[n]
            key = behind = origin[e] + shift
            tightest = np.inf
            while behind > scanned:
                i = at[behind]
                if i == NOBODY or behind - shift > destination[i]:  # a hole starts a new queue
                    if chosen[queues] != NOBODY:
                        queues += 1
                    chosen[queues], best_rank, guard, queue = NOBODY, np.inf, np.inf, 0
                    break
                distance = destination[i] - behind + shift
                its_guard = slack[i] - delay[i] - bonus[i] + rule.guard_distance * distance
                if delay[i] >= slack[i]:
                    its_guard = -np.inf
                tightest = min(tightest, its_guard)
                behind -= 1
            work += 1 + key - behind
            queue, guard, scanned = queue + key - behind, min(guard, tightest), key

            left = slack[e] - step + 1 - bonus[e]
            rank = left + rule.rank_length * length[e] + rule.rank_queue * queue
            if rank >= best_rank:
                continue
            if left <= 0 or 2 * step > horizon:
                allowed = True
            elif queue:
                ease = rule.ease_slack * left + rule.ease_length * length[e]
                allowed = ease + rule.ease_queue * queue < guard
            else:
                allowed = rule.patience_slack * left + rule.patience_length * length[e] <= step
            if allowed:
                chosen[queues], best_rank = e, rank
        if chosen[queues] != NOBODY:
            queues += 1

        for n in range(queues):
            i = chosen[n]
            entry[i], delay[i], key = step, step - 1, origin[i] + shift
            while True:
                held, at[key] = at[key], i
                if held == NOBODY or key - shift > destination[held]:
                    break
                if last_held[held] != step - 1:
                    stops += 1
                delay[held], last_held[held] = delay[held] + 1, step
                i, key = held, key - 1
        before, still_waiting = still_waiting, 0
        for n in range(before):
            if entry[waiting[n]] == 0:
                waiting[still_waiting] = waiting[n]
                still_waiting += 1
    return Pass(still_waiting == 0, entry, delay, stops, work + len(at) + trains)
