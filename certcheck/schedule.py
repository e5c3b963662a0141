"""A schedule as users' Python makes and reads it, and the way to and from the kernel's form."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from numbers import Integral
from typing import Any, overload

from certcheck.kernel import network_rules, verdict
from certcheck.kernel.drawable import Drawable
from certcheck.kernel.model import MAX_STEP, IllFormedError, Instance, Run, Runs, Train
from certcheck.kernel.network import MAX_TIME, Network, RoutedTrain, Timings
from certcheck.options import metric_named


@dataclass(frozen=True, init=False, repr=False)
class Schedule(Drawable):
    """`arrivals` maps each train's name to the times at which it reaches its later stations.

    Those are the times of its `move` line, and must rise from 1, or else it is a `ValueError`. The
    schedule may be illegal: `check` says.

    >>> from certcheck import Instance, Train
    >>> line = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
    >>> schedule = Schedule(line, {"A": [2, 3, 4], "B": range(1, 3)})
    >>> schedule.arrivals["B"], schedule.value("max-stretch")
    ((1, 2), Fraction(4, 3))
    """

    instance: Instance | Network
    _moves: Any  # the `Runs` of an in-comb, or the `Timings` of a network

    def __init__(self, instance: Instance | Network, arrivals: Mapping[str, Iterable[int]]) -> None:
        if not isinstance(instance, Instance | Network):
            raise TypeError(f"found {_shown(instance)}, expected Schedule(instance, arrivals)")
        if not isinstance(arrivals, Mapping):
            raise TypeError(f"found {_shown(arrivals)} as the arrivals, {_expected(instance)}")
        trains: Sequence[Train | RoutedTrain] = instance.trains
        names = {train.name for train in trains}
        for name in arrivals:
            if name not in names:
                why = f"found the key {reprlib.repr(name)}, which is no train's name"
                raise IllFormedError(f"{why}; {_expected(instance)}")
        moves = []
        for i, train in enumerate(trains):
            times = arrivals.get(train.name, ())
            try:
                moves.append(_runs(times) if isinstance(instance, Instance) else _timings(times))
            except TypeError:
                why = f"found {_shown(times)} for {train.name}, not a list of whole numbers"
                raise TypeError(f"{why}; {_expected(instance)}") from None
            except ValueError as error:
                why = f"the times of {train.name} {error}, but are {reprlib.repr(times)}"
                raise IllFormedError(why, (i,)) from None
        vars(self).update(instance=instance, _moves=tuple(moves))

    @property
    def arrivals(self) -> Mapping[str, tuple[int, ...]]:
        """The times of each train, by its name."""
        return _ArrivalsByName(self)

    def value(self, metric: str = "max-stretch") -> Fraction:
        """The max-stretch, makespan or max-delay. An illegal schedule has none: a `ValueError`."""
        key = metric_named(metric)
        if isinstance(self.instance, Instance):
            found: Any = verdict.examine(self.instance, self._moves)
        else:
            found = network_rules.examine(self.instance, self._moves)
        if isinstance(found, list):
            first = found[0]
            names = " and ".join(self.instance.trains[i].name for i in first.trains)
            fault = f"{first.rule}: {names}, at time {first.time}"
            raise ValueError(f"the schedule is illegal ({fault}); certcheck.check says more")
        return Fraction(found[key])

    def __repr__(self) -> str:
        return f"<Schedule of {len(self.instance.trains):,} trains>"


class _ArrivalsByName(Mapping[str, tuple[int, ...]]):
    """A train's times are listed only when they are asked for, since a run may be very long."""

    def __init__(self, schedule: Schedule) -> None:
        names = (train.name for train in schedule.instance.trains)
        self._moves = dict(zip(names, schedule._moves, strict=True))
        self._in_runs = isinstance(schedule.instance, Instance)

    def __getitem__(self, name: str) -> tuple[int, ...]:
        if not self._in_runs:
            return tuple(self._moves[name])
        return tuple(time for first, last in self._moves[name] for time in range(first, last + 1))

    def __contains__(self, name: object) -> bool:
        return name in self._moves

    def __iter__(self) -> Iterator[str]:
        return iter(self._moves)

    def __len__(self) -> int:
        return len(self._moves)

    def __repr__(self) -> str:
        return repr(dict(self))


