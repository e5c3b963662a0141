"""The tasks that use compiled code. They import it as they run, so that only a worker does."""

from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.kernel.model import Instance
from certcheck.search import effort
from certcheck.search.dispatch import Plan
from certcheck.search.windows import Refutation, Stuck, Windows


class Brief(NamedTuple):
    """Find a schedule below `upper` with at most `most_stops` stops. None need beat `enough`."""

    metric: Metric
    upper: Fraction
    enough: Fraction
    most_stops: int
    seed: int


class Fit(NamedTuple):
    """The weights of the best rule so far, and the best value that a rule has reached."""

    weights: tuple[float, ...] = ()
    reached: Fraction | None = None
    first_rules_tried: int = 0

    def is_no_worse_than(self, other: "Fit") -> bool:
        """Whether the next round should go on from this one."""
        return other.reached is None or (self.reached is not None and self.reached <= other.reached)


class Tuned(NamedTuple):
    """A better plan, if one was found, and what the next round goes on from."""

    plan: Plan | None
    fit: Fit


class Descended(NamedTuple):
    """A better plan, if one was found, and the last entry steps, unless the line is too large."""

    plan: Plan | None
    draft: dict[int, int] | None


def tune(line: Instance, brief: Brief, fit: Fit) -> Tuned:
    """A round of fitting the rule to the line."""
    from certcheck.search.compiled import track, tuning

    return tuning.tune(track.Fleet(line.trains, brief.metric), brief, fit)


def descend(line: Instance, brief: Brief, draft: dict[int, int], part: range) -> Descended:
    """A round of annealing."""
    from certcheck.search.compiled import descent, track

    return descent.descend(track.Fleet(line.trains, brief.metric), brief, draft, part)


def scout(
    line: Instance, target: Target, start: dict[int, int], level: int, solver: str, seed: int
) -> Refutation | Stuck:
    """Let annealing find the windows in which the target seems out of reach, and refute one."""
    from certcheck.search.compiled import scouting, track

    horizon, conflicts, work = effort.scouting(level, len(line.trains))
    engine = effort.engine(solver, conflicts)
    windows = Windows(line.trains, deadlines(target, line.trains), engine, conflicts)
    finder = scouting.Scout(track.Fleet(line.trains, target.metric), target, horizon, start, seed)
    for window in finder.suspects(work):
        if verdict := windows.refute(window, horizon):
            return verdict
    return Stuck("no window was refuted")
