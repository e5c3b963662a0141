"""What `contest` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal

from certcheck.outcomes import Verdict

MISSING: Final = "missing"


@dataclass(frozen=True)
class Entry:
    """The file that counts for one team on one instance. `problem` says why it is rejected.

    `sent` is the time of the upload, and `late` says that it was, if the platform tells.
    """

    instance: str
    file: str | None
    verdict: Verdict | Literal["missing"]
    value: Fraction | None = None
    score: Fraction = Fraction(0)
    problem: str | None = None
    sent: str | None = None
    late: bool = False


@dataclass(frozen=True)
class Unmatched:
    """A file that belongs to no one instance, and why. It is `ignored` if it is no schedule."""

    file: str
    problem: str
    ignored: bool = False


@dataclass(frozen=True)
class TeamResult:
    """A team's place. It is `partial` if a file of any team is still without a verdict."""

    team: str
    rank: int
    score: Fraction
    entries: tuple[Entry, ...]
    unmatched: tuple[Unmatched, ...]
    partial: bool
    name: str | None = None  # on the roster


@dataclass(frozen=True)
class InstanceResult:
    """The least value of any team, and a bound on the optimum that the kernel has checked."""

    instance: str
    best: Fraction | None
    lower: Fraction
    reference: Fraction | None = None  # the value of the legal schedule in the instance's file


@dataclass(frozen=True)
class ContestResult:
    """The teams, best first. `verdict` is `verified` if every file was judged, however it fared."""

    metric: str
    verdict: Verdict
    teams: tuple[TeamResult, ...]
    instances: tuple[InstanceResult, ...]
    notes: tuple[str, ...]
    against: str = "best"

    @property
    def partial(self) -> bool:
        """Whether some file is without a verdict, so that the marks may yet change."""
        return self.verdict is not Verdict.VERIFIED
