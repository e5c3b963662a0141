"""What `bounds` returns."""

from dataclasses import dataclass
from fractions import Fraction

from certcheck.outcomes import Verdict


@dataclass(frozen=True)
class ClassBounds:
    """Section 3's quantities for one class. Bounds are on its makespan, rounded up.

    `segment` is the first station, last station and holes of the poorest segment of size `w`.
    """

    number: int
    trains: int
    lemma3: int
    J: int
    w: int
    h: int
    segment: tuple[int, int, int] | None
    lemma1: int | None = None
    region: tuple[int, int] | None = None
    lemma1_printed: int | None = None
    region_printed: tuple[int, int] | None = None
    grain: int | None = None
    theorem1: int | None = None
    optimum: int | None = None


@dataclass(frozen=True)
class BoundsResult:
    """The classes that have external trains, and the bound on max-stretch that follows."""

    verdict: Verdict
    classes: tuple[ClassBounds, ...]
    max_stretch_lower: Fraction
    max_stretch_optimum: Fraction | None = None
    notes: tuple[str, ...] = ()
