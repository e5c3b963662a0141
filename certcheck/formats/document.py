"""What every reader returns: a certificate, and the way back from it to the user's lines."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from certcheck.formats.text import Text
from certcheck.kernel.model import Run
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import Excerpt, MalformedError

MAX_TRAINS = 2_000_000
MAX_RUNS = 5_000_000
MAX_NAME = 1_000


class Format(Enum):
    """How a file is written."""

    CERTIFICATE = auto()
    DISPLIB = auto()
    TIMETABLE = auto()


@dataclass(frozen=True)
class Document:
    """`locate(train, time)` finds the line that puts a train where it is at that time."""

    text: Text
    certificate: Certificate
    locate: Callable[[int, int], Excerpt | None] = lambda _train, _time: None
    entries: Mapping[int, int] | None = None  # of the short form
    claim_lines: tuple[int, ...] = ()
    evidence_lines: tuple[Mapping[int | None, int], ...] = ()  # by proof step
    stated_cost: str | None = None  # a DISPLIB solution's objective_value, as it is written


class OtherInstanceError(MalformedError):
    """A file embeds an instance other than the one given. To `check`, that refutes it."""


class NoInstanceError(MalformedError):
    """A file holds a schedule alone, and no instance was given. The way out is up to the caller."""

    def advising(self, advice: str) -> MalformedError:
        """The error for the user. The advice ends its hint or, if it has none, its message."""
        problem = self.problem
        if problem.hint:
            return MalformedError(replace(problem, hint=f"{problem.hint}, {advice}"))
        return MalformedError(replace(problem, message=f"{problem.message}; {advice}"))


def runs_of(steps: Iterable[int]) -> tuple[Run, ...]:
    """Increasing steps, gathered into runs."""
    runs: list[Run] = []
    for step in steps:
        if runs and runs[-1][1] + 1 == step:
            runs[-1] = (runs[-1][0], step)
        else:
            runs.append((step, step))
    return tuple(runs)
