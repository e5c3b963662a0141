"""What a picture is asked to show."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.formats.pictures.shapes import short
from certcheck.kernel.metrics import Metric
from certcheck.messages import listed, shorten
from certcheck.options import refuse


class Extent(NamedTuple):
    """The stations or times from `first` to `last`."""

    first: int
    last: int

    @property
    def size(self) -> int:
        """How many they are."""
        return self.last - self.first + 1

    def meets(self, first: int, last: int) -> bool:
        """Whether any number from `first` to `last` is among them."""
        return first <= self.last and last >= self.first

    def around(self, focus: int, reach: int) -> "Extent":
        """`reach` + 1 of them around `focus`, or all if they are not many more."""
        if self.last - self.first <= reach + reach // 2:
            return self
        first = max(self.first, min(focus - reach // 2, self.last - reach))
        return Extent(first, first + reach)

    def part_of(self, whole: "Extent", what: str) -> list[str]:
        """A remark, if some of the whole is left out."""
        if self.first <= whole.first and self.last >= whole.last:
            return []
        return [f"part of {what} {whole.first}..{whole.last}"]


class View(NamedTuple):
    """What is None or empty is chosen to show the first fault, or the train that sets `metric`.

    `trains` are marked in place of those. A `small` picture is a close-up, legible on a phone.
    """

    stations: Extent | None = None
    times: Extent | None = None
    trains: tuple[str, ...] = ()
    metric: Metric = Metric.MAX_STRETCH
    chains: bool = False
    small: bool = False


class Marking(NamedTuple):
    """The positions of the trains that stand out, why they do, and a legal schedule's title."""

    trains: Sequence[int]
    why: str
    title: str


def marking(
    view: View, names: Sequence[str], at_fault: Sequence[int], costs: Sequence[Fraction]
) -> Marking:
    """The trains that were chosen, or else those at fault, or else the one that costs most."""
    found = Marking(at_fault, "at fault", "")
    if costs:
        worst = max(range(len(costs)), key=costs.__getitem__)
        title = f"{view.metric} {costs[worst]}, set by {short(names[worst])}"
        found = Marking([worst], f"sets the {view.metric}", title)
    if view.trains:
        return Marking(chosen(view, names), "chosen", found.title)
    return found


def chosen(view: View, names: Sequence[str]) -> list[int]:
    """The positions of the view's trains."""
    position = {name: i for i, name in enumerate(names)}
    for name in view.trains:
        if name not in position:
            raise refuse(f"found the train {shorten(name)!r}, expected one of {listed(names)}")
    return [position[name] for name in dict.fromkeys(view.trains)]
