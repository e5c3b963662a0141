"""What `worst_case` returns."""

from dataclasses import dataclass, field
from fractions import Fraction

from certcheck.schedule import Schedule


@dataclass(frozen=True)
class WorstInstance:
    """An instance on which the algorithm's `schedule` has `value`, and the `best` one `optimum`.

    `by` is trusted that none is better. The two certificates say the same as text.
    """

    ratio: Fraction
    stations: int
    value: Fraction
    optimum: Fraction
    by: str
    schedule: Schedule
    best: Schedule
    certificate: str = field(repr=False)
    best_certificate: str = field(repr=False)


@dataclass(frozen=True)
class WorstResult:
    """The worst `ratio` found, on a line of `stations` stations, and the worst up to each size.

    `witnesses` has an instance for each size at which the ratio rises, so the last is the worst.
    `schedule` and `certificate` are the algorithm's on that one. If the algorithm broke a rule,
    `illegal` says which, these two show it, and there is no ratio. `cases` counts the different
    instances that the algorithm was run on. `unfinished` says why the search could not go on.
    """

    metric: str
    ratio: Fraction | None
    stations: int
    sizes: tuple[tuple[int, Fraction], ...]
    cases: int
    schedule: Schedule | None
    certificate: str = field(repr=False)
    witnesses: tuple[WorstInstance, ...] = field(default=(), repr=False)
    illegal: str | None = None
    unfinished: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def best(self) -> Schedule | None:
        """An optimal schedule of the worst instance."""
        return self.witnesses[-1].best if self.witnesses else None

    def __bool__(self) -> bool:
        return self.illegal is None and self.unfinished is None

    def _repr_svg_(self) -> str | None:
        """A notebook shows the ratio against the size."""
        from certcheck.formats.pictures.plot import ratio_plot
        from certcheck.formats.pictures.svg import svg_file

        return svg_file(ratio_plot(self.sizes, self.metric)) if self.sizes else None