def from_kernel(instance: Instance | Network, moves: Runs | Timings) -> Schedule:
    """The schedule that has this form in the kernel."""
    schedule = object.__new__(Schedule)
    vars(schedule).update(instance=instance, _moves=moves)
    return schedule


@overload
def kernel_form(instance: Instance, returned: object) -> Runs: ...
@overload
def kernel_form(instance: Network, returned: object) -> Timings: ...
def kernel_form(instance: Instance | Network, returned: object) -> Any:
    """What an algorithm returned, a `Schedule` or an in-comb's runs, as the kernel takes it.

    A `TypeError` shows the right form. Whether the schedule is legal is not looked at.
    """
    if isinstance(returned, Schedule):
        if returned.instance != instance:
            raise TypeError(f"found a schedule of another instance, {_expected(instance)}")
        return returned._moves
    try:
        runs = tuple(tuple(map(_run, _in_order(own))) for own in _in_order(returned))
    except (TypeError, ValueError):
        runs = None
    if runs is None or isinstance(instance, Network) or len(runs) != len(instance.trains):
        raise TypeError(f"for a schedule, found {_shown(returned)}; {_expected(instance)}")
    return runs


def _run(pair: object) -> Run:
    first, last = map(_whole, _in_order(pair))
    return first, last


def _in_order(items: Any) -> Iterator[Any]:
    if isinstance(items, str | bytes | Mapping | Set):
        raise TypeError("not a sequence")
    return iter(list(items))


def _whole(number: object) -> int:
    if type(number) is int:
        return number
    if isinstance(number, bool) or not isinstance(number, Integral):
        raise TypeError("not a whole number")
    return int(number)


def _runs(times: object) -> tuple[Run, ...]:
    """A train's times, gathered into runs. A range is never listed."""
    runs: list[Run] = []
    if isinstance(times, range) and times.step == 1 and times:
        runs.append((times[0], times[-1]))
    else:
        for time in map(_whole, _in_order(times)):
            first = runs.pop()[0] if runs and runs[-1][1] + 1 == time else time
            runs.append((first, time))
    for (_, before), (first, last) in pairwise([(0, 0), *runs]):
        if not before < first <= last <= MAX_STEP:
            raise ValueError(f"must increase, from 1 up to {MAX_STEP:,}")
    return tuple(runs)


def _timings(times: object) -> tuple[int, ...]:
    arrivals = tuple(map(_whole, _in_order(times)))
    if not all(before < time <= MAX_TIME for before, time in pairwise([0, *arrivals])):
        raise ValueError(f"must increase, from 1 up to {MAX_TIME:,}")
    return arrivals


def _shown(value: object) -> str:
    if value is None:
        return "None"
    if isinstance(getattr(value, "schedule", None), Schedule):
        return f"a {type(value).__name__} in place of its .schedule"
    return f"the {type(value).__name__} {reprlib.repr(value)}"


def _expected(instance: Instance | Network) -> str:
    """The right form, with this instance's first trains as the example."""
    if isinstance(instance, Instance):
        nonstop = [list(range(1, min(train.length, 9) + 1)) for train in instance.trains[:2]]
    else:
        nonstop = [list(arrivals) for arrivals in network_rules.nonstop(instance)[:2]]
    trains: Sequence[Train | RoutedTrain] = instance.trains
    examples = [
        f"{reprlib.repr(train.name)}: {reprlib.repr(times)}"
        for train, times in zip(trains, nonstop, strict=False)
    ]
    if len(instance.trains) > len(examples):
        examples.append("...")
    form = f"Schedule(instance, {{{', '.join(examples)}}})"
    if not examples:
        form = "Schedule(instance, arrivals)"
    return f"expected {form}, with the time at which each train reaches each later station"
