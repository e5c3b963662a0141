"""What is minimised: the largest cost of any train. Nothing here knows a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from certcheck.kernel.metrics import Metric


@dataclass(frozen=True)
class Objective:
    """Train i costs (its finish - `offsets[i]`) / `scales[i]`, and no value is below `least`.

    So a bound on the value is a deadline for each train.

    >>> stretch = Objective.of(Metric.MAX_STRETCH, lengths=[2, 3])
    >>> stretch.value([3, 4]), stretch.deadlines(Fraction(3, 2), strict=True)
    (Fraction(3, 2), [2, 4])
    """

    offsets: Sequence[int]
    scales: Sequence[int]
    least: Fraction
    name: str = "value"

    @staticmethod
    def of(metric: Metric, lengths: Sequence[int]) -> "Objective":
        """A metric, for trains that could finish at these times if they never waited."""
        zeros, ones = [0] * len(lengths), [1] * len(lengths)
        match metric:
            case Metric.MAX_STRETCH:
                return Objective(zeros, lengths, Fraction(1), metric)
            case Metric.MAKESPAN:
                return Objective(zeros, ones, Fraction(max(lengths, default=0)), metric)
            case Metric.MAX_DELAY:
                return Objective(lengths, ones, Fraction(0), metric)

    @staticmethod
    def lateness(deadlines: Sequence[int]) -> "Objective":
        """The steps by which the latest train misses its deadline, or 0."""
        return Objective(deadlines, [1] * len(deadlines), Fraction(0), "lateness")

    @property
    def metric(self) -> Metric | None:
        """The metric that this is, if it is one."""
        return self.name if isinstance(self.name, Metric) else None

    @cached_property
    def denominators(self) -> frozenset[int]:
        """Each value is a whole number over one of these."""
        return frozenset(self.scales)

    def only(self, positions: Sequence[int]) -> "Objective":
        """The same for the trains at these positions, in this order."""
        offsets, scales = [self.offsets[i] for i in positions], [self.scales[i] for i in positions]
        return Objective(offsets, scales, self.least, self.name)

    def cost(self, i: int, finish: int) -> Fraction:
        """What train i costs if it finishes then."""
        return Fraction(finish - self.offsets[i], self.scales[i])

    def value(self, finishes: Sequence[int]) -> Fraction:
        """The value of a schedule in which the trains finish at these times."""
        top, bottom = self.least.as_integer_ratio()
        for finish, offset, scale in zip(finishes, self.offsets, self.scales, strict=True):
            if (finish - offset) * bottom > top * scale:
                top, bottom = finish - offset, scale
        return Fraction(top, bottom)

    def deadlines(self, value: Fraction, strict: bool = False) -> list[int]:
        """The last time at which each train costs at most this value or, if `strict`, less."""
        top, bottom = value.as_integer_ratio()
        pairs = zip(self.offsets, self.scales, strict=True)
        return [offset + (top * scale - strict) // bottom for offset, scale in pairs]
