"""From "can this value be met?" to an optimum. Nothing here knows a model."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, repeat
from typing import NamedTuple

from certcheck.outcomes import FaultError
from certcheck.search.answers import (
    INTERRUPTED,
    Aim,
    Answer,
    Bounds,
    Budget,
    E,
    Feasible,
    Infeasible,
    S,
    Unknown,
)
from certcheck.workers.interrupts import keeping

HALF = Fraction(1, 2)


def at_most(value: Fraction, denominators: Collection[int], strict: bool = False) -> Fraction:
    """The largest fraction with one of these denominators that is up to `value`, or below it."""
    top, bottom = value.as_integer_ratio()
    best_top, best_bottom = -1, 0  # less than any
    for d in denominators:
        n = (top * d - strict) // bottom
        if n * best_bottom > best_top * d:
            best_top, best_bottom = n, d
    return Fraction(best_top, best_bottom)


def above(value: Fraction, denominators: Collection[int]) -> Fraction:
    """The least such fraction above `value`: the lower bound, once `value` is refuted."""
    return -at_most(-value, denominators, strict=True)


class Gap(NamedTuple):
    """The optimum is from `lower` to `upper`, and is a whole number over one of `denominators`."""

    lower: Fraction
    upper: Fraction
    denominators: Collection[int] = (1,)

    @property
    def top(self) -> Fraction:
        """The highest value that would be better than `upper`."""
        return at_most(self.upper, self.denominators, strict=True)

    def is_open(self, value: Fraction) -> bool:
        """Whether it is unknown if some schedule has at most this value."""
        return self.lower <= value < self.upper

    def down(self, share: Fraction) -> Fraction:
        """An open value, about this share of the way from `upper` to `lower`."""
        if not share:
            return self.top
        return at_most(self.upper - (self.upper - self.lower) * share, self.denominators)


def from_above(gap: Callable[[], Gap], shares: Iterable[Fraction] = ()) -> Iterator[Fraction]:
    """The values to try, while the reader narrows `gap()`: first at `shares`, and then halfway.

    If a value stays open, no lower one is tried.
    """
    floor = gap().lower
    for share in chain(shares, repeat(HALF)):
        lower, upper, denominators = gap()
        if (floor := max(floor, lower)) >= upper:
            return
        yield (value := Gap(floor, upper, denominators).down(share))
        if gap().is_open(value):
            floor = above(value, denominators)


def from_below(gap: Callable[[], Gap]) -> Iterator[Fraction]:
    """The same for a reader that can only refute. If a value stays open, no higher one is tried.

    The lower bound comes first, which shows whether the reader is of any use.
    """
    value, ceiling, denominators = gap()
    while value < ceiling:
        yield value
        lower, upper, _ = gap()
        ceiling = min(upper, value if lower <= value else ceiling)
        doubled = 2 * max(lower, Fraction(1))
        value = at_most(min((lower + ceiling) / 2, doubled), denominators)
        value = max(value, lower)


def bisect(
    ask: Callable[[Fraction | None, Budget], Answer[S, E]],
    value_of: Callable[[S], Fraction],
    budget: Budget,
    start: Bounds[S, E],
    denominators: Collection[int] = (1,),
    aim: Aim | None = None,
    shares: Iterable[Fraction] = (),
) -> Bounds[S, E] | Infeasible[E]:
    """Narrow the bounds by asking for schedules of at most some value, or for None, of any value.

    With an `aim`, only that is asked. Ctrl-C leaves as `Interrupted`, with the bounds so far.

    >>> def ask(value, budget):
    ...     return Infeasible(None) if value is not None and value < 7 else Feasible(value or 99)
    >>> bounds = bisect(ask, Fraction, Budget(), Bounds(lower=Fraction(0)))
    >>> bounds.is_closed, bounds.upper
    (True, Fraction(7, 1))
    """
    bounds = replace(start, reason="")

    def gap() -> Gap:
        return Gap(bounds.lower, bounds.upper or bounds.lower, denominators)

    def questions() -> Iterator[Fraction | None]:
        if aim is not None:
            if not bounds.settles(aim):
                yield None if aim.value is None else at_most(aim.value, denominators, aim.strict)
            return
        if bounds.upper is None:
            yield None
        yield from from_above(gap, shares)

    with keeping(lambda: replace(bounds, reason=INTERRUPTED)):
        for value in questions():
            if spent := budget.exhausted:
                return replace(bounds, reason=spent.reason)
            match answer := ask(value, budget):
                case Feasible(schedule):
                    bounds = replace(bounds, upper=value_of(schedule), schedule=schedule)
                case Infeasible(evidence, by):
                    if value is None:
                        return answer
                    bounds = replace(bounds, lower=above(value, denominators), by=by)
                    if evidence is not None:
                        bounds = replace(bounds, evidence=evidence, proved=bounds.lower)
                case Unknown(reason):
                    bounds = replace(bounds, reason=reason)
            if bounds.upper is not None and bounds.lower > bounds.upper:
                raise FaultError(f"{bounds.by} refuted {bounds.upper}, which a schedule attains")
    return replace(bounds, reason="") if bounds.is_closed else bounds
