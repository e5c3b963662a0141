"""An in-comb as a climb holds it: its layout, and the distribution that this came from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from certcheck.conjectures.hunting.distributions import (
    Distribution,
    draw_distribution,
    vary_distribution,
)
from certcheck.conjectures.hunting.layouts import (
    Layout,
    StationTrains,
    approach,
    instance_of,
    layout_of,
    shortened,
    vary_layout,
)
from certcheck.kernel.model import Instance

_REDRAWN = 3 / 8  # the share of variations that change the distribution, and not the line


@dataclass(frozen=True)
class DrawnLine:
    """The methods are those of `climb.Drawn`."""

    layout: Layout
    distribution: Distribution

    @staticmethod
    def draw(random: Random, stations: int) -> "DrawnLine":
        """A fresh line."""
        distribution = draw_distribution(random, stations)
        return DrawnLine(distribution.layout(random), distribution)

    @staticmethod
    def of(random: Random, instance: Instance) -> "DrawnLine":
        """This line, with any distribution."""
        return DrawnLine(layout_of(instance), draw_distribution(random, instance.last_station))

    @cached_property
    def instance(self) -> Instance:
        return instance_of(self.layout)

    @property
    def size(self) -> int:
        return len(self.layout)

    def varied(self, random: Random, most: int) -> "DrawnLine":
        if random.random() < _REDRAWN:
            distribution = vary_distribution(random, self.distribution, most)
            return DrawnLine(distribution.layout(random), distribution)
        layout = self.layout
        for _ in range(random.choice((1, 1, 2, 3))):
            layout = vary_layout(random, layout, most)
        return replace(self, layout=layout)

    def shortened(self, random: Random) -> "DrawnLine":
        return replace(self, layout=shortened(random, self.layout))

    def approached(
        self, random: Random, known: Sequence["DrawnLine"], allowed: Callable[[Instance], bool]
    ) -> "DrawnLine | None":
        """Start from the empty line, or from a known one, made as long by its first station."""

        def inside(layout: Layout) -> bool:
            return allowed(instance_of(layout))

        starts = [(StationTrains(0, 0),) * self.size]
        for line in known:
            missing = max(0, self.size - line.size)
            starts.append((line.layout[:1] * missing + line.layout)[-self.size :])
        if start := next(filter(inside, starts), None):
            return replace(self, layout=approach(random, start, self.layout, inside))
        return None
