"""The values between the bounds on an optimum, and which of them to try."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from certcheck.kernel.metrics import Metric, Target, cost, deadline
from certcheck.search import effort


@dataclass(frozen=True)
class Gap:
    """The optimum is from `lower` to `upper`. With an `aim`, only that value is in question."""

    metric: Metric
    lengths: Collection[int]
    lower: Fraction
    upper: Fraction
    aim: Fraction | None = None

    @property
    def enough(self) -> Fraction:
        """A schedule of this value would end the search."""
        return self.lower if self.aim is None else self.aim

    @property
    def is_wide(self) -> bool:
        """Whether the optimum is sought, and the best schedule is unlikely to be shown optimal."""
        return self.aim is None and self.upper > self.lower * effort.WIDE_GAP

    @property
    def top(self) -> Fraction:
        """The highest value that would be better than `upper`."""
        return self.attainable(self.upper, strict=True)

    @property
    def middle(self) -> Fraction:
        """A value about halfway between the bounds."""
        return self.attainable((self.lower + self.upper) / 2)

    def is_open(self, value: Fraction) -> bool:
        """Whether it is unknown if some schedule has at most this value."""
        return self.lower <= value < self.upper

    def attainable(self, value: Fraction, strict: bool = False) -> Fraction:
        """The largest value up to this one, or below it, that some train's cost can take."""
        target = Target(self.metric, value, strict)
        costs = (cost(self.metric, length, deadline(target, length)) for length in self.lengths)
        return max(costs, default=self.lower)

    def falling(self, value: Fraction) -> list[Fraction]:
        """Values from this one down to the least that is worth refuting, evenly spread."""
        step = (value - self.enough) * (1 - effort.LEAST_GAIN) / effort.SCOUTED_VALUES
        values = {self.attainable(value - n * step) for n in range(effort.SCOUTED_VALUES + 1)}
        return sorted(values, reverse=True)

    def refutable(self, failed_at: Fraction | None, is_of_use: bool) -> Fraction | None:
        """The next value for a way to say "no". What it fails to refute, it fails at above too.

        The top may close the gap, and the bottom shows whether the way is of any use. Then bisect.
        """
        if failed_at is not None and failed_at <= self.enough:
            return None
        if self.aim is not None:
            return self.aim
        if failed_at is None:
            return self.top
        if not is_of_use:
            return self.lower
        if failed_at - self.lower < (self.upper - self.lower) * effort.LEAST_GAIN:
            return None
        return self.attainable((self.lower + min(failed_at, self.upper)) / 2)

    def near_top(self, tried: Collection[Fraction]) -> Fraction | None:
        """The next value for a quick attempt. On a light line the first schedule is nearly best."""
        if self.aim is not None:
            return None if self.aim in tried else self.aim
        leap = self.attainable(self.top - (self.top - self.lower) * effort.LEAP)
        return next((value for value in (self.top, leap) if value not in tried), None)

    def untried(self, tried: list[Fraction]) -> Fraction | None:
        """The next value for a way that can end in "yes" or "no", and is hardest in between."""
        tried = [value for value in tried if self.is_open(value)]
        if self.aim is not None:
            return None if self.aim in tried else self.aim
        if len(tried) >= effort.TRIES:
            return None
        if not tried:
            return self.middle if self.is_wide else self.top
        below = self.attainable((self.lower + min(tried)) / 2)
        above = self.attainable((max(tried) + self.upper) / 2)
        return next((value for value in (self.top, below, above) if value not in tried), None)
