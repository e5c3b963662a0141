"""What `contest` returns, and what it tells each team."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Final, Literal

from certcheck.outcomes import Problem, Verdict

MISSING: Final = "missing"


@dataclass(frozen=True)
class Entry:
    """The file that counts for one team on one instance. `problem` says why it is rejected."""

    instance: str
    file: str | None
    verdict: Verdict | Literal["missing"]
    value: Fraction | None = None
    score: Fraction = Fraction(0)
    problem: str | None = None


@dataclass(frozen=True)
class Unmatched:
    """A file that belongs to no one instance, and why."""

    file: str
    problem: str


@dataclass(frozen=True)
class TeamResult:
    """A team's place. It is `partial` if a file of any team is still without a verdict."""

    team: str
    rank: int
    score: Fraction
    entries: tuple[Entry, ...]
    unmatched: tuple[Unmatched, ...]
    partial: bool


@dataclass(frozen=True)
class InstanceResult:
    """The least value of any team, and a bound on the optimum that the kernel has checked."""

    instance: str
    best: Fraction | None
    lower: Fraction


@dataclass(frozen=True)
class ContestResult:
    """The teams, best first. `verdict` is `verified` if every file was judged, however it fared."""

    metric: str
    verdict: Verdict
    teams: tuple[TeamResult, ...]
    instances: tuple[InstanceResult, ...]
    notes: tuple[str, ...]

    @property
    def partial(self) -> bool:
        """Whether some file is without a verdict, so that the marks may yet change."""
        return self.verdict is not Verdict.VERIFIED


@dataclass(frozen=True)
class Feedback:
    """What a team is told of one file, or of one sheet of a workbook.

    `path` is the file's place in what the team sent. `instance` is None if no one instance fits.
    """

    file: str
    path: str
    instance: str | None
    verdict: Verdict
    value: Fraction | None = None
    problems: tuple[Problem, ...] = ()
    notes: tuple[str, ...] = ()
    diagram: str | None = None  # as SVG
