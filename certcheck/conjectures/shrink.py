"""Shrink a counterexample, a slice of work at a time, so that the best so far is never lost."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

from certcheck.conjectures.case import transcript
from certcheck.conjectures.effort import SECOND, SETTLE
from certcheck.conjectures.network_cuts import network_cuts
from certcheck.conjectures.trial import Trial, Trials
from certcheck.conjectures.witness import Witness, witness
from certcheck.kernel.model import Instance, Train
from certcheck.models.instances import CaseInstance
from certcheck.outcomes import FaultError

SLICE = SECOND
SLICES = {"quick": 8, "full": 60}  # the whole budget, at each depth

Cut = Callable[[], CaseInstance]


class Shrinking(NamedTuple):
    """The best counterexample so far, the next cut to try, and how many have failed in a row."""

    best: Witness
    position: int = 0
    idle: int = 0
    minimal: bool = False


def shrink(trials: Trials, state: Shrinking) -> Shrinking:
    """Go on for one slice. A minimal instance holds without any one train, station or move."""
    best, position, idle, _ = state
    cuts = list(_cuts(best.certificate.instance))
    while idle < len(cuts) and trials.meter.spent < SLICE:
        position %= len(cuts)
        trial = _refutation(trials, cuts[position], best)
        smaller = trial and witness(trial, best.member)
        if smaller and (best.lacks_its_schedule or not smaller.lacks_its_schedule):
            best, idle = smaller, 0
            cuts = list(_cuts(best.certificate.instance))
        else:
            position, idle = position + 1, idle + 1
    return Shrinking(best, position, idle, minimal=idle >= len(cuts))


def _refutation(trials: Trials, cut: Cut, best: Witness) -> Trial | None:
    try:
        instance = cut()
        if trials.outside(instance) is not None:
            return None
        trial = trials.metered(instance, SETTLE, most=SETTLE)
    except (FaultError, MemoryError):
        raise
    except Exception:  # the cut is no instance, or the statement takes a larger one for granted
        return None
    needs_the_member = best.member is not None and transcript(trial.case).read_parameter
    return trial if trial.refutes and not needs_the_member else None


def _cuts(instance: CaseInstance) -> Iterator[Cut]:
    """The ways to make the instance smaller, the boldest first."""
    if isinstance(instance, Instance):
        return _line_cuts(instance)
    return chain(_fewer_trains(instance), network_cuts(instance))


def _fewer_trains(instance: CaseInstance) -> Iterator[Cut]:
    for size in _halves(len(instance.trains)):
        for first in range(0, len(instance.trains), size):
            yield partial(_without_trains, instance, range(first, first + size))


def _line_cuts(instance: Instance) -> Iterator[Cut]:
    trains = instance.trains
    ends = {0, instance.last_station}
    ends.update(station for train in trains for station in (train.origin, train.destination))
    marks = {station for end in ends for station in (end, end - 1) if station >= 0}
    for size in _halves(instance.last_station):
        for first in sorted({mark - mark % size for mark in marks}, reverse=True):
            gone = range(first, min(first + size, instance.last_station + 1))
            yield partial(_without_stations, instance, gone, keep_lengths=False)
            yield partial(_without_stations, instance, gone, keep_lengths=True)
    yield from _fewer_trains(instance)
    for external in (True, False):
        longer = {n for n, t in enumerate(trains) if t.external == external and t.length > 1}
        if longer:
            yield partial(_shortened, instance, longer, 1)
    for n, train in enumerate(trains):
        for moves in sorted({train.length // 2, 1} if train.length > 1 else (), reverse=True):
            yield partial(_shortened, instance, {n}, moves)
    numbered = all(re.fullmatch(r"[ie]\d+", train.name) for train in trains)
    if numbered and any(train.name != _name(train) for train in trains):
        renamed = tuple(train._replace(name=_name(train)) for train in trains)
        yield partial(Instance, instance.last_station, renamed)


def _halves(count: int) -> Iterator[int]:
    """Half the count, a quarter, and so on down to 1."""
    size = (count + 1) // 2
    while size >= 1:
        yield size
        size //= 2


def _name(train: Train) -> str:
    return f"e{train.origin}" if train.external else f"i{train.origin}"


def _without_stations(instance: Instance, gone: range, *, keep_lengths: bool) -> Instance:
    """Paths across the stations get shorter, or else reach as much further."""
    last, trains = instance.last_station - len(gone), []
    for train in instance.trains:
        origin, destination = train.origin, train.destination
        if origin in gone:
            continue
        if origin >= gone.stop:
            origin, destination = origin - len(gone), destination - len(gone)
        elif keep_lengths:
            destination = min(destination, last)
        elif destination >= gone.start:
            destination = max(gone.start - 1, destination - len(gone))
        moved = train._replace(origin=origin, destination=destination)
        if moved.length > 0 and not (moved.external and origin == 0):
            trains.append(moved)
    return Instance(last, tuple(trains))


def _without_trains(instance: CaseInstance, gone: range) -> CaseInstance:
    kept: Any = tuple(train for n, train in enumerate(instance.trains) if n not in gone)
    return replace(instance, trains=kept)


def _shortened(instance: Instance, which: set[int], moves: int) -> Instance:
    trains = list(instance.trains)
    for n in which:
        trains[n] = trains[n]._replace(destination=trains[n].destination - moves)
    return Instance(instance.last_station, tuple(trains))
